"""The one error that bad input raises."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Origin:
    """Where something was written: a key such as `[given] L`, and its line when that is known."""

    key: str = ""
    line: int | None = None


class DeriveError(Exception):
    """Input was refused. The message gives the file, the line or key, the cause and the likely fix."""

    def __init__(self, cause: str, fix: str = "", origin: Origin | None = None, file: str | None = None) -> None:
        super().__init__(cause, fix, origin, file)
        self.cause = cause
        self.fix = fix
        self.origin = origin
        self.file = file

    def locate(self, origin: Origin | None = None, file: str | None = None) -> DeriveError:
        """Fill in whatever the code that raised this error could not know."""
        self.origin = self.origin or origin
        self.file = self.file or file
        return self

    def __str__(self) -> str:
        origin = self.origin or Origin()
        place = ", ".join(filter(None, [self.file, f"line {origin.line}" if origin.line else None, origin.key]))
        message = f"{place}: {self.cause}" if place else self.cause
        return f"{message}\n  {self.fix}" if self.fix else message
