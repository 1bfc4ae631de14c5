"""Worked solutions of heat conduction problems, derived step by step and verified."""
