"""Formulas as Unicode text, as the problem file's language, and as LaTeX. Nothing is reordered or simplified."""

from derive.notation.printing.latex import latex_lines, to_latex
from derive.notation.printing.plain import plain_lines, to_plain
from derive.notation.printing.text import text_lines, to_text

__all__ = ["latex_lines", "plain_lines", "text_lines", "to_latex", "to_plain", "to_text"]
