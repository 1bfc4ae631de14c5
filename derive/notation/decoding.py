"""The text of a file, however it was saved."""

from __future__ import annotations

import codecs
import os
import re
from pathlib import Path

from derive.errors import DeriveError, Origin

LARGEST_FILE = 1_000_000

_MARKS = (  # UTF-32 first: its little-endian mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SIGNATURES = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG": "a PNG picture",
    rb"\xff\xd8\xff": "a JPEG picture",
    rb"GIF8[79]a": "a GIF picture",
    rb"II\*\x00[\x00-\xff]{3}\x00|MM\x00\*": "a TIFF picture",
    rb"RIFF.{4}WEBP": "a WebP picture",
    rb"\x00.{3}ftyp": "a photograph or a video",
    rb"PK\x03\x04.*word/": "a Word document",
    rb"PK\x03\x04.*xl/": "an Excel workbook",
    rb"PK\x03\x04": "a zip archive or an office document",
    rb"\xd0\xcf\x11\xe0": "a Word or Excel document",
    rb"\{\\rtf": "an RTF (rich text) document",
    rb"\x1f\x8b": "a gzip archive",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_COLOURS = re.compile(r"\x1b\[[0-9;]*[mK]")  # of text that was copied from a terminal
_LETTER = rb"\x8a\x8c\x8e\x9a\x9c\x9e\x9f\xc0-\xd6\xd8-\xf6\xf8-\xff"
_NOT_WESTERN = re.compile(  # what Western text never has, when its bytes are read as Windows-1252
    b"|".join(
        [
            rb"[\x81\x8d\x8f\x90\x9d]",  # no character at all
            rb"[%b]{4}|(?<![A-Za-z%b])[%b]{3}(?![A-Za-z%b])" % ((_LETTER,) * 4),  # Cyrillic, Greek, Hebrew, Arabic
            rb"[\x80-\x9f\xa1-\xff]{6}",  # two bytes to a character
            rb"[0-9\[] ?(?:\xa1[\xa1-\xfe]|\xa2[XJ]|[\xa1\xf8][CF]\b)",  # the degree of East Asia, DOS and the old Mac
            rb"[A-Za-z][\xa3\xa5\xb9\xbf][a-z]|[A-Za-z]\xb3[a-z]{2}",  # Polish letters
            rb"[\xc2\xc3\xce][\xa1-\xba\xbc]|\xe2[\x80\x82\x88][\x80-\xbf]",  # UTF-8, in a file that is not all UTF-8
        ]
    )
)
_SAVE_AS_TEXT = "Save it as plain text (UTF-8), or type its contents into a text file."


def decode(data: bytes) -> str:
    """Text from UTF-8, UTF-16, UTF-32 or Windows-1252, with every line ending in a line feed."""
    _refuse_known_format(data)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_encoding(data)
    if encoding == "cp1252":
        _refuse_other_code_page(data)
    try:
        text = data.decode(encoding).removesuffix("\x1a")  # DOS programs end a file with Ctrl-Z
    except UnicodeDecodeError as error:
        cause = f"this is a binary or damaged file, not plain text (byte {error.start + 1} cannot be read)"
        raise DeriveError(cause, _SAVE_AS_TEXT) from None
    if _CONTROL.search(text := _COLOURS.sub("", text)):
        raise DeriveError("this is a binary file, not plain text", _SAVE_AS_TEXT)
    return re.sub(r"\r\n?", "\n", text.lstrip("\N{ZERO WIDTH NO-BREAK SPACE}"))


def read_text(path: str | os.PathLike[str]) -> str:
    try:
        return decode(read_bytes(Path(path)))
    except DeriveError as error:
        raise error.locate(file=os.fspath(path)) from None


def _refuse_known_format(data: bytes) -> None:
    for signature, kind in _SIGNATURES.items():
        if re.match(signature, data, re.DOTALL):
            raise DeriveError(f"this is {kind}, not plain text", _SAVE_AS_TEXT)


def _refuse_other_code_page(data: bytes) -> None:
    """A file does not say which code page it is in, and to read it in the wrong one would garble it without a word."""
    if (odd := _NOT_WESTERN.search(data)) and not _CONTROL.search(data.decode("latin-1").removesuffix("\x1a")):
        line = len(data[: odd.end()].splitlines())
        cause = "this is plain text in an encoding other than UTF-8 or Windows-1252, or in a mixture of encodings"
        raise DeriveError(cause, "Open it in your editor, and save it with the encoding UTF-8.", Origin("", line))


def _unmarked_encoding(data: bytes) -> str:
    """Most characters of a problem are ASCII, so a wide encoding shows in where its zero bytes fall."""
    zeros = tuple(2 * data[start::4].count(0) > len(data[start::4]) for start in range(4))
    wide: dict[tuple[int, ...], str] = {
        (0, 1, 1, 1): "utf-32-le",
        (1, 1, 1, 0): "utf-32-be",
        (0, 1, 0, 1): "utf-16-le",
        (1, 0, 1, 0): "utf-16-be",
    }
    if zeros in wide:
        return wide[zeros]
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def read_bytes(path: Path) -> bytes:
    """No more than the limit is ever read."""
    try:
        if path.is_dir():
            raise DeriveError("this is a folder, not a file", "Name a file inside it.")
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except (FileNotFoundError, NotADirectoryError):
        raise DeriveError("there is no such file", _likely_file(path)) from None
    except PermissionError:
        raise DeriveError("there is no permission to read this file", "Change its permissions, or copy it.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise DeriveError(f"this file cannot be read: {reason}", "Check its name and its folder.") from None
    if len(data) > LARGEST_FILE:
        _refuse_known_format(data)
        raise DeriveError("this file is over the limit of 1 MB", "Check that it is the file you meant.")
    return data


def _likely_file(path: Path) -> str:
    from difflib import get_close_matches

    try:
        close = get_close_matches(path.name, os.listdir(path.parent), n=1, cutoff=0.7)
    except OSError:
        close = []
    return f"Did you mean {path.parent / close[0]}?" if close else "Check its name and its folder."
