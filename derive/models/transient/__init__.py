"""Bodies whose temperature changes with time."""
