"""What a report shows beside the scan itself, and its form in the page's data."""

from collections.abc import Sequence
from dataclasses import dataclass

import msgspec

from faultcast.code.results.plan import Plan
from faultcast.code.results.training import BacktestResult
from faultcast.code.results.trend import CleanUp, Mover, Trend
from faultcast.output.terminal import printable


@dataclass(frozen=True)
class Extras:
    """None for what was not asked for, and a text for what could not be worked out: the reason."""

    plan: Plan | None = None
    trend: Trend | str | None = None
    backtest: BacktestResult | str | None = None

    def data(self) -> dict[str, object]:
        trend, backtest = self.trend, self.backtest
        return {
            "plan": self.plan and _plan(self.plan),
            "trend": _trend(trend) if isinstance(trend, Trend) else trend,
            "backtest": _backtest(backtest) if isinstance(backtest, BacktestResult) else backtest,
        }


def _plan(plan: Plan) -> dict[str, object]:
    steps = [
        {
            "path": printable(step.path),
            "function": step.function and printable(step.function),
            "start_line": step.start_line,
            "end_line": step.end_line,
            "message": printable(step.message),
            "owners": list(map(printable, step.owners)),
        }
        for step in plan.steps
    ]
    return {"steps": steps}


def _trend(trend: Trend) -> dict[str, object]:
    def listed(functions: Sequence[Mover | CleanUp]) -> list[object]:
        return [
            msgspec.structs.asdict(each) | {"path": printable(each.path), "name": printable(each.name)}
            for each in functions
        ]

    return {
        **msgspec.to_builtins(trend),
        **{key: listed(getattr(trend, key)) for key in ("risers", "fallers", "clean_ups")},
    }


def _backtest(result: BacktestResult) -> dict[str, object]:
    return {
        "verdict": result.verdict,
        "sentences": [printable(text) for text in (result.summary, result.forecast) if text],
        "notices": list(map(printable, result.notices)),
        "since": result.since,
        "until": result.until,
        "rankings": [(each.about, each.measures.top_tenth.value) for each in result.rankings],
    }
