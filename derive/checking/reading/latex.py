"""LaTeX as plain mathematics. Braces stay, as brackets that nobody sees."""

from __future__ import annotations

import re

from derive.notation.names import GREEK

BREAK = "\ue000"
"""It ends a name, and is no space."""
UPRIGHT = "\ue001"
"""What follows was set in upright type, as units are."""
GAP = "\ue002"
"""A wide space, or the edge of a formula."""
DOT = "\N{COMBINING DOT ABOVE}"

_DEEPEST = 60


def _each(commands: str, meaning: str) -> dict[str, str]:
    return dict.fromkeys(commands.split(), meaning)


_SIGNS = (
    dict(GREEK)
    | {f"var{name}": GREEK[name] for name in ("epsilon", "theta", "phi", "rho")}
    | _each("cdot bullet ast cdotp", " * ")
    | _each("Rightarrow implies Longrightarrow iff Leftrightarrow Longleftrightarrow therefore", " => ")
    | _each("to rightarrow longrightarrow", " -> ")
    | _each("approx simeq cong approxeq", " ≈ ")
    | _each("equiv coloneqq triangleq doteq", " = ")
    | _each("le leq leqslant ll lt lesssim", " < ")
    | _each("ge geq geqslant gg gt gtrsim", " > ")
    | _each("ne neq propto sim", " ≠ ")
    | _each("quad qquad hfill item newline par checkmark because square qed blacksquare", GAP)
    | _each("vert lvert rvert mid", "|")
    | _each(", ; : > space thinspace enspace", " ")
    | _each("! displaystyle textstyle limits nolimits nonumber notag noindent rm it bf centering maketitle", "")
    | _each("big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr left right middle hline", "")
    | _each("ldots dots cdots", " … ")
    | {"times": " × ", "div": "/", "infty": "∞", "partial": "∂", "int": " ∫", "sum": " ∑", "nabla": "∇", "pm": "±"}
    | {"circ": "°", "degree": "°", "textdegree": "°", "celsius": "°C", "prime": "'", "ell": "l", " ": " ", "%": "%"}
    | {"{": "(", "}": ")", "lbrace": "(", "rbrace": ")", "lbrack": "[", "rbrack": "]", "_": "_", "dd": " d"}
)
_UNIT_WORDS = (
    {"watt": "W ", "kelvin": "K ", "meter": "m ", "metre": "m ", "second": "s ", "joule": "J ", "gram": "g "}
    | {"kilogram": "kg ", "hour": "h ", "minute": "min ", "degreeCelsius": "°C ", "per": "/"}
    | {"kilo": "k", "milli": "m", "centi": "c", "mega": "M", "squared": "^2 ", "cubed": "^3 "}
)
_UPRIGHT = {"text", "mathrm", "textrm", "mbox", "operatorname", "textnormal", "si", "unit", "hbox"}
_OTHER_FUNCTIONS = {"ch": "cosh", "sh": "sinh", "th": "tanh", "tg": "tan"}
_WRAPPERS = {"boxed", "fbox", "underline", "mathbf", "mathit", "boldsymbol", "bm", "mathcal", "mathsf", "ensuremath"}
_WORDS = {"textbf", "textit", "emph", "intertext", "shortintertext"}
_DROPPED = {"label", "tag", "eqref", "ref", "hspace", "vspace", "cite", "color", "phantom", "title", "author", "date"}
_HEADINGS = {"section", "subsection", "subsubsection", "paragraph", "caption", "footnote", "includegraphics"}
_INSIDE = r"((?:[^{}]|\{[^{}]*\})*?)"
_OVER = re.compile(rf"\{{{_INSIDE}\\over(?![a-z]){_INSIDE}\}}")
_COMMAND = re.compile(r"\\([A-Za-z]+)\*?|\\(.)", re.DOTALL)
_D = rf"[\s{BREAK}{UPRIGHT}]*[d∂][\s{BREAK}]*"
_ORDER = r"(?:\^\{?\s*(\d)\s*\}?)?"
_ABOVE = re.compile(rf"{_D}{_ORDER}(.*)", re.DOTALL)
_BELOW = re.compile(rf"{_D}\{{?([^\W\d]\w*{BREAK}?(?:\^\{{?\*\}}?)?)\}}?\s*{_ORDER}\s*")


class TooDeepError(Exception):
    pass


def from_latex(text: str) -> str:
    text = re.sub(r"\\(?:left|right)\s*\.", "", text).replace("{,}", ",").replace("~", " ")
    text = re.sub(r"(?<=\d)\\[,;: ](?=\d{3}(?!\d))", "", text)
    text = re.sub(r"(?<![A-Za-z\\])(?:F o|B i)(?![A-Za-z])", lambda found: found[0].replace(" ", ""), text)
    plain = _Converter(_OVER.sub(r"\\frac{\1}{\2}", text), 0).whole()
    marks = rf"[\s{BREAK}{UPRIGHT}]*"
    plain = re.sub(rf"(?:\{{\s*\}})?\^\s*(?:\{{{marks}°{marks}\}}|°){marks}", "°", plain)
    plain = re.sub(r"\^\s*\{\s*('[\s']*)\}|\^('+)", lambda found: (found[1] or found[2]).replace(" ", ""), plain)
    return re.sub(rf"°{marks}", "°", plain)


