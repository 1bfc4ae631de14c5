"""The sympy core: integrating, taking limits, solving, and putting the result in textbook form."""
