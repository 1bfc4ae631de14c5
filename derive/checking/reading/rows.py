"""A file as rows of plain mathematics and words: markup is taken off, and an equation that spans lines is joined."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from derive.checking.reading.latex import BREAK, DOT, GAP, TooDeepError, from_latex
from derive.notation.characters import plain_text
from derive.notation.limits import LONGEST_FORMULA

_DISPLAYS = r"equation|align|alignat|aligned|gather|gathered|multline|eqnarray|split|cases|array|flalign|displaymath"
_EDGE = re.compile(rf"\$\$|(?<!\\)\\[\[\]]|\\(begin|end)\{{(?:{_DISPLAYS})\*?\}}")
_ENVIRONMENT = re.compile(r"\\begin\{(?:array|alignat\*?|tabular)\}\{[^}]*\}|\\(?:begin|end)\{[^}]*\}(?:\[[^\]]*\])?")
_PIECEWISE = re.compile(
    r"((?:T|\\theta|q)[^=&$\s]{0,30}) *&?= *(?:\\begin\{d?cases\}|\\left *\\\{ *\\begin\{array\}\{\w*\})"
)
_NEW_ROW = re.compile(r"\\\\(?:\[[\d.]+ ?[a-z]{2}\])?")
_MARKER = re.compile(r"\s*(?:>\s+)*(?:#+\s|[*•◦▪+]\s|\d{1,3}[.)]\s|[a-z]\)\s|[ivx]{1,4}[.)]\s|-\s+(?=\$|\*\*|`))?")
_MACRO = re.compile(r"\\(?:(?:re)?newcommand\*?|def)\s*\{?(\\[A-Za-z]+)\}?\s*(?:\[(\d)\])?\s*\{(.*)\}\s*$")
_NEXT_MACRO = re.compile(r"(?=\\(?:(?:re)?newcommand|def)\b)")
_GROUP = r"\s*\{((?:[^{}]|\{[^{}]*\})*)\}"
_MOST_MACROS = 50
_SPELLINGS: list[tuple[re.Pattern[str], str | Callable[[re.Match[str]], str]]] = [
    (re.compile(pattern), standard)
    for pattern, standard in (
        (rf"(?:[Σ∑]|\bsum) ?R(?:_(?:i|th?){BREAK}?)?(?![\w'])", "R_tot"),
        (r":-(?= )", ":"),
        (r"\bintegral from (\S+) to (\S+) of\b", r"∫_{\1}^{\2}"),
        (r"∫([₀-₉])", lambda found: f"∫_{unicodedata.digit(found[1])}"),
        (r"(?<=\d )w(?=/m)|(?<=\d\d )c(?= *(?:$|[?;]))", lambda found: found[0].upper()),
        (rf"(?<=\d\d )kw(?= *$|{GAP}| +\([a-z]+ )", "kW"),
        (r"(?<=\d) ?°(?= *(?:$|[,;.)]))", ""),
        (r"\b([qQRh]) rad(?= ?=)", r"\1_rad"),
        (r"(?<=[\d)]) X (?=[\d.(])", " × "),
        (r"(=[^=:]*\)) : (?=[\d.,]+ =)", r"\1 / "),
        (r"^[A-Za-z]{3,}\) ", ""),
        (r"\bsig\b(?= ?[*(])", "sigma"),
        (rf"∂_([xrt]){BREAK}? ?(\^\d)? ?(\w+)", r"{∂\2 \3/∂\1\2}"),
        (r"(?i)\bpi\(\)", "pi"),
        (r"\b(?:LN|EXP|SQRT|(?:SIN|COS|TAN)H?|ERFC?)(?=\()", lambda found: found[0].lower()),  # from a spreadsheet
        (r"\b([RQq])\((?!inf|rho|eta|tau|out\b|inner|outer)([a-z]{3,9})\)", r"\1_\2"),
        (r"(/[d∂][xr]) at (?![xr]\b)([rRLx]\w{0,3}|0)(?= *(?:$|[=,;]))", r"\1|_{\2}"),
        (r"(\d,\d+)\.10\^", r"\1×10^"),
        (r"(Btu/hr?) per f(?:oo)?t\b", r"\1-ft"),
        (r"\b[dD]['’]où\b", "so"),
        (r"\b(ln|sqrt|exp)(?=\d)", r"\1 "),
        (r"\| ?([xrt] ?= ?\w+(?:\.\d+)?)(?= *[=+)-]| *$)", r"|_{\1}"),
        (r"\b[Dd]elta (?=T(?![a-z]{3}))", "Δ"),
        (rf"(?<=\w){BREAK}?('+)_([\w∞]+)", r"_\2\1"),  # R''_in
        (r"\b([RqQ])('+)(?!pi|rho|exp|sqrt|sin|cos|tan|log|dot|eps|eta|the|alp)([a-z]{3,})\b", r"\1_\3\2"),  # R'gap
    )
]
_DOTTED = {letter: unicodedata.normalize("NFD", letter) for letter in "ĖėĠġṀṁṠṡẆẇṪ"}


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    text: str
    written: str
    """As the file has it."""
    latex: bool = False
    fault: str = ""
    """Why it cannot be read at all."""


@dataclass(frozen=True, slots=True)
class _Raw:
    line: int
    text: str
    displayed: bool
    starts_row: bool


def rows_of(text: str) -> list[Row]:
    joined: list[_Raw] = []
    for raw in _raw_rows(_body(text)):
        if joined and len(joined[-1].text) <= LONGEST_FORMULA and _continues(joined[-1], raw):
            joined[-1] = replace(joined[-1], text=f"{joined[-1].text} {raw.text}")
        else:
            joined.append(raw)
    return [_plain(raw) for raw in joined]


def _body(text: str) -> list[str]:
    """The lines, with comments and the preamble left blank and the writer's own commands written out."""
    text = re.sub(r"<!--.{0,2000}?-->", lambda found: "\n" * found[0].count("\n"), text, flags=re.DOTALL)
    lines = re.sub("[\ue000-\ue002]", "", text).split("\n")
    if re.search(r"\\(?:begin|documentclass|section)\b|\\\[", text):
        lines = [re.sub(r"(?<![\\\d])%.*", "", line) for line in lines]
    definitions = (each for line in lines for each in _NEXT_MACRO.split(line))
    macros = [found for each in definitions if (found := _MACRO.match(each.strip()))][:_MOST_MACROS]
    start = next((index for index, line in enumerate(lines) if r"\begin{document}" in line), 0)
    end = next((index for index, line in enumerate(lines) if r"\end{document}" in line), len(lines))
    lines = [
        line if start <= index <= end and not _MACRO.match(line.strip()) else "" for index, line in enumerate(lines)
    ]
    for macro in reversed(macros):
        use = re.compile(re.escape(macro[1]) + "(?![A-Za-z])" + _GROUP * int(macro[2] or 0))
        lines = [_expanded(line, use, macro[3]) for line in lines]
    return lines


