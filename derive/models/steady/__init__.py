"""Steady conduction in one dimension."""
