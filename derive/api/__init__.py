"""The way in, for Python and for the command alike. Only what `derive` itself exports is public."""
