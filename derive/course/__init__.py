"""A whole course from one file: variants, sweeps, and marking a class."""
