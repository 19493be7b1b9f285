"""Istanbul's `coverage-final.json` and coverage.py's `coverage.json`. A record is one file's object."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

import msgspec

from faultcast.code.coverage.formats.report import (
    CUT_SHORT,
    UNKNOWN,
    CoverageReport,
    Entry,
    Malformed,
    Unmeasurable,
)
from faultcast.code.coverage.lines import OUTSIDE_TESTS, FileCoverage

T = TypeVar("T")
_Members = dict[str, msgspec.Raw]
_Count = float | None
"""JSON has null for NaN. Neither that nor a negative count is a hit for Istanbul."""


class _Position(msgspec.Struct, gc=False):
    line: int | None = None


class _Span(msgspec.Struct, gc=False):
    start: _Position | None = None

    @property
    def first_line(self) -> int:
        return (self.start and self.start.line) or 0


class _Construct(msgspec.Struct, gc=False):
    decl: _Span | None = None
    loc: _Span | None = None
    line: int | None = None

    @property
    def first_line(self) -> int:
        span = self.decl or self.loc
        return (span and span.first_line) or self.line or 0


class _Outline(msgspec.Struct):
    """As much of an Istanbul file as is read at once."""

    s: dict[str, _Count] | None = None
    path: str | None = None
    data: msgspec.Raw = msgspec.Raw()
    """Some versions of Jest put all else under this."""


class _IstanbulFile(msgspec.Struct, rename="camel"):
    statement_map: dict[str, _Span]
    s: dict[str, _Count]
    fn_map: dict[str, _Construct] = {}
    f: dict[str, _Count] = {}
    branch_map: dict[str, _Construct] = {}
    b: dict[str, list[_Count]] = {}


class _PythonFile(msgspec.Struct):
    executed_lines: list[int]
    missing_lines: list[int]
    excluded_lines: list[int] = []
    executed_branches: list[tuple[int, int]] = []
    missing_branches: list[tuple[int, int]] = []
    contexts: dict[int, set[str]] = {}


def read_json(pieces: Iterable[str]) -> CoverageReport:
    """The text is held once, while it is cut into records."""
    content = bytearray()
    for piece in pieces:
        content += piece.encode()
    try:
        top = msgspec.json.decode(content, type=_Members)
        if "meta" in top and "files" in top:
            return _PythonJson(msgspec.json.decode(top["files"], type=_Members))
        if "total" in top:
            raise Malformed("is a summary with no lines, where Istanbul's coverage-final.json is needed")
        # `jest --json` wraps it.
        return _Istanbul(
            msgspec.json.decode(top["coverageMap"], type=_Members) if "coverageMap" in top else top
        )
    except msgspec.ValidationError as error:
        raise Malformed(f"{UNKNOWN}: {error}") from error
    except (msgspec.DecodeError, RecursionError) as error:
        raise Malformed(CUT_SHORT if "truncated" in str(error) else f"is not valid JSON: {error}") from error


def _decoded(records: Iterator[bytes], shape: type[T]) -> Iterator[T]:
    try:
        yield from (msgspec.json.decode(record, type=shape) for record in records)
    except msgspec.ValidationError as error:
        raise Unmeasurable(f"the entry is damaged ({error})") from error


class _PythonJson(CoverageReport):
    def __init__(self, files: _Members) -> None:
        super().__init__()
        self.has_lines = bool(files)
        for path, raw in files.items():
            self.keep((path,), bytes(raw))

    def _parse(self, records: Iterator[bytes], path: str, source: list[bytes]) -> Entry:
        entry = Entry()
        for file in _decoded(records, _PythonFile):
            executed = set(file.executed_lines) - set(file.excluded_lines) - {0}
            lines = FileCoverage(dict.fromkeys(file.missing_lines, 0) | dict.fromkeys(executed, 1))
            for taken, branches in ((False, file.missing_branches), (True, file.executed_branches)):
                for line, destination in branches:
                    lines.note_outcome(line, str(destination), taken)
            lines.tests = {line: set().union(*map(tests_in, names)) for line, names in file.contexts.items()}
            entry.lines.add(lines)
        return entry


def tests_in(context: str) -> set[str]:
    """pytest-cov adds the phase to a test's id. What a fixture sets up may serve other tests too."""
    name, _, phase = context.rpartition("|")
    return (
        {name} if phase == "run" else {name, OUTSIDE_TESTS} if phase in ("setup", "teardown") else {context}
    )


class _Istanbul(CoverageReport):
    def __init__(self, files: _Members) -> None:
        super().__init__()
        for path, raw in files.items():
            try:
                record = msgspec.json.decode(raw, type=_Outline).data or raw
                outline = msgspec.json.decode(record, type=_Outline)
            except msgspec.ValidationError:
                record, outline = raw, _Outline()
            self.keep((outline.path or path,), bytes(record))
            self.has_lines = self.has_lines or bool(outline.s)
            self.counted = self.counted or any(_hits(count) > 1 for count in (outline.s or {}).values())
        if (
            files
            and not self.has_lines
            and not any(b'"statementMap"' in bytes(raw) for raw in files.values())
        ):
            raise Malformed(UNKNOWN)

    def _parse(self, records: Iterator[bytes], path: str, source: list[bytes]) -> Entry:
        entry = Entry()
        for file in _decoded(records, _IstanbulFile):
            lines = FileCoverage(counted=self.counted)
            for key in file.s.keys() & file.statement_map.keys():
                lines.note_line(file.statement_map[key].first_line, _hits(file.s[key]))
                entry.unreadable += not file.statement_map[key].first_line
            for key, function in file.fn_map.items():
                lines.calls.setdefault(function.first_line, _hits(file.f.get(key)))
            for key, branch in file.branch_map.items():
                for index, count in enumerate(file.b.get(key, ())):
                    lines.note_outcome(branch.first_line, f"{key},{index}", _hits(count) > 0)
            entry.lines.add(lines)
        return entry


def _hits(count: _Count) -> int:
    return max(0, int(count or 0))
