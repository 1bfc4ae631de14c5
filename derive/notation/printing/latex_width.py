"""An estimate of how wide our own LaTeX comes out in Computer Modern, in ems. It errs on the wide side."""

from __future__ import annotations

import re
from collections.abc import Iterator

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S")
_SCRIPT = 0.76
_WIDTHS = {
    **dict.fromkeys(["=", "<", ">", r"\le", r"\ge"], 1.34),
    **dict.fromkeys(["+", "-", r"\times"], 1.23),
    **dict.fromkeys([r"\to", r"\Rightarrow", r"\sum", r"\int"], 1.62),
    **dict.fromkeys([r"\left", r"\right", r"\biggl", r"\biggr", r"\bigg"], 0.48),
    **dict.fromkeys([r"\mathrm", r"\text", r"\operatorname", r"\dot", r"\bar", r"\hat"], 0.0),
    **dict.fromkeys("()[]", 0.39),
    **dict.fromkeys(".'|il", 0.33),
    **dict.fromkeys("0123456789/,cerst", 0.5),
    **{r"\,": 0.17, r"\ ": 0.34, r"\quad": 1.0, r"\qquad": 2.0, r"\infty": 1.0, r"\sqrt": 1.0, r"\cdot": 0.3},
    **{"m": 0.88, "w": 0.75, "W": 1.08, "M": 1.08, r"\Delta": 0.84},
    **{
        f"\\{name}": 0.5 * len(name) + 0.17
        for name in ["ln", "log", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh"]
    },
}


def latex_width(latex: str) -> float:
    return _group(iter(_TOKEN.findall(latex)))


def _group(tokens: Iterator[str]) -> float:
    width = 0.0
    while (token := next(tokens, "}")) != "}":
        width += _item(token, tokens)
    return width


def _item(token: str, tokens: Iterator[str]) -> float:
    if token == "{":
        return _group(tokens)
    if token == r"\frac":
        return max(_item(next(tokens, " "), tokens), _item(next(tokens, " "), tokens)) + 0.24
    if token in ("^", "_"):
        return _SCRIPT * _item(next(tokens, " "), tokens) + 0.05
    if not token.isascii():
        return 4.5  # it may be set as its code point
    return _WIDTHS.get(token, 0.8 if token.isupper() else 0.57)
