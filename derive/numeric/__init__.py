"""Numbers in high precision: the values of names, integrals and roots. It uses no sympy."""
