"""A body that has one temperature throughout."""
