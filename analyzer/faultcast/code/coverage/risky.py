"""Risky and untested: how much of a scan's risk lies in code that no test runs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from faultcast.code.coverage.lines import FileCoverage
from faultcast.code.coverage.reading import Coverage
from faultcast.code.results.coverage import FunctionCoverage, ModuleCoverage, ScanCoverage
from faultcast.code.results.scan import FunctionRisk


def risky_and_untested(functions: Sequence[FunctionRisk], coverage: Coverage) -> ScanCoverage:
    by_file: defaultdict[str, list[FunctionRisk]] = defaultdict(list)
    for function in functions:
        by_file[function.path].append(function)
    measured: list[tuple[FunctionRisk, FunctionCoverage]] = []
    modules = []
    for path, members in by_file.items():
        if (lines := coverage.of(path)) and lines.hits:
            own = list(_measure(members, lines))
            covered = sum(map(bool, lines.hits.values()))
            untested = round(sum(each.untested_fixes for _, each in own), 6)
            modules.append(ModuleCoverage(path, len(lines.hits), covered, untested))
            measured += own
    expected = sum(function.risk for function in functions) or 1.0
    gaps = [each for _, each in measured if each.untested]
    return ScanCoverage(
        reports=coverage.reports,
        untested_share=round(sum(each.untested_fixes for each in gaps) / expected, 4) if measured else None,
        not_measured_share=abs(round(1 - sum(function.risk for function, _ in measured) / expected, 4)),
        lines=sum(module.lines for module in modules),
        covered=sum(module.covered for module in modules),
        functions=sorted(gaps, key=lambda each: (-each.untested_fixes, each.path, each.start_line)),
        modules=sorted(modules, key=lambda module: (-module.untested_fixes, module.path)),
        not_measured=sorted(by_file.keys() - {module.path for module in modules}),
        stale=sorted(coverage.stale & by_file.keys()),
    )


def _measure(
    functions: list[FunctionRisk], lines: FileCoverage
) -> Iterator[tuple[FunctionRisk, FunctionCoverage]]:
    taken: set[int] = set()
    for function in sorted(functions, key=lambda function: function.end_line - function.start_line):
        span = [line for line in range(function.start_line, function.end_line + 1) if line not in taken]
        taken.update(span)
        # The heading may run when the function is defined, which says nothing of its body.
        body = [line for line in span if line > function.start_line and line in lines.hits]
        if not (own := body or [function.start_line] * (function.start_line in lines.hits)):
            continue
        covered = sum(lines.hits[line] > 0 for line in own)
        branches = [lines.branches[line] for line in own if line in lines.branches]
        yield (
            function,
            FunctionCoverage(
                path=function.path,
                name=function.name,
                start_line=function.start_line,
                lines=len(own),
                covered=covered,
                untested_fixes=round(function.risk * (1 - covered / len(own)), 6),
                untested=lines.untested_runs([line for line in span if line >= own[0]] or own),
                branches=sum(total for _, total in branches),
                branches_taken=sum(count for count, _ in branches),
            ),
        )
