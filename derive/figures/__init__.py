"""What the figures of a sheet show, as plain data. Nothing here draws, or loads a plotting library."""
