"""Saying in plain words why a function is risky."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from faultcast.code.risk.evidence import Evidence
from faultcast.code.source.units import Metrics

_MOST_REASONS = 3
_ENOUGH_TO_COMPARE = 50
_NOTABLE_SHARE = 0.1
_NEW_DAYS = 90

Fact = tuple[float, str]
"""How much it matters, and its wording."""


class _Figures(NamedTuple):
    fixes_last_year: int = 0
    fixes: int = 0
    commits: int = 0
    authors: int = 0
    file_fixes_last_year: int = 0
    is_new: bool = False


def reasons_for(evidence: Evidence, *, compare: bool) -> list[list[str]]:
    """The strongest facts against each function. `compare` if the evidence covers the whole project."""
    standings = (_standing(evidence[name], compare) for name in ("cyclomatic", "loc"))
    reasons = []
    for function, figures, *standing in zip(evidence.functions, _figures(evidence), *standings, strict=True):
        metrics = function.metrics
        facts = list(_code_facts(metrics, *standing))
        # Of a small function, its size is the fact that matters most.
        if not facts:
            lines = "1 line" if metrics.loc == 1 else f"{metrics.loc} lines"
            facts.append((0.9, f"{lines}, complexity {metrics.cyclomatic}"))
        facts += _history_facts(figures)
        reasons.append([text for _, text in sorted(facts, reverse=True)[:_MOST_REASONS]])
    return reasons


def _code_facts(metrics: Metrics, complexity_standing: str, size_standing: str) -> Iterator[Fact]:
    if metrics.cyclomatic >= 8:
        yield metrics.cyclomatic / 8, f"complexity {metrics.cyclomatic}{complexity_standing}"
    if metrics.loc >= 30:
        yield metrics.loc / 40, f"{metrics.loc} lines{size_standing}"
    if metrics.nesting >= 4:
        yield metrics.nesting / 5, f"nested {metrics.nesting} deep"


def _history_facts(figures: _Figures) -> Iterator[Fact]:
    if lately := figures.fixes_last_year:
        ever = f" ({figures.fixes} in all)" if figures.fixes > lately else ""
        yield 1000 + lately, f"fixed {_times(lately)} in the last year{ever}"
    elif figures.fixes:
        yield 1 + figures.fixes / 2, f"fixed {_times(figures.fixes)} before"
    if figures.commits >= 5:
        by = f" by {figures.authors} people" if figures.authors > 1 else ""
        yield figures.commits / 12, f"changed {figures.commits} times{by}"
    if figures.file_fixes_last_year >= figures.fixes_last_year + 3:
        fixes = figures.file_fixes_last_year
        yield min(fixes / 6, 1.5), f"its file was fixed {fixes} times in the last year"
    if figures.is_new:
        yield 0.85, "new code"


def _figures(evidence: Evidence) -> list[_Figures]:
    counts, file_counts, activity = evidence.counts, evidence.file_counts, evidence.activity
    if not (counts and file_counts and activity):
        return [_Figures()] * len(evidence.functions)
    columns = (
        counts.fixes_last_year,
        counts.fixes,
        counts.commits,
        counts.authors,
        file_counts.fixes_last_year[activity.file_of_function],
        (counts.age_days < _NEW_DAYS) & (evidence["youth"] > 0.8),
    )
    return list(map(_Figures, *(column.tolist() for column in columns)))


def _times(count: int) -> str:
    return {1: "once", 2: "twice"}.get(count, f"{count} times")


def _standing(values: np.ndarray, compare: bool) -> list[str]:
    """For each value, how rare it is in this project."""
    if not compare or len(values) < _ENOUGH_TO_COMPARE:
        return [""] * len(values)
    share = 1 - np.searchsorted(np.sort(values), values) / len(values)
    percent = np.ceil(np.round(share * 100, 6)).astype(int).tolist()
    return [f", top {p}% here" if p <= _NOTABLE_SHARE * 100 else "" for p in percent]
