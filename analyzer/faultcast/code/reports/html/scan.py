"""A scan as an interactive page. The data travels in columns, with repeated text stored once."""

import json
from collections.abc import Hashable, Iterable, Sequence
from operator import attrgetter
from typing import TypeVar

from faultcast.code.reports.html.page import level_tops, render
from faultcast.code.results.scan import Fix, FunctionRisk, ModuleRisk, ScanResult
from faultcast.output.terminal import printable

T = TypeVar("T", bound=Hashable)

_METRICS = ("loc", "cyclomatic", "cognitive", "nesting", "parameters")
_HISTORY = ("commits", "fixes", "fixes_last_year", "authors", "churn", "age_days", "days_since_change")


def scan_to_html(result: ScanResult, *, title: str | None = None) -> str:
    """`title` names the project, which a result does not know."""
    risks = sorted((function.risk for function in result.functions), reverse=True)
    expected = sum(risks)
    return render(
        "scan.html",
        title=title,
        result=result,
        flagged=sum(function.flagged for function in result.functions),
        lines=sum(module.metrics.loc for module in result.modules),
        expected=expected,
        top_share=sum(risks[: len(risks) // 10]) / expected if expected else 0,
        # Without "<", no name can close the element that holds the data.
        data=json.dumps(_data(result), separators=(",", ":")).replace("<", "\\u003c"),
    )


def _data(result: ScanResult) -> dict[str, object]:
    functions, modules = result.functions, result.modules
    files = {module.path: number for number, module in enumerate(modules)}
    reasons: dict[str, int] = {}
    fixes: dict[Fix, int] = {}
    own = _columns(functions, fixes, "start_line", "end_line", "review_rank")
    own |= {
        "name": [printable(function.name) for function in functions],
        "file": [files[function.path] for function in functions],
        "cell": [function.cell or 0 for function in functions],
        "reasons": [_numbered(function.reasons, reasons) for function in functions],
    }
    return {
        "functions": own,
        "files": _columns(modules, fixes) | {"path": [printable(module.path) for module in modules]},
        "reasons": list(reasons),
        "fixes": [(fix.commit[:10], fix.date, printable(fix.title)) for fix in fixes],
        "links": [
            (files[link.source], files[link.target], round(link.weight, 2))
            for link in result.reliability.links
            if link.source in files and link.target in files and link.source != link.target
        ],
        "levelTops": level_tops(result.threshold),
        "hasHistory": result.history == "full",
        "perRun": result.reliability.per_run,
    }


def _columns(
    rows: Sequence[FunctionRisk] | Sequence[ModuleRisk], fixes: dict[Fix, int], *more: str
) -> dict[str, list[object]]:
    fields = [*more, *(f"metrics.{name}" for name in _METRICS), *(f"history.{name}" for name in _HISTORY)]
    columns: dict[str, list[object]] = {
        field.rpartition(".")[2]: list(map(attrgetter(field), rows)) for field in fields
    }
    columns["risk"] = [row.risk for row in rows]
    columns["flagged"] = [int(row.flagged) for row in rows]
    columns["latest_fixes"] = [_numbered(row.history.latest_fixes, fixes) for row in rows]
    return columns


def _numbered(values: Iterable[T], numbers: dict[T, int]) -> list[int]:
    return [numbers.setdefault(value, len(numbers)) for value in values]
