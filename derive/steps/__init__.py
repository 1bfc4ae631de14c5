"""Steps, their proof, and the textbook form of an expression."""
