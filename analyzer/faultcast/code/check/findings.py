"""Broken rules as findings: where to point, and whether the team has already accepted them."""

import contextlib
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from faultcast.code.check.baseline import Baseline, Key
from faultcast.code.check.change import Change
from faultcast.code.check.pairs import Pair
from faultcast.code.check.rules import broken_rules
from faultcast.code.check.sides import Sides
from faultcast.code.check.suppressions import read_suppressions
from faultcast.code.results.check import Finding, fingerprint
from faultcast.code.source.batch import Source
from faultcast.code.source.units import Skipped

_OFTEN_DAMAGED = ("c", "cpp")


class Cited(NamedTuple):
    pair: Pair
    finding: Finding


def baseline_keys(pair: Pair) -> list[Key]:
    """A function's entry follows it through a rename or a move."""
    function, before = pair.function, pair.function.before
    return [(function.path, function.name), *([(before.path, before.name)] if before else [])]


def function_findings(change: Change, baseline: Baseline) -> Iterator[Cited]:
    sides, absolute = change.sides, change.sides.everything
    limits, lines = sides.project.settings.check, _ChangedLines(sides)
    excuses = {path: read_suppressions(file).reasons for path, file in sides.after.items() if file.directives}
    namesakes: Counter[Key] = Counter()
    for pair in change.pairs:
        function, (path, index) = pair.function, pair.place
        namesakes[path, function.name] += 1
        if function.change == "unchanged" and not absolute:
            continue
        for rule, message in broken_rules(function, change.threshold, limits, absolute=absolute):
            finding = Finding(
                rule,
                "blocking",
                path,
                function.name,
                function.start_line if absolute else lines.first_in(pair),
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


def comment_mistakes(sides: Sides, paths: Iterable[str]) -> list[str]:
    return [
        f"The comment at {path}:{line} has no effect: {why}."
        for path in paths
        for line, why in read_suppressions(sides.after[path]).mistakes
    ]


class _ChangedLines:
    """GitHub shows an alert in a pull request only if its line is in the diff."""

    def __init__(self, sides: Sides) -> None:
        self._sides = sides
        self._texts: dict[str, list[bytes]] = {}

    def first_in(self, pair: Pair) -> int:
        function = pair.function
        old = self._sides.old.get(function.path) or self._sides.old.get((pair.origin or ("", 0))[0])
        earlier = self._lines(old)
        own = self._lines(self._sides.new[function.path])[function.start_line - 1 : function.end_line]
        known = set(earlier)
        for number, line in enumerate(own, function.start_line):
            if line not in known and line.strip():
                return number
        # Every added line has a twin somewhere in the file: take the first place where the two differ.
        if pair.origin and function.change == "edited" and old and old.path == pair.origin[0]:
            start = self._sides.before[old.path].functions[pair.origin[1]].start_line
            pairs = enumerate(zip(own, earlier[start - 1 :], strict=False), function.start_line)
            return next((number for number, (now, then) in pairs if now != then), function.end_line)
        return function.start_line

    def _lines(self, source: Source | Skipped | None) -> list[bytes]:
        from faultcast.code.source.decoding import Unreadable, to_utf8

        if not isinstance(source, Source):
            return []
        if source.key not in self._texts:
            self._texts[source.key] = []
            with contextlib.suppress(OSError, Unreadable):
                self._texts[source.key] = to_utf8(source.load()).split(b"\n")
        return self._texts[source.key]