def _expanded(line: str, use: re.Pattern[str], body: str) -> str:
    def filled(found: re.Match[str]) -> str:
        arguments = dict(enumerate(found.groups(), 1))
        return re.sub(r"#(\d)", lambda slot: arguments.get(int(slot[1]), ""), body) + " " * body[-1:].isalpha()

    return use.sub(filled, line) if len(line) <= LONGEST_FORMULA and len(body) < 200 else line


def _with_heads(lines: list[str]) -> Iterator[str]:
    """A profile that is given layer by layer, as `T = \\begin{cases}`, with `T =` before each of its pieces."""
    head, is_new_row = "", False
    for line in lines:
        start = ""
        if found := _PIECEWISE.search(line[:LONGEST_FORMULA]):
            head, is_new_row = found[1].strip(), True
            start, line = line[: found.start()] + r"\begin{cases}", line[found.end() :]
        inside, *end = re.split(r"(?=\\end\{)", line, maxsplit=1)
        pieces = _NEW_ROW.split(inside) if head else [inside]
        for index, piece in enumerate(pieces):
            is_new_row |= index > 0
            if head and is_new_row and piece.strip():
                pieces[index], is_new_row = f"{head} = {piece}", False
        yield start + r"\\".join(pieces) + "".join(end)
        head = "" if end else head


