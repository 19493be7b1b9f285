"""A trend in two sentences."""

from collections.abc import Sequence

from faultcast.code.results.trend import Point, Shift
from faultcast.code.training.verdict import judgement

_LEVEL = 0.05
_CAUSES = {
    "size": ("there is more code", "there is less code"),
    "shape": ("the code got harder", "the code got simpler"),
    "activity": ("there was more activity", "there was less activity"),
}


def amount(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 10 else f"{value:.1f}"


def summary(points: Sequence[Point], shift: Shift) -> str:
    first, last = points[0], points[-1]
    before, after = first.expected_fixed, last.expected_fixed
    counts = (
        f"{amount(before)} functions were expected to need a fix on {first.date}, and {amount(after)} now"
    )
    parts = {name: getattr(shift, name) for name in _CAUSES}
    if abs(after - before) <= _LEVEL * before:
        return f"Risk stayed level: {counts}."
    fell = after < before
    main = max(parts, key=lambda name: -parts[name] if fell else parts[name])
    return f"Risk {'fell' if fell else 'rose'}, mostly because {_CAUSES[main][fell]}: {counts}."


def forecast_summary(points: Sequence[Point]) -> str:
    if points[0].forecast is None:
        return ""
    forecast, actual = sum(p.forecast or 0 for p in points), sum(p.actual or 0 for p in points)
    counts = f"{amount(forecast)} fixed functions were forecast, and there were {actual:,}"
    return f"Over all periods, {counts}: {judgement(forecast, actual)}."
