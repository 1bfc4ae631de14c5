"""Formulas in MathML Core, which every current browser sets with no script."""

from __future__ import annotations

from html import escape

from derive.notation.printing.boxes import Accent, Atom, Box, Fence, Root, Row, Scripts, Space, Stack, Tall, boxes

_ACCENTS = {"dot": "˙", "bar": "¯", "hat": "ˆ", "mathring": "˚"}
_BRACKETS = "()[]{}|"
_TIGHT = ' lspace="0" rspace="0"'
_THIN = '<mspace width="0.17em"/>'


def mathml(latex: str, *, display: bool = False, continued: bool = False) -> str:
    """From what `to_latex` or `latex_lines` wrote. A line that is `continued` starts with a sign between two terms."""
    style = ' displaystyle="true"' if display else ""
    return f"<math{style}>{_row(boxes(latex), continued=continued)}</math>"


def _row(row: Row, *, script: bool = False, continued: bool = False) -> str:
    pieces = []
    for index, box in enumerate(row):
        before = next((other for other in reversed(row[:index]) if not isinstance(other, Space)), None)
        leads = _awaits_operand(before) if before else not continued
        named = _is_function(box)
        pieces += [_THIN] * (named and index > 0 and not leads)
        pieces.append(_box(box, script, leads))
        pieces += [_THIN] * (named and index + 1 < len(row) and not _opens(row[index + 1]))
    return pieces[0] if len(pieces) == 1 else f"<mrow>{''.join(pieces)}</mrow>"


def _is_function(box: Box) -> bool:
    if isinstance(box, Scripts):
        return any(map(_is_function, box.base))
    return isinstance(box, Atom) and box.kind == "function"


def _opens(box: Box) -> bool:
    return isinstance(box, Fence | Tall) or (isinstance(box, Atom) and box.text in "([{")


def _awaits_operand(box: Box) -> bool:
    if isinstance(box, Tall):
        return box.opens
    return isinstance(box, Atom) and box.kind == "sign" and box.text not in ")]}|"


def _box(box: Box, script: bool, leads: bool) -> str:
    match box:
        case Atom():
            return _atom(box, script, leads)
        case Space(ems):
            return f'<mspace width="{ems:g}em"/>'
        case Stack(top, bottom):
            return f"<mfrac>{_row(top)}{_row(bottom)}</mfrac>"
        case Root(of):
            return f"<msqrt>{_row(of)}</msqrt>"
        case Accent(of, name):
            return f'<mover accent="true">{_row(of)}<mo stretchy="false">{_ACCENTS[name]}</mo></mover>'
        case Fence(left, of, right):
            left, right = (f'<mo stretchy="true"{_TIGHT}>{sign}</mo>' if sign else "" for sign in (left, right))
            return f"<mrow>{left}{_row(of)}{right}</mrow>"
        case Tall(text):
            sized = 'stretchy="true" symmetric="true" minsize="2.4em" maxsize="2.4em"'
            return f"<mrow><mo {sized}{_TIGHT}>{text}</mo></mrow>"
        case Scripts(base, below, above):
            names = ("munder", "mover", "munderover") if base == (Atom("sign", "∑"),) else ("msub", "msup", "msubsup")
            tag = names[bool(below) + 2 * bool(above) - 1]
            scripts = "".join(_row(each, script=True) for each in (below, above) if each)
            return f"<{tag}>{_row(base)}{scripts}</{tag}>"


def _atom(atom: Atom, script: bool, leads: bool) -> str:
    text = escape(atom.text)
    match atom.kind:
        case "number":
            return f"<mn>{text}</mn>"
        case "text":
            return f"<mtext>{text.replace(' ', '&#160;')}</mtext>"
        case "upright" if len(atom.text) == 1:
            return f'<mi mathvariant="normal">{text}</mi>'
        case "sign" if atom.text in _BRACKETS:
            return f'<mo stretchy="false"{_TIGHT}>{text}</mo>'
        case "sign":
            tight = script or (leads and atom.text == "−")
            form = ' form="infix"' if atom.text in "+−" else ""
            return f"<mo{_TIGHT if tight else form}>{text}</mo>"
    return f"<mi>{text}</mi>"
