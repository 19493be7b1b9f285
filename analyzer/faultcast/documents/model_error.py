"""A fault in a user's model, with the place where an editor can mark it."""

import difflib
from collections.abc import Iterable, Sequence

from faultcast.errors import FaultcastError

_MOST_COMPARED = 5_000


class ModelError(FaultcastError):
    """`place` is a path into the document, such as `transitions[3].rate`, or empty for all of it.

    `details` is plain data from which an editor can offer a way out, such as the columns of a table.
    """

    def __init__(self, problem: str, place: str = "", source: str = "", **details: object) -> None:
        super().__init__(problem, place, source)
        self.problem, self.place, self.source, self.details = problem, place, source, details

    def __str__(self) -> str:
        return ": ".join(part for part in (self.source, self.place, self.problem) if part)


def quoted(value: object) -> str:
    """A user's value, short and safe enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def some_of(names: Sequence[str], most: int = 5) -> str:
    """The first names in quotes, and how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(quoted, names[:most])) + more


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence with a leading space that suggests the nearest name, or nothing."""
    by_fold = {name.casefold()[:200]: name for name in sorted(known)[:_MOST_COMPARED]}
    close = difflib.get_close_matches(word.casefold()[:200], by_fold, n=1)
    return f" Did you mean {quoted(by_fold[close[0]])}?" if close else ""
