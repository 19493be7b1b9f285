"""A scan cut down to its riskiest entries, for a program that wants no more."""

from msgspec.structs import replace

from faultcast.code.results.scan import ScanResult

_LISTS = ("functions", "modules", "left_out", "owners")


def shortened(result: ScanResult, limit: int) -> ScanResult:
    whole = {name: getattr(result, name) for name in _LISTS}
    kept = {module.path for module in result.modules[:limit]}
    links = [link for link in result.reliability.links if link.source in kept and link.target in kept]
    coverage, duplication = result.coverage, result.duplication
    return replace(
        result,
        **{name: items[:limit] for name, items in whole.items()},
        totals={name: len(items) for name, items in whole.items()},
        reliability=replace(result.reliability, links=links),
        lint=result.lint and result.lint[:limit],
        duplication=duplication
        and replace(
            duplication,
            files={path: lines for path, lines in duplication.files.items() if path in kept},
            duplicates=duplication.duplicates[:limit],
        ),
        coverage=coverage
        and replace(coverage, functions=coverage.functions[:limit], modules=coverage.modules[:limit]),
    )
