"""From text to the top-level table, or to the line, cause and likely fix of broken TOML."""

from __future__ import annotations

import re
import tomllib
from decimal import Decimal

from derive.errors import DeriveError, Origin
from derive.problem.scanning import mend
from derive.problem.tables import Table

MOST_CHARACTERS = 200_000

_QUOTES = "\"'“”„‘’«»"


def load_table(text: str) -> Table:
    if len(text) > MOST_CHARACTERS:
        raise DeriveError(
            f"the file is longer than the limit of {MOST_CHARACTERS:,} characters", "Is it a problem file?"
        )
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    strict, lines = mend(text)
    try:
        return Table(tomllib.loads(strict, parse_float=Decimal), lines)
    except tomllib.TOMLDecodeError as error:
        raise _explained(str(error), text.rstrip().split("\n")) from None
    except RecursionError:
        raise DeriveError("brackets are nested too deeply", "Is it a problem file?") from None
    except (ValueError, ArithmeticError):
        raise DeriveError("a number is too large to read", "Check its digits and its exponent.") from None


def _explained(message: str, lines: list[str]) -> DeriveError:
    place = re.search(r"\(at line (\d+)", message)
    number = min(int(place.group(1)), len(lines)) if place else len(lines)
    if not place and (opened := [n for n, line in enumerate(lines, 1) if line.count('"""') % 2]):
        return DeriveError('the text that opens with """ is never closed', 'End it with """.', Origin("", opened[-1]))
    line = lines[number - 1].split("#")[0].strip()
    line = line if len(line) <= 100 else line[:100] + "…"
    key, equals, value = (piece.strip() for piece in line.partition("="))
    if message.startswith(("Cannot overwrite", "Cannot declare", "Cannot mutate", "Cannot redefine", "Duplicate")):
        what = "a key in this line" if message.startswith("Duplicate") else key
        cause, fix = f"{what} is written twice", "Keep one, or give the other a name or a [[table]] heading of its own."
    elif line.startswith("["):
        cause, fix = f"{line} is not a table heading", "A heading stands alone on its line, as [given] or [[layer]]."
    elif not equals:
        cause, fix = f"the line `{line}` has no =", 'Write name = "value", or start the line with # for a comment.'
    elif not value:
        cause, fix = f"{key} has no value", "Give it one, or delete the line to leave it as a symbol."
    elif value[0] in "[{":
        cause = f"the list or table of {key} is not well formed"
        fix = 'Quote each value, and keep a { … } on one line: ["a", "b"] or { h = "5 W/m^2-K" }.'
    elif value[0] not in _QUOTES:
        bare = value.strip(_QUOTES)
        cause, fix = f"the value of {key} needs quotes", f'Write {key} = "{bare}".'
    elif not any(mark in _QUOTES for mark in value[1:]):
        cause, fix = f"the value of {key} has no closing quote", f'Write {key} = "{value[1:]}".'
    else:
        cause = f"this is not valid TOML: {message.split(' (at ')[0].lower()}"
        fix = 'The whole value goes inside one pair of quotes, with nothing after it: L = "0.2 m".'
    return DeriveError(cause, fix, Origin("", number))
