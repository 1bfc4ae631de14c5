"""Names: what counts as one, and its one standard spelling."""

from __future__ import annotations

import re
from collections.abc import Mapping

from derive.notation.characters import plain_text

_SMALL_GREEK = dict(
    zip(
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "  # noqa: SIM905
        "upsilon phi chi psi omega".split(),
        "αβγδεζηθικλμνξοπρστυφχψω",
        strict=True,
    )
)
GREEK: Mapping[str, str] = _SMALL_GREEK | {name.title(): letter.upper() for name, letter in _SMALL_GREEK.items()}

_SPELLED_OUT = str.maketrans(
    {letter: name for name, letter in GREEK.items()}
    | {"ϵ": "epsilon", "ϑ": "theta", "ϕ": "phi", "ϱ": "rho", "ς": "sigma"}
    | dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))
)
_SUBSCRIPT_LETTERS = dict(zip("ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", "aehijklmnoprstuvx", strict=True))
_SUBSCRIPT = re.compile(f"_?([{''.join(_SUBSCRIPT_LETTERS)}]+)")

_NOT_LETTERS = "₀-₉¼-¾⅐-⅞"
_MARKS = "\u0300-\u036f\u0900-\u0e7f"  # accents, and the vowel signs of South Asian scripts
NAME = re.compile(rf"(?:[^\W\d_{_NOT_LETTERS}]|∞)(?:[^\W¼-¾⅐-⅞]|[∞{_MARKS}])*'*")
"""A name in text that has been through `plain_text`."""


def is_name(text: str) -> bool:
    return NAME.fullmatch(plain_text(text)) is not None


def standard_name(text: str) -> str:
    """`r_0` and `r₀` are `r0`, `T∞` is `T_inf`, `ρ` is `rho`, and `q″` is `q''`."""
    name = plain_text(text).translate(_SPELLED_OUT)
    name = _SUBSCRIPT.sub(lambda low: "_" + "".join(_SUBSCRIPT_LETTERS[letter] for letter in low[1]), name)
    name = re.sub(r"_?∞", "_inf", name).removeprefix("_") if "∞" in name else name
    name = re.sub(r"(?<![^_])inf(?:ty|inity)(?![^\W\d_])", "inf", name)
    return re.sub(r"_+(?=[0-9])", "", name)
