"""Numerical solutions of problem files, by methods and code that have nothing in common with derive."""

import os

# The matrices are small: threads only fight the other test process for the cores. This acts if numpy is not yet loaded.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
