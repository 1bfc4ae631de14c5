"""Filling a folder with many files: all of them or, after a failure or an interruption, none."""

from __future__ import annotations

import contextlib
import os
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

from derive.errors import DeriveError
from derive.render.files import as_bytes, cannot_write, check_folder, draft_in


class Folder:
    """Files wait in a hidden folder inside it until `finish`."""

    def __init__(self, path: Path, waiting: Path, overwrite: bool, inputs: Iterable[Path]) -> None:
        self._path, self._waiting, self._overwrite = path, waiting, overwrite
        self._inputs = {os.path.realpath(each) for each in inputs}
        self._drafts: dict[Path, Path] = {}

    def check(self, name: str) -> Path:
        target = self._path / name
        if target.parent.is_symlink() and target.parent != self._path:
            raise DeriveError("this is a link, which may lead out of the folder", "Remove it.", file=str(target.parent))
        if os.path.lexists(target.parent) and not target.parent.is_dir():
            raise DeriveError("this is a file, where a folder is needed", "Move it away.", file=str(target.parent))
        check_folder(target.parent, target)
        if os.path.lexists(target):
            if os.path.realpath(target) in self._inputs or target.is_dir():
                what = "a folder" if target.is_dir() else "one of the inputs"
                raise DeriveError(f"this is {what}, and cannot be replaced", "Choose another folder.", file=str(target))
            if not self._overwrite:
                fix = "Nothing was written. Choose another folder, or add --overwrite."
                raise DeriveError("this file is already there", fix, file=str(target))
        return target

    def add(self, name: str, pieces: Iterable[str | bytes]) -> None:
        draft = self._drafts.setdefault(self.check(name), self._waiting / str(len(self._drafts)))
        with draft.open("wb") as stream:
            stream.writelines(map(as_bytes, pieces))

    def clear(self) -> None:
        self._drafts.clear()

    def finish(self) -> None:
        """Once files have begun to move, which takes a moment, an interruption waits for the rest."""
        for target in self._drafts:
            self.check(str(target.relative_to(self._path)))
        try:
            self._move()
        except KeyboardInterrupt:
            self._move()
            raise

    def _move(self) -> None:
        for target, draft in self._drafts.items():
            if draft.exists():
                target.parent.mkdir(exist_ok=True)
                draft.replace(target)


@contextlib.contextmanager
def filling(path: Path, *, overwrite: bool, inputs: Iterable[Path]) -> Iterator[Folder]:
    if os.path.lexists(path) and not path.is_dir():
        raise DeriveError("this is a file, not a folder", "Give the name of a folder.", file=str(path))
    made, waiting = [each for each in (path, *path.parents) if not os.path.lexists(each)], draft_in(path)
    try:
        path.mkdir(parents=True, exist_ok=True)
        waiting.mkdir()
        yield (folder := Folder(path, waiting, overwrite, inputs))
        folder.finish()
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        shutil.rmtree(waiting, ignore_errors=True)
        for each in made:
            with contextlib.suppress(OSError):  # it goes only if it is empty
                each.rmdir()