def _raw_rows(lines: list[str]) -> list[_Raw]:
    rows, depth, starts_row = [], 0, True
    for number, line in enumerate(_with_heads(lines), 1):
        displayed = depth > 0
        for edge in _EDGE.finditer(line):
            opens = edge[1] == "begin" or edge[0] == r"\[" or (edge[0] == "$$" and not depth)
            depth, displayed = max(0, depth + (1 if opens else -1)), True
            starts_row |= opens
        if not displayed and (marker := _MARKER.match(line)):
            line = line[marker.end() :]
        line = re.sub(r"\\left\s*(?:\\\{|\.)\s*(?=\\begin)", "", line[: 20 * LONGEST_FORMULA])
        if re.search(r"\\right\s*\.", line) and not re.search(r"\\right\s*\\\}", line):
            line = re.sub(r"^(\W*)\\left\s*\\\{", r"\1", line)  # a brace that only gathers equations
        for index, piece in enumerate(_NEW_ROW.split(_EDGE.sub(GAP, _ENVIRONMENT.sub(GAP, line)))):
            starts_row |= index > 0
            if piece.strip(f" \t{GAP}`"):
                rows.append(_Raw(number, piece.strip(), displayed, starts_row or not displayed))
                starts_row = False
        starts_row |= not depth
    return rows


def _continues(before: _Raw, row: _Raw) -> bool:
    def bare(text: str) -> str:
        return re.sub(rf"\\q?quad|\\nonumber|\\notag|\\left\.|\\right\.|[&{GAP}]", " ", text).strip()

    first, second = bare(before.text), bare(row.text)
    inside = before.displayed and row.displayed
    if inside and not row.starts_row and ("=" not in first or "=" not in second or second.startswith("=")):
        return True
    if inside and first.count("{") > first.count("}"):
        return True
    if "=" not in first or not first.strip("=") or (not inside and row.line > before.line + first.count("\n") + 3):
        return False
    has_words = re.search(r"(?<![\\_{\w])[A-Za-z]{3,} [a-z]{2,}", second)
    if re.search(r"(?:[^-]-|[+=/×·−]|[^*]\*|\\times|\\cdot)$", first):
        return not has_words and ("=" not in second or (first.count("(") == first.count(")") and first[-1] == "="))
    is_tail = re.match(r"(?:[-−+/×·]|\\times|\\cdot)(?![->])", second)
    return bool(is_tail) and "=" not in second and not has_words and (inside or not re.match(r"- \w{3}", second))


def _plain(raw: _Raw) -> Row:
    written = " ".join(raw.text.replace(GAP, " ").replace("&", "").split())
    is_latex = raw.displayed or bool(re.search(r"\\[A-Za-z]|\$", raw.text))
    if len(raw.text) > LONGEST_FORMULA:
        return Row(raw.line, raw.text, written[:200], fault=f"it is over the limit of {LONGEST_FORMULA} characters")
    text = re.sub(r"(?<![\w)\]])\*\*(?=\S)(.+?)(?<=\S)\*\*(?![\w(])", rf"{GAP}\1{GAP}", raw.text)
    text = re.sub(r"\$|`|\\[()]|\t| {3,}|(?<=\d)  (?=\w+ ?= )", GAP, text)
    if text.startswith("|") and text.endswith("|") and " | " in text:
        text = text.strip("|").replace(" | ", " ; ")
    text = re.sub(r"&(?=\s*(?:=|\\approx))|(?<==)\s*&", " ", text).replace("&", GAP)
    try:
        text = from_latex(text) if is_latex or "_{" in text else text
    except TooDeepError:
        return Row(raw.line, raw.text, written[:200], fault="its brackets are nested too deeply")
    text = plain_text(text)
    text = re.sub(rf"° ?{GAP} ?(?=[CF]\b)", "°", text)
    text = re.sub(rf"{GAP} ?(\^\{{?-?\d\}}?) ?{GAP}", r"\1", text)  # W/m$^2$K
    for spelling, standard in _SPELLINGS:
        text = spelling.sub(standard, text)
    for letter, parts in _DOTTED.items():
        text = text.replace(letter, parts)
    return Row(raw.line, text.replace("\N{DOT ABOVE}", DOT), written, is_latex)
