"""Broken rules as findings: where to point, what to do, and whether the team has already accepted them."""

import contextlib
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from faultcast.code.check.baseline import Baseline, Key
from faultcast.code.check.hidden import now_left_out
from faultcast.code.check.pairs import FunctionPair
from faultcast.code.check.rules import broken_rules
from faultcast.code.check.scored import ScoredChange
from faultcast.code.check.sides import Sides
from faultcast.code.hints.change import first_changed_line
from faultcast.code.hints.suppressions import read_suppressions
from faultcast.code.results.check import ChangedFunction, Finding, fingerprint
from faultcast.code.source.batch import Source
from faultcast.code.source.units import LeftOut, Skipped

_OFTEN_DAMAGED = ("c", "cpp")
_MOST_WITH_STEPS = 10
"""Each takes a parse of its own, and no report shows more at once."""


class Cited(NamedTuple):
    pair: FunctionPair
    finding: Finding


def baseline_keys(pair: FunctionPair) -> list[Key]:
    """A function's entry follows it through a rename or a move."""
    function, before = pair.function, pair.function.before
    return [(function.path, function.name), *([(before.path, before.name)] if before else [])]


def function_findings(change: ScoredChange, baseline: Baseline) -> Iterator[Cited]:
    sides, absolute = change.sides, change.sides.everything
    excuses = {path: read_suppressions(file).reasons for path, file in sides.after.items() if file.directives}
    namesakes: Counter[Key] = Counter()
    for pair in change.pairs:
        function, (path, index) = pair.function, pair.place
        namesakes[path, function.name] += 1
        if function.change == "unchanged" and not absolute:
            continue
        limits, threshold = sides.limits(path), change.scorer.choice.threshold_of(path)
        for rule, message in broken_rules(function, threshold, limits, absolute=absolute):
            finding = Finding(
                rule,
                "blocking",
                path,
                function.name,
                _line_to_mark(sides, function),
                message,
                fingerprint(rule, path, function.name, namesakes[path, function.name]),
                function.reasons,
                excuses.get(path, {}).get(index),
            )
            if finding.excuse:
                finding.status = "ignored"
            elif baseline.covers(baseline_keys(pair), function.metrics, rule):
                finding.status = "baselined"
            elif not absolute and function.before is None and _base_is_in_doubt(sides, path):
                finding.status = "warning"
                finding.message += " (it may be old: the file's earlier version could not be read in full)"
            yield Cited(pair, finding)


def _base_is_in_doubt(sides: Sides, path: str) -> bool:
    """Mending a syntax error brings functions back into view; they are not new."""
    if path in sides.before:
        return sides.before[path].damaged and not sides.after[path].damaged
    return path in sides.unreadable_before


def not_analysed(sides: Sides, paths: Iterable[str]) -> list[Skipped]:
    skipped = []
    for path in paths:
        before, after = sides.before.get(path), sides.after.get(path)
        lost = sides.unreadable_before.get(path)
        if path in sides.unreadable_after:
            skipped.append(sides.unreadable_after[path])
        elif why := _newly_left_out(sides, path):
            skipped.append(now_left_out(why))
        elif after and lost and lost.reason.startswith("cannot be read"):
            skipped.append(Skipped(path, f"its earlier version {lost.reason}"))
        elif (
            after
            and after.damaged
            and after.language not in _OFTEN_DAMAGED
            and not (before and before.damaged)
        ):
            skipped.append(Skipped(path, f"a syntax error at line {after.error_line} may hide a function"))
    return skipped


def unread_finding(item: Skipped) -> Finding:
    mark, message = fingerprint("not-analysed", item.path), f"Not analysed: {item.reason}"
    return Finding("not-analysed", "blocking", item.path, None, 1, message, mark)


def _newly_left_out(sides: Sides, path: str) -> LeftOut | None:
    before, after = sides.before.get(sides.origins.get(path, path)), sides.after.get(path)
    return (
        sides.project.selection.left_out(path, after) if before and after and not before.generated else None
    )


def comment_mistakes(sides: Sides, paths: Iterable[str]) -> list[str]:
    return [
        f"The comment at {path}:{line} has no effect: {why}."
        for path in paths
        for line, why in read_suppressions(sides.after[path]).mistakes
    ]


def _line_to_mark(sides: Sides, function: ChangedFunction) -> int:
    patch = next((patch for patch in sides.patches if patch.new_path == function.path), None)
    if sides.everything or patch is None:
        return function.start_line
    return first_changed_line(patch, sides.after[function.path], function.start_line, function.end_line)


def add_steps(sides: Sides, cited: list[Cited]) -> None:
    """A function that breaks several rules gets its steps with the first."""
    first = {entry.pair.place: entry for entry in reversed(cited) if entry.finding.is_open}
    for pair, finding in sorted(first.values(), key=lambda entry: -entry.pair.function.risk)[
        :_MOST_WITH_STEPS
    ]:
        from faultcast.code.refactoring.steps import steps_for

        function, source = pair.function, sides.new[finding.path]
        near = set(sides.added_lines.get(finding.path, ()))
        if isinstance(source, Source):
            with contextlib.suppress(OSError):
                finding.steps = steps_for(
                    finding.path, source.load(), function.name, function.start_line, near
                )
