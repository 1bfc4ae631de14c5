"""Figures as files beside a sheet, or inside it."""

from __future__ import annotations

import base64
import hashlib
import os
import re
from collections.abc import Iterable
from itertools import count
from pathlib import Path
from typing import Literal, NamedTuple

from derive.render.document import Figure, ImageKind

_COMMENTS = {"pdf": "\n%derive figure {}\n", "svg": "\n<!-- derive figure {} -->\n"}
_LARGEST = 50_000_000


class Image(NamedTuple):
    path: Path
    data: bytes


def data_address(figure: Figure, kind: ImageKind) -> str:
    return f"data:image/{'svg+xml' if kind == 'svg' else kind};base64,{base64.b64encode(figure.draw(kind)).decode()}"


def beside(sheet: Path, figures: Iterable[Figure], kind: Literal["pdf", "svg"]) -> dict[str, Image]:
    """A file for each figure, by its name. None takes the place of a file that a person has made or changed."""
    if os.path.exists(sheet) and not sheet.is_file():
        return {}
    stem = re.sub("[^A-Za-z0-9_-]+", "-", sheet.stem).strip("-")[:100]  # what any TeX and any link can spell
    if stem != sheet.stem:
        stem = f"{stem or 'sheet'}-{_digest(os.fsencode(sheet.stem))[:6]}"
    images: dict[str, Image] = {}
    for figure in figures:
        taken = {image.path for image in images.values()}
        paths = (sheet.with_name(f"{stem}-{figure.name}{f'-{n}' * (n > 1)}.{kind}") for n in count(1))
        path = next(path for path in paths if path not in taken and _is_free(path, kind))
        images[figure.name] = Image(path, _signed(figure.draw(kind), kind))
    return images


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _signed(data: bytes, kind: str) -> bytes:
    """With a closing comment that fits only these very bytes."""
    return data + _COMMENTS[kind].format(_digest(data)).encode()


def _is_free(path: Path, kind: str) -> bool:
    if not os.path.lexists(path):
        return True
    try:
        if path.is_symlink() or not path.is_file() or path.stat().st_size > _LARGEST:
            return False
        data = path.read_bytes()
    except OSError:
        return False
    return _signed(data[: -len(_signed(b"", kind))], kind) == data
