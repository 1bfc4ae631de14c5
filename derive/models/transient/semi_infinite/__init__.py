"""A solid so thick that its far side never feels what happens at its surface."""
