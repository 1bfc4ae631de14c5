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
    if os.path.isfile(path) and not os.access(path, os.W_OK):
        raise cannot_write(path, "the file is read-only")
    if os.path.isfile(path) or not os.path.exists(path):
        check_folder(Path(os.path.realpath(path)).parent, path)


def check_folder(folder: Path, path: Path) -> None:
    """`path` is to be written there."""
    if os.path.isdir(folder) and not os.access(folder, os.W_OK):
        raise cannot_write(path, "its folder is read-only")


def cannot_write(path: Path, reason: str | OSError) -> DeriveError:
    cause = f"cannot be written: {getattr(reason, 'strerror', None) or reason}"
    fix = "Check that you may write there, that the disk has room and that no program holds the file open."
    return DeriveError(cause, fix, file=str(path))


def draft_in(folder: Path) -> Path:
    """A hidden name. On Windows, tempfile would try name after name in a folder that may not be written."""
    return folder / f".derive-{os.urandom(6).hex()}.tmp"


def as_bytes(content: str | bytes) -> bytes:
    return content.encode("utf-8", "replace") if isinstance(content, str) else content


def write_file(path: Path, content: str | bytes, inputs: Iterable[Path] = ()) -> None:
    write_files({path: content}, inputs)


def write_files(contents: Mapping[Path, str | bytes], inputs: Iterable[Path] = ()) -> None:
    """No file is replaced until all have been drafted, so a failure leaves them as they were. Text is UTF-8."""
    protected = tuple(inputs)
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            check_destination(path, protected)
            data = as_bytes(content)
            if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
                path.write_bytes(data)
            else:
                target = Path(os.path.realpath(path))
                drafts[target] = draft_in(target.parent)
                _draft(drafts[target], target, data)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def _draft(draft: Path, target: Path, data: bytes) -> None:
    with draft.open("xb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())
    if target.exists():
        draft.chmod(stat.S_IMODE(target.stat().st_mode))
