"""What to say where an expression stops making sense, and how it was probably meant."""

from __future__ import annotations

import re

from derive.errors import DeriveError
from derive.notation.characters import quoted
from derive.notation.functions import FUNCTIONS
from derive.notation.names import NAME
from derive.notation.numbers import DECIMAL
from derive.notation.units import read_unit

_GRAMMAR = "An expression has numbers, names, + - * / ^ and round brackets: g*(1 - r^2/r0^2)."
_ADVICE = {
    "->": "A unit can be asked for only at the end of an answer.",
    "=": "Give the value alone, with no = sign.",
    ",": "A decimal comma has a digit on each side, and no space.",
    ".": "A point belongs in a number, or in a position such as lead.inner or lead.outer.",
    "[": "Square brackets hold the unit of a number, as in 2.5[1/m]*r. Group terms with round brackets.",
    "|": "Write abs(x) for |x|.",
    "\\": "Write it without LaTeX: sqrt(x), pi, a/b.",
}
_LOST_SUPERSCRIPT = re.compile(r"(-?[0-9][0-9.,]*) ?[xX×*] ?10(-[0-9]+|[1-9])(?: |$)")
_TOKEN = re.compile(rf"{DECIMAL.pattern}|{NAME.pattern}|\[[^\]]*\]|.")


def unexpected(before: str, rest: str, written: str, after_value: bool) -> DeriveError:
    """The error for an expression that was read as far as `before`, where an operator or else a value was due."""
    whole = quoted(written)
    if not (before + rest).strip():
        cause = f"a value is missing in {whole}" if written.strip() else "the value is empty"
        return DeriveError(cause, "Give a number, a quantity such as 5 mm, or an expression.")
    if not rest and after_value:
        return DeriveError(f"a bracket in {whole} is never closed", "Add the missing ).")
    if not rest:
        return DeriveError(f"{whole} is unfinished", f"Put a value after {quoted(before.strip()[-1])}, or remove it.")
    if rest[0] == ")" and after_value:
        return DeriveError(f"a bracket in {whole} is closed but never opened", "Add the missing (, or remove the ).")
    if flattened := _LOST_SUPERSCRIPT.match(before + rest):
        fix = f"Write {flattened[1]}e{flattened[2]} or {flattened[1]}*10^{flattened[2]}."
        return DeriveError(f"the power of ten in {whole} has no ^", fix)
    if after_value and (error := _side_by_side(before, rest, whole)):
        return error
    sign = next((sign for sign in _ADVICE if rest.startswith(sign)), rest[0])
    return DeriveError(f"{quoted(sign)} is out of place in {whole}", _ADVICE.get(sign, _GRAMMAR))


def _side_by_side(before: str, rest: str, whole: str) -> DeriveError | None:
    """Two values with no sign between them."""
    if re.search(r"(?<![\w.])[0-9][0-9.,]*([eE][-+]?[0-9]+)? ?$", before) and (unit := _leading_unit(rest)):
        number = re.sub(r"(?<![\w.^/])([0-9]+)/([0-9]+)$", r"(\1/\2)*1", before.rstrip())  # 1/2[in] is 1/(2 in)
        mended = f"{number}[{unit}]{rest[len(unit) :]}"
        product = f" If {unit} is a name, write {_starred(before + rest)}." if re.fullmatch("[A-Za-z]", unit) else ""
        return DeriveError(
            f"the unit {quoted(unit)} in {whole} needs square brackets",
            f"Inside an expression a unit goes in square brackets after its number: {mended}.{product}",
        )
    if not (_is_value(rest) or rest[0] in "(√"):
        return None
    function = re.search(r"\w+(?= ?(\^[0-9]+)? ?$)", before.split("^")[0] if rest[0] == "(" else before)
    if function and function[0] in (*FUNCTIONS, "log") and function[0].islower():
        fix = f"Write {function[0]}(x), and {function[0]}(x)^2 for its square."
        return DeriveError(f"{function[0]} in {whole} needs its argument in brackets straight after it", fix)
    cause = f"an operator is missing before {quoted(rest)} in {whole}"
    return DeriveError(cause, f"For a product, write {quoted(_starred(before + rest))[1:-1]}.")


def _leading_unit(text: str) -> str | None:
    """The longest start of the text that is a unit."""
    ends = [found.end() for found in re.finditer(r"[\w%]+\)?", text[:30])]
    for end in sorted({*ends, *(end - 1 for end in ends if text[end - 1] == ")")}, reverse=True):
        try:
            if end < 30 and text[0] != "(" and read_unit(text[:end]).factors:
                return text[:end]
        except DeriveError:
            continue
    return None


def _is_value(text: str) -> bool:
    return bool(NAME.match(text) or DECIMAL.match(text))


def _starred(text: str) -> str:
    """The text with a * wherever two values meet."""
    mended, last = "", ""
    for token in (found[0] for found in _TOKEN.finditer(text)):
        if token == " ":
            mended += token
            continue
        ends_value = _is_value(last) or last.endswith((")", "]"))
        if ends_value and (_is_value(token) or token == "√" or (token == "(" and not NAME.match(last))):
            mended = mended.rstrip() + "*"
        mended, last = mended + token, token
    return mended
