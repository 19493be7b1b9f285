"""A fault in a user's model, with the place where an editor can mark it."""

import difflib
from collections.abc import Iterable

from faultcast.errors import FaultcastError

_MOST_COMPARED = 5_000


class ModelError(FaultcastError):
    """`place` is a path into the document, such as `transitions[3].rate`, or empty for all of it."""

    def __init__(self, problem: str, place: str = "", source: str = "") -> None:
        super().__init__(problem, place, source)
        self.problem, self.place, self.source = problem, place, source

    def __str__(self) -> str:
        return ": ".join(part for part in (self.source, self.place, self.problem) if part)


def quoted(value: object) -> str:
    """A user's value, short and safe enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence with a leading space that suggests the nearest name, or nothing."""
    by_fold = {name.casefold()[:200]: name for name in sorted(known)[:_MOST_COMPARED]}
    close = difflib.get_close_matches(word.casefold()[:200], by_fold, n=1)
    return f" Did you mean {quoted(by_fold[close[0]])}?" if close else ""
