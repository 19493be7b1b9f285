"""Istanbul's `coverage-final.json` and coverage.py's `coverage.json`."""

import msgspec

from faultcast.code.coverage.formats import UNKNOWN
from faultcast.code.coverage.formats.entries import CUT_SHORT, Entry, Malformed, Report
from faultcast.code.coverage.lines import OUTSIDE_TESTS


class _Position(msgspec.Struct, gc=False):
    line: int | None = None


class _Span(msgspec.Struct, gc=False):
    start: _Position


class _Construct(msgspec.Struct, gc=False):
    decl: _Span | None = None
    loc: _Span | None = None
    line: int | None = None

    @property
    def first_line(self) -> int:
        span = self.decl or self.loc
        return (span.start.line if span else self.line) or 0


class _IstanbulFile(msgspec.Struct, rename="camel"):
    statement_map: dict[str, _Span]
    s: dict[str, int | None]
    path: str | None = None
    fn_map: dict[str, _Construct] = {}
    f: dict[str, int | None] = {}
    branch_map: dict[str, _Construct] = {}
    b: dict[str, list[int | None]] = {}


class _Wrapped(msgspec.Struct):
    """Some versions of Jest put each file under `data`."""

    data: _IstanbulFile | None = None


class _PythonFile(msgspec.Struct):
    executed_lines: list[int]
    missing_lines: list[int]
    excluded_lines: list[int] = []
    executed_branches: list[tuple[int, int]] = []
    missing_branches: list[tuple[int, int]] = []
    contexts: dict[int, set[str]] = {}


def parse_json(text: str) -> Report:
    try:
        top = msgspec.json.decode(text, type=dict[str, msgspec.Raw])
        if "meta" in top and "files" in top:
            files = msgspec.json.decode(top["files"], type=dict[str, _PythonFile])
            return Report([_python_entry(path, file) for path, file in files.items()])
        if "total" in top:
            raise Malformed("is a summary with no lines, where Istanbul's coverage-final.json is needed")
        if "coverageMap" in top:  # From `jest --json`.
            top = msgspec.json.decode(top["coverageMap"], type=dict[str, msgspec.Raw])
        return Report([_istanbul_entry(path, raw) for path, raw in top.items()])
    except msgspec.ValidationError as error:
        raise Malformed(f"{UNKNOWN}: {error}") from error
    except (msgspec.DecodeError, RecursionError) as error:
        raise Malformed(CUT_SHORT if "truncated" in str(error) else f"is not valid JSON: {error}") from error


def _python_entry(path: str, file: _PythonFile) -> Entry:
    entry = Entry((path,))
    for hits, lines in enumerate((file.missing_lines, set(file.executed_lines) - set(file.excluded_lines))):
        for line in lines:
            entry.lines.note_line(line, hits)
    for taken, branches in enumerate((file.missing_branches, file.executed_branches)):
        for line, _ in branches:
            entry.lines.note_branches(line, taken, 1)
    entry.lines.tests = {line: set().union(*map(tests_in, names)) for line, names in file.contexts.items()}
    return entry


def tests_in(context: str) -> set[str]:
    """pytest-cov adds the phase to a test's id. What a fixture sets up may serve other tests too."""
    name, _, phase = context.rpartition("|")
    return (
        {name} if phase == "run" else {name, OUTSIDE_TESTS} if phase in ("setup", "teardown") else {context}
    )


def _istanbul_entry(path: str, raw: msgspec.Raw) -> Entry:
    file = msgspec.json.decode(raw, type=_Wrapped).data or msgspec.json.decode(raw, type=_IstanbulFile)
    entry = Entry((file.path or path,))
    for key, statement in file.statement_map.items():
        if (count := file.s.get(key)) is not None:
            entry.lines.note_line(statement.start.line or 0, abs(count))
    for key, function in file.fn_map.items():
        entry.lines.calls.setdefault(function.first_line, file.f.get(key) or 0)
    for key, branch in file.branch_map.items():
        counts = file.b.get(key, [])
        entry.lines.note_branches(branch.first_line, sum(map(bool, counts)), len(counts))
    return entry
