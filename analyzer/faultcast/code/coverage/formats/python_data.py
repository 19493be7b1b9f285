"""coverage.py's data file. It holds only what ran; coverage.py itself says which lines could have."""

import contextlib
import sqlite3
import tempfile
from collections import defaultdict
from pathlib import Path

import coverage
from coverage.exceptions import CoverageException
from coverage.numbits import numbits_to_nums

from faultcast.code.coverage.formats.entries import Entry, Malformed, Report
from faultcast.code.coverage.formats.json_reports import tests_in
from faultcast.code.coverage.lines import FileCoverage

_SETTINGS_MARKS = {
    ".coveragerc": b"",
    "setup.cfg": b"[coverage:",
    "tox.ini": b"[coverage:",
    "pyproject.toml": b"[tool.coverage",
}
_EXCLUSIONS = ("report:exclude_lines", "report:partial_branches")


class _Executed(Entry):
    def __init__(self, path: str, exclusions: dict[str, list[str]]) -> None:
        super().__init__((path,))
        self.arcs: set[tuple[int, int]] = set()
        self.lines.tests = defaultdict(set)
        self._exclusions = exclusions

    def measure(self, source: list[bytes]) -> FileCoverage | None:
        analyser = coverage.Coverage(data_file=None, config_file=False)
        for option, patterns in self._exclusions.items():
            analyser.set_option(option, patterns)
        # An empty module is recorded as having run its line 1.
        ran = [line for line in self.lines.tests if line > 1 or any(source)]
        with tempfile.TemporaryDirectory() as folder, contextlib.closing(analyser.get_data()) as data:
            copy = Path(folder).resolve() / "measured.py"
            copy.write_bytes(b"\n".join(source) + b"\n")
            if self.arcs:
                data.add_arcs({str(copy): self.arcs})
            else:
                data.add_lines({str(copy): ran})
            try:
                _, statements, _, missing, _ = analyser.analysis2(str(copy))
                branches = analyser.branch_stats(str(copy)) if self.arcs else {}
            except CoverageException:
                return None
        # A line that ran and is now blank or gone stays, as the proof that the report is stale.
        strays = [line for line in ran if line > len(source) or not source[line - 1].strip()]
        return FileCoverage(
            hits=dict.fromkeys([*statements, *strays], 1) | dict.fromkeys(missing, 0),
            branches={line: (taken, total) for line, (total, taken) in branches.items()},
            tests=dict(self.lines.tests),
        )


def read_data_file(path: Path) -> Report:
    """Opened as immutable, so that nothing is written beside it."""
    address = f"{path.resolve().as_uri()}?immutable=1"
    try:
        with contextlib.closing(sqlite3.connect(address, uri=True)) as database:
            return Report(_entries(database, _exclusions(path.parent)))
    except sqlite3.OperationalError as error:
        raise Malformed(f"is a database, but not coverage.py's: {error}") from error
    except (sqlite3.DatabaseError, KeyError) as error:
        raise Malformed("is cut short or damaged") from error


def _entries(database: sqlite3.Connection, exclusions: dict[str, list[str]]) -> list[Entry]:
    files = {key: _Executed(path, exclusions) for key, path in database.execute("select id, path from file")}
    tests = {key: tests_in(name) for key, name in database.execute("select id, context from context")}
    for file, test, bits in database.execute("select file_id, context_id, numbits from line_bits"):
        for line in filter(None, numbits_to_nums(bits)):
            files[file].lines.tests[line].update(tests[test])
    for file, test, start, end in database.execute("select file_id, context_id, fromno, tono from arc"):
        files[file].arcs.add((start, end))
        for line in (start, end):
            if line > 0:
                files[file].lines.tests[line].update(tests[test])
    return list(files.values())


def _exclusions(folder: Path) -> dict[str, list[str]]:
    """The project's own rules on which lines count. Its plugins, which are code, are never loaded."""
    for name, mark in _SETTINGS_MARKS.items():
        with contextlib.suppress(OSError, CoverageException):
            if mark in (folder / name).read_bytes():
                settings = coverage.Coverage(data_file=None, config_file=str(folder / name))
                found = {option: settings.get_option(option) for option in _EXCLUSIONS}
                return {option: value for option, value in found.items() if isinstance(value, list)}
    return {}
