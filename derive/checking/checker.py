"""The checker of one problem. Making it costs a solution; each script after that costs little."""

from __future__ import annotations

from derive.answers.solution import ONE_AT_A_TIME, Worked
from derive.checking.judging.hindsight import marked
from derive.checking.judging.missing import missing
from derive.checking.judging.setting import Setting
from derive.checking.reading.script import MOST_ENTRIES, read_script
from derive.checking.report import Marked
from derive.errors import DeriveError


class Checker:
    def __init__(self, worked: Worked) -> None:
        with ONE_AT_A_TIME:
            self._setting = Setting(worked)

    def check(self, text: str) -> Marked:
        """Raises `DeriveError` where the text holds no equation."""
        if not text.strip():
            raise DeriveError("this file is empty", "Check that the work was saved.")
        entries = read_script(text, self._setting.vocabulary, self._setting.variables)
        if not entries:
            raise DeriveError("there is no equation in this file", "Type each step as an equation, with an = sign.")
        if len(entries) > MOST_ENTRIES:
            raise DeriveError(
                f"this file is over the limit of {MOST_ENTRIES} equations", "Check one problem at a time."
            )
        with ONE_AT_A_TIME:
            marking = marked(self._setting, entries)
            return Marked(tuple(marking.marks), missing(marking))
