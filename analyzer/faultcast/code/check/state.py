"""The whole state of a project after a change.

GitHub's code scanning and GitLab's Code Quality take each report for all that is wrong, and find what is new
or mended by comparing two. A report of one change alone would close every other alert.
"""

from typing import NamedTuple

from faultcast.code.check.baseline import Baseline
from faultcast.code.check.comparison import Comparison
from faultcast.code.check.findings import function_findings, not_analysed, unread_finding
from faultcast.code.check.scope import CheckScope
from faultcast.code.check.scored import read_change
from faultcast.code.check.sides import Sides
from faultcast.code.results.check import Finding


class WholeState(NamedTuple):
    standing: list[Finding] | None = None
    main_line: bool = False


def read_state(
    sides: Sides,
    comparison: Comparison,
    scope: CheckScope,
    model: str | None,
    baseline: Baseline,
    *,
    main_line: bool,
) -> WholeState:
    """A branch is scored with its base's history, as the base was: untouched code keeps its flags."""
    base = comparison.head if main_line and comparison.head else sides.base
    every = Sides(
        sides.project, Comparison("all", (base,), comparison.head), base, sides.cache, sides.progress
    )
    paths = [path for path in every.paths if path in scope]
    if not paths:
        return WholeState([], main_line)
    cited = function_findings(read_change(every, paths, model, whole=False), baseline)
    ranked = sorted(cited, key=lambda entry: -entry.pair.function.risk)
    standing = [finding for _, finding in ranked if finding.is_open]
    standing += map(unread_finding, not_analysed(every, paths))
    for finding in standing:
        finding.status = "warning"
    return WholeState(standing, main_line)
