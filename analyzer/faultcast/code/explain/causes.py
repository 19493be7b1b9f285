"""A function's fixes, each with the commits that brought its bug."""

from collections.abc import Collection, Iterable

import numpy as np
from msgspec.structs import asdict

from faultcast.code.history.fixes.wording import named_causes
from faultcast.code.history.git.repository import Repository
from faultcast.code.history.git.revisions import messages
from faultcast.code.history.replay.history import History
from faultcast.code.history.views.activity import Activity
from faultcast.code.history.views.blame import causes
from faultcast.code.history.views.summary import fixes_by_owner
from faultcast.code.results.explanation import Cause, ExplainedFix
from faultcast.code.risk.assessment import describe_fix

_MOST_CAUSES = 3


def explained_fixes(
    repository: Repository, activity: Activity, functions: Iterable[int]
) -> dict[int, list[ExplainedFix]]:
    """Newest first. A fix may span functions, so a cause must have changed this one, or be named."""
    rows, blamed = activity.functions, causes(activity.history)
    all_fixes = fixes_by_owner(activity, rows)
    fixes = {function: all_fixes.get(function, []) for function in functions}
    named = _named(repository, activity.history, {fix for found in fixes.values() for fix in found})

    def explained(fix: int, own: Collection[int]) -> ExplainedFix:
        lines = {commit: count for _, commit, count in blamed[blamed[:, 0] == fix].tolist() if commit in own}
        told = named.get(fix, [])
        ranked = dict.fromkeys([*told, *sorted(lines, key=lambda commit: (-lines[commit], -commit))])
        found = (
            Cause(**asdict(describe_fix(activity, commit)), lines=lines.get(commit, 0), named=commit in told)
            for commit in list(ranked)[:_MOST_CAUSES]
        )
        return ExplainedFix(**asdict(describe_fix(activity, fix)), causes=tuple(found))

    def commits_of(function: int) -> set[int]:
        return set(rows.commit[slice(*np.searchsorted(rows.owner, [function, function + 1]))].tolist())

    return {
        function: [explained(fix, commits_of(function)) for fix in found] for function, found in fixes.items()
    }


def _named(repository: Repository, history: History, fixes: Collection[int]) -> dict[int, list[int]]:
    """For each fix, the earlier commits that its message gives as the cause."""
    if not fixes:
        return {}
    numbers = {commit: number for number, commit in enumerate(history.ids())}
    found = {}
    for commit, message in messages(repository, (history.describe(fix)[0] for fix in fixes)).items():
        if names := tuple(named_causes(message)):
            fix = numbers[commit]
            found[fix] = [n for earlier, n in numbers.items() if n < fix and earlier.startswith(names)]
    return found
