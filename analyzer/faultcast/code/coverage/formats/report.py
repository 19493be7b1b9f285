"""A report as it was written, before its paths and lines are held against the project.

A report may be larger than its project, and a check asks for few files. So a reader only cuts it into
records, which are kept compressed, and a file's records are parsed when it is asked for.
"""

import zlib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from faultcast.code.coverage.lines import FileCoverage

Names = tuple[str, ...]
"""A path as the tool saw it: several if the report leaves open which folder it is in."""

CUT_SHORT = "is cut short"
UNKNOWN = (
    "is in no format that Faultcast reads (Cobertura, LCOV, JaCoCo XML, Clover, a Go profile, "
    "Istanbul JSON, or coverage.py's JSON or data file)"
)
_LONGEST_LINE = 2**24


class Malformed(Exception):
    """The message says what is wrong, and continues "The report ..."."""


class Unmeasurable(Exception):
    """One file cannot be measured. The message says why."""


@dataclass(slots=True)
class Entry:
    """What a report says of one file."""

    lines: FileCoverage = field(default_factory=FileCoverage)
    checksums: dict[int, str] = field(default_factory=dict)
    widths: dict[int, int] = field(default_factory=dict)
    """The least length in bytes of some lines."""
    unreadable: int = 0
    """How many rows or elements were left out."""


class CoverageReport(ABC):
    by_package = False
    """Its paths are Java packages, which need not be folders. A second name is the module's."""

    def __init__(self) -> None:
        self.records: dict[Names, list[bytes]] = {}
        self.has_lines = False
        self.counted = False
        """Some line ran more than once."""
        self.written: float | None = None
        """The time that it states, in seconds since 1970."""
        self.unreadable = 0
        """Rows or elements that belong to no file."""
        self.caveat = ""
        """What users must know of it, to follow its name."""

    def keep(self, names: Names, record: bytes) -> None:
        self.records.setdefault(names, []).append(zlib.compress(record, 1))

    def omits(self, path: str) -> bool:
        """Whether the tool's settings leave out a file that it recorded."""
        return False

    def entry(self, spellings: Iterable[Names], path: str, source: list[bytes]) -> Entry:
        """For the project's file at `path`, which the report knows under each of `spellings`."""
        records = (zlib.decompress(record) for names in spellings for record in self.records[names])
        entry = self._parse(records, path, source)
        entry.lines.counted = self.counted
        return entry

    @abstractmethod
    def _parse(self, records: Iterator[bytes], path: str, source: list[bytes]) -> Entry:
        """Some formats say which lines count only together with the text."""


def whole_lines(pieces: Iterable[str]) -> Iterator[str]:
    """Pieces that end with a line. Only the last may lack its line break."""
    rest = ""
    for piece in pieces:
        head, end, rest = (rest + piece).rpartition("\n")
        if len(rest) > _LONGEST_LINE:
            raise Malformed(UNKNOWN)
        yield head + end
    yield rest


def count_in(text: str) -> int:
    """Some tools write 1e+06. No tool takes NaN, or a counter that fell below zero, for a hit."""
    if text.isdecimal():
        return int(text)
    return 0 if text.strip() in ("-", "undefined", "null") else int(max(0, min(float(text), 2**63)))