class _Converter:
    def __init__(self, text: str, depth: int) -> None:
        if depth > _DEEPEST:
            raise TooDeepError
        self._text, self._depth, self._at = text, depth, 0

    def whole(self) -> str:
        pieces: list[str] = []
        while self._at < len(self._text):
            piece = self._next()
            if piece[:1] in ("_", "^") and pieces:
                pieces[-1] = pieces[-1].rstrip(" ")
            pieces.append(piece)
        return "".join(pieces)

    def _next(self) -> str:
        if found := _COMMAND.match(self._text, self._at):
            self._at = found.end()
            return self._command(found[1] or found[2])
        letter = self._text[self._at]
        self._at += 1
        if letter == "_" and self._text[self._at :].lstrip()[:1] in ("{", "\\"):
            below = self._argument()
            word = re.sub(rf"[\s{BREAK}{UPRIGHT}{{}}.]", "", below).replace(",", "_")
            is_name = re.fullmatch(r"[\w∞]+", word) and not re.search(r"\d\.\d", below)
            return f"_{word}{BREAK}" if is_name else f"_{{{below}}}"
        if letter == "_" and re.match(r"\d[A-Z]", self._text[self._at : self._at + 2]):  # c_1I_0
            return f"_{self._next()}{BREAK}"
        return letter

    def _argument(self) -> str:
        while self._text[self._at : self._at + 1].isspace():
            self._at += 1
        if self._text[self._at : self._at + 1] != "{":
            return self._next() if self._at < len(self._text) else ""
        start, depth = self._at + 1, 0
        for index in range(self._at, len(self._text)):
            if self._text[index - 1] != "\\":
                depth += {"{": 1, "}": -1}.get(self._text[index], 0)
            if not depth:
                self._at = index + 1
                return _Converter(self._text[start:index], self._depth + 1).whole()
        self._at = len(self._text)
        return "{" + _Converter(self._text[start:], self._depth + 1).whole()

    def _option(self) -> str:
        found = re.compile(r"\s*\[([^\]]*)\]").match(self._text, self._at)
        self._at = found.end() if found else self._at
        return found[1] if found else ""

    def _command(self, name: str) -> str:
        if name in ("frac", "dfrac", "tfrac", "cfrac", "nicefrac", "sfrac"):
            return _fraction(self._argument(), self._argument())
        if name in ("dv", "pdv", "odv"):
            order = f"^{written}" if (written := self._option()) else ""
            first = self._argument()
            of, by = (first, self._argument()) if self._text[self._at :].lstrip().startswith("{") else ("", first)
            return _fraction(f"d{order} {of}", f"d{by}{order}")
        if name == "sqrt":
            index, inside = self._option(), self._argument()
            return f"{{{{{inside}}}^{{1/{index}}}}}" if index else f"{BREAK}√{{{inside}}}"
        if name == "dot":
            inside = self._argument().strip(f" {BREAK}{UPRIGHT}")
            return BREAK + inside[:1] + DOT + inside[1:]
        if name in ("bar", "overline", "hat", "tilde"):
            return f"{BREAK}{self._argument().strip()}_{name.replace('overline', 'bar')}{BREAK}"
        if name in ("SI", "qty"):
            return f"{self._argument()} {UPRIGHT}{self._argument().strip()}{BREAK}"
        if name == "textcolor" or name == "cancelto":
            first, second = self._argument(), self._argument()
            return second if name == "textcolor" else f"{{{first}}}"
        if name in _UPRIGHT:
            words = self._argument()
            if name == "operatorname" and words in _OTHER_FUNCTIONS:
                return f" {_OTHER_FUNCTIONS[words]}{BREAK}"
            has_subscript = words.isalpha() and len(words) > 2 and self._text.startswith("_", self._at)
            return f"{BREAK}{words}" if has_subscript else f"{UPRIGHT}{words}{BREAK}"
        if name in _WRAPPERS or name in ("num", "cancel"):
            return self._argument()
        if name in _WORDS:
            return f"{GAP}{self._argument()}{GAP}"
        if name in ("underbrace", "overbrace"):
            inside = self._argument()
            if self._text[self._at : self._at + 1] in ("_", "^"):
                self._at += 1
                self._argument()
            return f"{{{inside}}}"
        if name in _DROPPED or name in _HEADINGS:
            self._option()
            self._argument()
            return GAP
        if name == "item":
            self._option()
        if name == "Delta":
            self._at = len(self._text) - len(self._text[self._at :].lstrip(" "))
        if name in _SIGNS:
            return _SIGNS[name]
        return _UNIT_WORDS.get(name) or f" {name}{BREAK}"


def _fraction(top: str, bottom: str) -> str:
    above, below = _ABOVE.fullmatch(top), _BELOW.fullmatch(bottom)
    if not (above and below):
        return f"{{{{{top}}}/{{{bottom}}}}}"
    d = f"∂^{above[1]}" if above[1] else "∂"
    by = f"∂{below[1]}" + (f"^{below[2]}" if below[2] else "")
    return f"{{{d}{{{above[2]}}}/{by}}}" if above[2].strip() else f" {d}/{by} "
