"""The counts that reports show of each function's and file's history."""

from dataclasses import dataclass

import numpy as np

from faultcast.code.history.replay.history import Integers
from faultcast.code.history.views.activity import Activity, Rows, count_distinct
from faultcast.dates import DAY


@dataclass(frozen=True)
class OwnerCounts:
    """One value for each owner."""

    commits: Integers
    fixes: Integers
    authors: Integers
    git_branches: Integers
    churn: Integers
    age_days: Integers
    days_since_change: Integers
    fixes_last_year: Integers


def count(activity: Activity, rows: Rows) -> OwnerCounts:
    owner, owners = rows.owner, rows.owners
    days = np.maximum(activity.now - activity.commits["time"][rows.commit], 0) // DAY
    fix = activity.commits["fix"][rows.commit]
    fixed = (fix >= 0) & rows.on_code
    lately = fixed & (days < 365)
    oldest = np.zeros(owners, dtype=np.int64)
    np.maximum.at(oldest, owner, days)
    newest = oldest.copy()
    np.minimum.at(newest, owner, days)
    return OwnerCounts(
        commits=np.bincount(owner, minlength=owners),
        fixes=count_distinct(owner[fixed], fix[fixed], owners),
        authors=count_distinct(owner, activity.commits["author"][rows.commit], owners),
        git_branches=count_distinct(owner, activity.commits["line_of_work"][rows.commit], owners)
        + (0 if rows.open_branches is None else rows.open_branches),
        churn=np.bincount(owner, rows.churn, minlength=owners).astype(np.int64),
        age_days=oldest,
        days_since_change=newest,
        fixes_last_year=count_distinct(owner[lately], fix[lately], owners),
    )


def fixes_by_owner(activity: Activity, rows: Rows) -> dict[int, list[int]]:
    """The numbers of each owner's fixes, newest first."""
    fix = activity.commits["fix"][rows.commit]
    fixed = (fix >= 0) & rows.on_code
    found: dict[int, dict[int, None]] = {}
    for owner, number in zip(rows.owner[fixed][::-1].tolist(), fix[fixed][::-1].tolist(), strict=True):
        found.setdefault(owner, {})[number] = None
    return {owner: list(numbers) for owner, numbers in found.items()}
