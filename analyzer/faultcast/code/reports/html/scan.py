"""A scan as an interactive page. The data travels in columns, with repeated text stored once."""

import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import TYPE_CHECKING, TypeVar

from faultcast.code.owners.teams import NOBODY
from faultcast.code.reports.html.page import level_tops, render
from faultcast.code.reports.left_out import left_out_sentence
from faultcast.code.reports.untested import untested_sentence
from faultcast.code.results.coverage import ScanCoverage
from faultcast.code.results.duplicates import Duplication
from faultcast.code.results.scan import Fix, FunctionRisk, ModuleRisk, ScanResult
from faultcast.code.results.training import BacktestResult
from faultcast.output.terminal import printable

if TYPE_CHECKING:
    from faultcast.code.reports.html.plans import Plans

T = TypeVar("T", bound=Hashable)

_MOST_LEFT_OUT = 200
_MOST_WARNINGS = 50
_METRICS = ("loc", "cyclomatic", "cognitive", "nesting", "parameters")
_HISTORY = ("commits", "fixes", "fixes_last_year", "authors", "churn", "age_days", "days_since_change")

Place = str | tuple[str, str, int]
"""A file's path, or a function's path, name and first line."""


@dataclass(frozen=True)
class Extras:
    """What the page shows beside the scan.

    None for what was not asked for, and a text for what could not be worked out: the reason.
    """

    plans: "Plans | None" = None
    trend: dict[str, object] | str | None = None
    backtest: BacktestResult | str | None = None
    owner: str | None = None
    """The one to whom the scan was narrowed."""
    fixes: Mapping[Place, Sequence[Fix]] = field(default_factory=dict)
    """All of them, newest first, where a scan's result holds only the latest."""


def scan_to_html(result: ScanResult, *, title: str | None = None, extras: Extras | None = None) -> str:
    """`title` names the project, which a result does not know."""
    extras = extras or Extras()
    data = _data(result, extras)
    risks = sorted((function.risk for function in result.functions), reverse=True)
    expected = sum(risks)
    return render(
        "scan.html",
        title=title,
        result=result,
        extras=extras,
        left_out=left_out_sentence(result.left_out),
        most_left_out=_MOST_LEFT_OUT,
        most_warnings=_MOST_WARNINGS,
        flagged=sum(function.flagged for function in result.functions),
        lines=sum(module.metrics.loc for module in result.modules),
        expected=expected,
        top_share=sum(risks[: len(risks) // 10]) / expected if expected else 0,
        # Without "<", no name can close the element that holds the data.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )


def _data(result: ScanResult, extras: Extras) -> dict[str, object]:
    functions, modules, backtest = result.functions, result.modules, extras.backtest
    files = {module.path: number for number, module in enumerate(modules)}
    reasons: dict[str, int] = {}
    fixes: dict[Fix, int] = {}
    own = _columns(functions, "start_line", "end_line", "review_rank") | {
        "fix_list": [
            _numbered(extras.fixes.get(_place(each), each.history.latest_fixes), fixes) for each in functions
        ],
        "name": [printable(function.name) for function in functions],
        "file": [files[function.path] for function in functions],
        "cell": [function.cell or 0 for function in functions],
        "reasons": [_numbered(function.reasons, reasons) for function in functions],
    }
    owners: dict[str, int] = {}
    nobody = [NOBODY] if result.owners else []
    own_files = _columns(modules) | {
        "fix_list": [
            _numbered(extras.fixes.get(each.path, each.history.latest_fixes), fixes) for each in modules
        ],
        "path": [printable(module.path) for module in modules],
        "owners": [_numbered(map(printable, module.owners or nobody), owners) for module in modules],
    }
    return {
        "functions": own | (_untested_lines(functions, result.coverage) if result.coverage else {}),
        "files": own_files,
        "owners": list(owners),
        "coverage": result.coverage and _coverage(functions, result.coverage),
        "date": result.date,
        "uncommitted": [files[path] for path in result.uncommitted if path in files],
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
        "duplication": result.duplication and _duplication(result.duplication, modules),
        "onlyOwner": extras.owner and printable(extras.owner),
        "plan": extras.plans and extras.plans.data(),
        "trend": extras.trend,
        "backtest": _backtest(backtest) if isinstance(backtest, BacktestResult) else backtest,
    }


_place = attrgetter("path", "name", "start_line")


def _duplication(duplication: Duplication, modules: Sequence[ModuleRisk]) -> dict[str, object]:
    blocks = [
        {
            "lines": each.lines,
            "renamed": each.renamed,
            "substantial": each.substantial,
            "expected_fixes": each.expected_fixes,
            "places": [
                (printable(at.path), at.function and printable(at.function), at.start_line, at.end_line)
                for at in each.occurrences
            ],
        }
        for each in duplication.duplicates
    ]
    return {"lines": [duplication.files.get(module.path, 0) for module in modules], "blocks": blocks}


def _backtest(result: BacktestResult) -> dict[str, object]:
    return {
        "verdict": result.verdict,
        "sentences": [printable(text) for text in (result.summary, result.forecast) if text],
        "notices": list(map(printable, result.notices)),
        "since": result.since,
        "until": result.until,
        "rankings": [(each.about, each.measures.top_tenth.value) for each in result.rankings],
    }


def _coverage(functions: Sequence[FunctionRisk], coverage: ScanCoverage) -> dict[str, object]:
    rows = {_place(function): row for row, function in enumerate(functions)}
    gaps = [(rows[_place(gap)], gap.lines, gap.covered, gap.untested) for gap in coverage.functions]
    return {"sentence": untested_sentence(coverage), "gaps": gaps}


def _untested_lines(functions: Sequence[FunctionRisk], coverage: ScanCoverage) -> dict[str, list[object]]:
    """-1 where no report measures the file."""
    measured = {module.path for module in coverage.modules}
    lines = {_place(gap): gap.lines - gap.covered for gap in coverage.functions}
    return {"untested": [lines.get(_place(each), 0) if each.path in measured else -1 for each in functions]}


def _columns(rows: Sequence[FunctionRisk] | Sequence[ModuleRisk], *more: str) -> dict[str, list[object]]:
    fields = [*more, *(f"metrics.{name}" for name in _METRICS), *(f"history.{name}" for name in _HISTORY)]
    columns: dict[str, list[object]] = {
        name.rpartition(".")[2]: list(map(attrgetter(name), rows)) for name in fields
    }
    columns["risk"] = [row.risk for row in rows]
    columns["flagged"] = [int(row.flagged) for row in rows]
    return columns


def _numbered(values: Iterable[T], numbers: dict[T, int]) -> list[int]:
    return [numbers.setdefault(value, len(numbers)) for value in values]
