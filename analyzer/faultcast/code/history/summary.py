"""The counts that reports show of each function's and file's past."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from faultcast.code.history.attribution import DAY, Integers, Past, Touches, count_distinct, line_owners
from faultcast.code.history.branches import OpenWork
from faultcast.code.history.commits import MAIN_LINE
from faultcast.code.history.ledger import Ledger
from faultcast.code.source.units import SourceFile

_OWN_BRANCH = 1


@dataclass(frozen=True)
class Counts:
    """One value for each owner."""

    commits: Integers
    fixes: Integers
    authors: Integers
    git_branches: Integers
    churn: Integers
    age_days: Integers
    days_since_change: Integers
    fixes_last_year: Integers


def count(past: Past, touches: Touches) -> Counts:
    owner, owners = touches.owner, touches.owners
    days = np.maximum(past.now - past.commits["time"][touches.commit], 0) // DAY
    fix = past.commits["fix"][touches.commit]
    fixed = (fix >= 0) & touches.on_code
    lately = fixed & (days < 365)
    oldest = np.zeros(owners, dtype=np.int64)
    np.maximum.at(oldest, owner, days)
    newest = oldest.copy()
    np.minimum.at(newest, owner, days)
    return Counts(
        commits=np.bincount(owner, minlength=owners),
        fixes=count_distinct(owner[fixed], fix[fixed], owners),
        authors=count_distinct(owner, past.commits["author"][touches.commit], owners),
        git_branches=count_distinct(owner, past.commits["line_of_work"][touches.commit], owners)
        + (0 if touches.open_branches is None else touches.open_branches),
        churn=np.bincount(owner, touches.churn, minlength=owners).astype(np.int64),
        age_days=oldest,
        days_since_change=newest,
        fixes_last_year=count_distinct(owner[lately], fix[lately], owners),
    )


def fixes_by_owner(past: Past, touches: Touches) -> dict[int, list[int]]:
    """The numbers of each owner's fixes, newest first."""
    fix = past.commits["fix"][touches.commit]
    fixed = (fix >= 0) & touches.on_code
    found: dict[int, dict[int, None]] = {}
    for owner, number in zip(touches.owner[fixed][::-1].tolist(), fix[fixed][::-1].tolist(), strict=True):
        found.setdefault(owner, {})[number] = None
    return {owner: list(numbers) for owner, numbers in found.items()}


def mark_own_branch(past: Past, ledger: Ledger, work: OpenWork) -> None:
    """Direct commits on a branch that is not merged yet are that branch's, not the main line's."""
    own, lines = set(work.own_commits), past.commits["line_of_work"]
    for number in np.flatnonzero(lines == MAIN_LINE).tolist() if own else ():
        if ledger.describe(number)[0] in own:
            lines[number] = _OWN_BRANCH


def count_open_branches(work: OpenWork, files: Mapping[str, SourceFile]) -> tuple[Integers, Integers]:
    """How many unmerged branches change each function, and each file."""
    firsts = np.cumsum([0, *(len(source.functions) for source in files.values())])
    numbers = {path: number for number, path in enumerate(files)}
    by_function, by_file = np.zeros(firsts[-1], dtype=np.int64), np.zeros(len(files), dtype=np.int64)
    for branch in work.branches:
        for path, spans in branch.spans.items():
            if path in files:
                owners = np.append(line_owners(files[path]), -1)
                upper, lower = owners[np.minimum(np.array(spans).T, len(owners) - 1)]
                changed = list(set(upper[(upper == lower) & (upper >= 0)].tolist()))
                by_function[firsts[numbers[path]] + np.array(changed, dtype=np.int64)] += 1
                by_file[numbers[path]] += 1
    return by_function, by_file
