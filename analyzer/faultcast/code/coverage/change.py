"""The coverage of a change's lines."""

from collections.abc import Callable, Collection, Mapping, Sequence

from faultcast.code.coverage.lines import FileCoverage, Run
from faultcast.code.coverage.reading import Coverage
from faultcast.code.coverage.unlisted import never_run, with_continuations
from faultcast.code.results.check import ChangeCoverage, Hint, Spot
from faultcast.code.source.units import SourceFile


def cover_change(
    coverage: Coverage,
    added: Mapping[str, Collection[int]],
    read: Callable[[str], bytes | None],
    product: Mapping[str, SourceFile],
    spots: Sequence[Spot] = (),
) -> tuple[ChangeCoverage, list[Hint]]:
    """`added` holds the new lines of each changed file, and `read` gives its new content.

    Like diff-cover's, the totals count every file that a report measures. Hints are for `product` alone.
    """
    total = ChangeCoverage(lines=0, covered=0)
    tests: set[str] = set()
    hints: list[Hint] = []
    for path, changed in sorted(added.items()):
        lines = _lines_of(coverage, path, changed, read, product.get(path)) if changed else None
        if lines is None:
            if changed and path in product:
                total.not_measured.append(path)
                if count := _missed_lines(coverage, path, changed, read(path) or b"", product[path]):
                    total.unreported[path] = count
            continue
        hits = [lines.hits[line] for line in changed if line in lines.hits]
        branches = [lines.branches[line] for line in changed if line in lines.branches]
        total.lines += len(hits)
        total.covered += sum(map(bool, hits))
        total.branches += sum(count for _, count in branches)
        total.branches_taken += sum(taken for taken, _ in branches)
        tests |= lines.tests_of(changed)
        if path in product:
            hints += untested_hints(path, product[path], lines, changed)
    total.tests = sorted(tests)
    total.stale = sorted(coverage.stale.intersection(added))
    risks = line_risks(spots)

    def weight(hint: Hint) -> tuple[float, int]:
        run = range(hint.line, (hint.end_line or hint.line) + 1)
        return sum(risks.get((hint.path, line), 0) for line in run), len(run)

    return total, sorted(hints, key=weight, reverse=True)


def _lines_of(
    coverage: Coverage,
    path: str,
    changed: Collection[int],
    read: Callable[[str], bytes | None],
    file: SourceFile | None,
) -> FileCoverage | None:
    if file is None:
        return coverage.of(path, read(path)) if path in coverage else None
    content = read(path) or b""
    if path in coverage:
        lines = coverage.of(path, content)
        return lines and with_continuations(lines, path, file, content, changed)
    lines = never_run(file, content)
    return lines if lines.hits.keys() & changed and coverage.never_loaded(path, content) else None


def _missed_lines(
    coverage: Coverage, path: str, changed: Collection[int], content: bytes, file: SourceFile
) -> int:
    if not coverage.should_measure(path, content):
        return 0
    return len(never_run(file, content).hits.keys() & changed)


def line_risks(spots: Sequence[Spot]) -> dict[tuple[str, int], float]:
    """Each spot's risk, shared among its lines."""
    return {
        (spot.path, line): spot.risk / (spot.end_line - spot.start_line + 1)
        for spot in spots
        for line in range(spot.start_line, spot.end_line + 1)
    }


def untested_hints(path: str, file: SourceFile, lines: FileCoverage, changed: Collection[int]) -> list[Hint]:
    hints = []
    for run in lines.untested_runs(changed):
        holders = [
            function for function in file.functions if function.start_line <= run[0] <= function.end_line
        ]
        if not any(function.is_test for function in holders):
            name = holders[-1].name if holders else None
            hints.append(Hint("untested", path, run[0], _message(run), end_line=run[1], function=name))
    return hints


def _message(run: Run) -> str:
    return "No test runs this line" if run[0] == run[1] else f"No test runs these {run[1] - run[0] + 1} lines"
