"""One line of what `seimei addin check` says."""

from __future__ import annotations

from typing import Literal, NamedTuple

from seimei.text import COLON, Text, joined, tr_in

_STATES = {
    "ok": tr_in("add-in check", "ok"),
    "warning": tr_in("add-in check", "warning"),
    "problem": tr_in("add-in check", "problem"),
}


class Line(NamedTuple):
    """What was found. Unless the state is `ok`, `words` also says how to mend it."""

    state: Literal["ok", "warning", "problem"]
    subject: Text
    words: Text

    @property
    def finding(self) -> Text:
        """Such as "Extension: installed"."""
        return joined(self.subject, self.words, between=COLON)

    @property
    def text(self) -> Text:
        """The whole line, with its state in a column at the left."""
        state = _STATES[self.state]
        return joined(Text(state.ja, state.en.ljust(8)), self.finding, between=" ")


def judged(good: bool, subject: Text, found: Text, fault: Text) -> Line:
    """A line that says `found` if all is well, and otherwise `fault`."""
    return Line("ok", subject, found) if good else Line("problem", subject, fault)
