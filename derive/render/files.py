"""Writing a file whole or not at all."""

from __future__ import annotations

import contextlib
import os
import stat
from collections.abc import Iterable, Mapping
from pathlib import Path

from derive.errors import DeriveError


def check_destination(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse a path that is plainly no place for output, or is one of the files that the output is made from."""
    if os.path.isdir(path):
        raise DeriveError("this is a folder", "Give the name of a file to write.", file=str(path))
    if not os.path.isdir(path.parent):
        raise DeriveError(f"there is no folder {path.parent}", "Make it first, or write elsewhere.", file=str(path))
    if os.path.exists(path) and any(os.path.exists(source) and path.samefile(source) for source in inputs):
        raise DeriveError("the output would overwrite the problem file", "Give it another name.", file=str(path))


def write_file(path: Path, content: str | bytes, inputs: Iterable[Path] = ()) -> None:
    write_files({path: content}, inputs)


def write_files(contents: Mapping[Path, str | bytes], inputs: Iterable[Path] = ()) -> None:
    """No file is replaced until all have been drafted, so a failure leaves them as they were. Text is UTF-8."""
    protected = tuple(inputs)
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            check_destination(path, protected)
            data = content.encode("utf-8", "replace") if isinstance(content, str) else content
            if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
                path.write_bytes(data)
            else:
                target = Path(os.path.realpath(path))
                drafts[target] = target.with_name(f".derive-{os.urandom(6).hex()}.tmp")
                _draft(drafts[target], target, data)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        fix = "Check that you may write there, that the disk has room and that no program holds the file open."
        raise DeriveError(f"cannot be written: {error.strerror or error}", fix, file=str(path)) from error
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def _draft(draft: Path, target: Path, data: bytes) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError("the file is read-only")
    with draft.open("xb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())
    if target.exists():
        draft.chmod(stat.S_IMODE(target.stat().st_mode))
