"""Figures, drawn with matplotlib and schemdraw. Only a format that shows figures loads this package."""
