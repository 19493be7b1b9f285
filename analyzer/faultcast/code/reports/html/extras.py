"""What a report shows beside the scan itself, and its form in the page's data."""

from dataclasses import dataclass

from faultcast.code.results.plan import Plan
from faultcast.code.results.training import BacktestResult
from faultcast.output.terminal import printable


@dataclass(frozen=True)
class Extras:
    """None for what was not asked for, and a text for what could not be worked out: the reason."""

    plan: Plan | None = None
    backtest: BacktestResult | str | None = None

    def data(self) -> dict[str, object]:
        return {
            "plan": self.plan and _plan(self.plan),
            "backtest": self.backtest and _backtest(self.backtest),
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


def _backtest(result: BacktestResult | str) -> dict[str, object]:
    if isinstance(result, str):
        return {"problem": printable(result)}
    return {
        "verdict": result.verdict,
        "sentences": [printable(text) for text in (result.summary, result.forecast) if text],
        "notices": list(map(printable, result.notices)),
        "since": result.since,
        "until": result.until,
        "rankings": [(each.about, each.measures.top_tenth.value) for each in result.rankings],
    }
