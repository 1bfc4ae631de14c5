"""Questions, unknowns and parts: where the numbers go in."""
