"""What every figure shares: its look, its lettering, and its bytes."""

from __future__ import annotations

import contextlib
import io
import re
from collections.abc import Iterator
from functools import cache
from itertools import combinations
from threading import RLock
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from derive.notation.printing import to_latex, to_text
from derive.notation.printing.characters import printable
from derive.render.document import ImageKind
from derive.steps.step import Cite, Prose

LINE = 160 / 25.4 * 72
"""The printed line, in points."""
DPI = 216
INK, FAINT, HOT, COOL = "#1a1a1a", "#8a8a8a", "#c2410c", "#1d63a8"
FILLS = ("#e4e9ef", "#f3efe2", "#dfebe0", "#ebe4ee")
WARM = "#fbdcc4"
_FAMILIES = ("STIXGeneral", "DejaVu Sans")
_LONGEST_NAME = 28
_STYLE = {
    "font.family": list(_FAMILIES),
    "font.size": 10,
    "mathtext.fontset": "stix",
    "text.color": INK,
    "text.hinting": "no_hinting",
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-4, 6),
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "legend.fontsize": 9,
    "svg.hashsalt": "derive",
    "pdf.fonttype": 42,
}
NO_DATES: dict[ImageKind, dict[str, None]] = {
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "png": {"Software": None},
}
_SETTINGS = RLock()  # matplotlib keeps its settings in one place
_PARSER = MathTextParser("path")


@contextlib.contextmanager
def styled() -> Iterator[None]:
    """The user's own settings are set aside: `text.usetex` would hand their names to TeX."""
    with _SETTINGS, matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)  # type: ignore[arg-type]
        yield


def new_figure(width: float, height: float) -> Figure:
    figure = Figure((width / 72, height / 72), DPI)
    FigureCanvasAgg(figure)
    return figure


def image(figure: Figure, kind: ImageKind) -> bytes:
    with styled():
        figure.savefig(stream := io.BytesIO(), format=kind, dpi=DPI, metadata=NO_DATES[kind])
    return stream.getvalue()


def lettering(prose: Prose) -> dict[str, Any]:
    """The properties of a `Text`. Only formulas from our own printer are ever read as mathematics."""
    pieces = [piece for piece in prose if not isinstance(piece, Cite)]
    words = [piece for piece in pieces if isinstance(piece, str)]
    if len(words) < len(pieces) and not re.search(r"[$\\]", "".join(words)):
        formulas = {piece: to_latex(piece) for piece in pieces if not isinstance(piece, str)}
        marked = "".join(each if isinstance(each, str) else f"${_for_mathtext(formulas[each])}$" for each in pieces)
        if "".join(formulas.values()).isascii() and _is_readable(marked):
            return {"text": marked, "parse_math": True}
    text = printable("".join(piece if isinstance(piece, str) else to_text(piece) for piece in pieces))
    if len(pieces) == len(words) == 1 and len(text) > _LONGEST_NAME:
        text = text[: _LONGEST_NAME - 1] + "…"
    families = {character: _family_with(character) for character in text if not character.isascii()}
    text = "".join(each if families.get(each, "ascii") else f"[U+{ord(each):04X}]" for each in text)
    family = list(dict.fromkeys([*_FAMILIES, *filter(None, families.values())]))
    return {"text": text, "parse_math": False, "fontfamily": family}


def _for_mathtext(latex: str) -> str:
    """It sets fractions small, and puts room round a dot or a stroke even inside a unit."""
    latex = re.sub(r"\{?\\cdot\}? ?", "{\u00b7}", latex).replace(r"\!", "")
    latex = re.sub("'+", lambda primes: "′″‴"[min(len(primes[0]), 3) - 1], latex)
    return latex.replace(r"\frac", r"\dfrac").replace(r"^\circ", "°").replace(r"^{\circ}", "°").replace("{}°", "°")


@cache
def _is_readable(marked: str) -> bool:
    try:
        _PARSER.parse(marked)
    except (ValueError, RecursionError):
        return False
    return True


@cache
def _family_with(character: str) -> str | None:
    """One of matplotlib's own fonts if it can be, since those are the same everywhere."""
    upright = (font for font in font_manager.fontManager.ttflist if font.style == "normal" and font.weight == 400)
    for font in sorted(upright, key=lambda font: (font.name not in _FAMILIES, font.name)):
        with contextlib.suppress(OSError, RuntimeError):
            if "Last Resort" not in font.name and font_manager.get_font(font.fname).get_char_index(ord(character)):
                return font.name
    return None


def labels_of(figure: Figure) -> list[tuple[str, Bbox]]:
    """Every piece of lettering that shows, and where."""
    texts: list[Text] = []
    legends = [("a legend", legend.get_window_extent()) for axes in figure.axes if (legend := axes.get_legend())]
    for axes in figure.axes:
        texts += axes.texts
        for axis in (axes.xaxis, axes.yaxis) if axes.axison else ():
            low, high = sorted(axis.get_view_interval())
            ticks = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=False)
            texts += [axis.label, axis.get_offset_text(), *(text for place, text in ticks if low <= place <= high)]
    return legends + [(text.get_text(), text.get_window_extent()) for text in texts if text.get_text()]


def clashes(figure: Figure) -> list[tuple[str, str]]:
    """The labels that overlap another, or run off the edge."""
    labels, page = labels_of(figure), figure.bbox.padded(1)
    outside = [(text, "the edge") for text, box in labels if not (page.contains(*box.p0) and page.contains(*box.p1))]
    return outside + [(a, b) for (a, one), (b, other) in combinations(labels, 2) if one.padded(-1).overlaps(other)]
