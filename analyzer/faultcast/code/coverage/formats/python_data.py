"""coverage.py's data file. It holds only what ran; coverage.py itself says which lines could have."""

import contextlib
import sqlite3
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import coverage
import msgspec
from coverage.exceptions import CoverageException
from coverage.numbits import numbits_to_nums

from faultcast.code.coverage.formats.json_reports import tests_in
from faultcast.code.coverage.formats.python_settings import PythonSettings
from faultcast.code.coverage.formats.report import CoverageReport, Entry, Malformed, Unmeasurable
from faultcast.code.coverage.lines import FileCoverage

_Record = tuple[list[tuple[int, bytes]], list[tuple[int, int, int]]]
"""A file's lines and arcs, each after its context."""
_EXCLUSIONS = ("report:exclude_lines", "report:partial_branches", "report:partial_branches_always")


class DataFile(CoverageReport):
    def __init__(self, path: Path, root: Path) -> None:
        """Opened as immutable, so that nothing is written beside it."""
        super().__init__()
        self._settings = PythonSettings(path.parent, root)
        if plugins := self._settings.config.plugins:
            self.caveat = f"is read without coverage.py's plugin {plugins[0]}. `coverage json` applies it."
        address = f"{path.resolve().as_uri()}?immutable=1"
        try:
            with contextlib.closing(sqlite3.connect(address, uri=True)) as database:
                self._read(database)
        except sqlite3.OperationalError as error:
            raise Malformed(f"is a database, but not coverage.py's: {error}") from error
        except sqlite3.DatabaseError as error:
            raise Malformed("is cut short or damaged") from error

    def _read(self, database: sqlite3.Connection) -> None:
        self._tests = {
            key: tests_in(name) for key, name in database.execute("select id, context from context")
        }
        self._has_arcs = database.execute("select 1 from arc limit 1").fetchone() is not None
        for key, path in database.execute("select id, path from file"):
            lines, arcs = (
                database.execute(f"select context_id, {columns} where file_id = ?", (key,)).fetchall()
                for columns in ("numbits from line_bits", "fromno, tono from arc")
            )
            self.keep((path,), msgspec.msgpack.encode((lines, arcs)))
            self.has_lines = self.has_lines or bool(lines or arcs)

    def omits(self, path: str) -> bool:
        return not self._settings.reports(path)

    def _parse(self, records: Iterator[bytes], path: str, source: list[bytes]) -> Entry:
        tests: defaultdict[int, set[str]] = defaultdict(set)
        arcs = set()
        for record in records:
            line_rows, arc_rows = msgspec.msgpack.decode(record, type=_Record)
            arcs |= {(start, end) for _, start, end in arc_rows}
            for context, *lines in (*arc_rows, *((key, *numbits_to_nums(bits)) for key, bits in line_rows)):
                for line in lines:
                    if line > 0:
                        tests[line].update(self._tests.get(context, ()))
        # An empty module is recorded as having run its line 1.
        ran = [line for line in tests if line > 1 or any(source)]
        measured = self._analyse(source, ran, arcs)
        # A line that ran and is now blank or gone stays, as the proof that the report is stale.
        measured.hits |= {line: 1 for line in ran if line > len(source) or not source[line - 1].strip()}
        measured.tests = dict(tests)
        return Entry(measured)

    def _analyse(self, source: list[bytes], ran: list[int], arcs: set[tuple[int, int]]) -> FileCoverage:
        analyser = coverage.Coverage(data_file=None, config_file=False)
        for option in _EXCLUSIONS:
            analyser.set_option(option, self._settings.config.get_option(option))
        with tempfile.TemporaryDirectory() as folder, contextlib.closing(analyser.get_data()) as data:
            copy = Path(folder).resolve() / "measured.py"
            copy.write_bytes(b"\n".join(source) + b"\n")
            if self._has_arcs:
                data.add_arcs({str(copy): arcs})
            else:
                data.add_lines({str(copy): ran})
            try:
                _, statements, _, missing, _ = analyser.analysis2(str(copy))
                branches = analyser.branch_stats(str(copy)) if self._has_arcs else {}
            except CoverageException as error:
                raise Unmeasurable("our Python cannot parse it, so use `coverage json`") from error
        return FileCoverage(
            hits=dict.fromkeys(statements, 1) | dict.fromkeys(missing, 0),
            branches={line: (taken, total) for line, (total, taken) in branches.items()},
        )
