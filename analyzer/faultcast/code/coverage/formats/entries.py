"""A report as it was written, before its paths and lines are held against the project."""

from dataclasses import dataclass, field

from faultcast.code.coverage.lines import FileCoverage


class Malformed(Exception):
    """The message says what is wrong, and continues "The report ..."."""


CUT_SHORT = "is cut short"


@dataclass(slots=True)
class Entry:
    """One file of a report."""

    names: tuple[str, ...]
    """Its path as the tool saw it: several if the report leaves open which folder it is in."""
    lines: FileCoverage = field(default_factory=FileCoverage)
    checksums: dict[int, str] = field(default_factory=dict)
    widths: dict[int, int] = field(default_factory=dict)
    """The least length in bytes of some lines."""

    def measure(self, source: list[bytes]) -> FileCoverage | None:
        """Some formats say which lines count only together with the text. None if they cannot."""
        return self.lines


@dataclass(slots=True)
class Report:
    entries: list[Entry]
    written: float | None = None
    """The time that it states, in seconds since 1970."""
