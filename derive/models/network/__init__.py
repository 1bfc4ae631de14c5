"""Thermal networks: elements between nodes, reduced by series and parallel, and else by balances on the nodes."""
