"""How much a function or a file has changed, how lately, why, and by whom."""

import numpy as np

from faultcast.code.history.attribution import count_distinct
from faultcast.code.risk.features import Columns
from faultcast.code.risk.features.events import HALF_LIVES, Events
from faultcast_models.model import Array

_RECENT_YEARS = 2
_MONTHS = 12
_MECHANICAL_FILES = 50
_NEVER_YEARS = 15.0


def activity(events: Events) -> Columns:
    """One value for each owner. The commit that wrote it is no change to it, but its lines are churn."""
    later, deliberate, age = ~events.first, events.deliberate, events.age
    focus = 1 / np.sqrt(events.files)
    counted = {
        "fixes": events.fix & later,
        "corrections": events.made_for("correction") & later,
        "changes": later,
        "focused_changes": deliberate * focus,
        "churn": events.churn * (events.files <= _MECHANICAL_FILES),
    }
    columns: Columns = {}
    for scale, half_life in HALF_LIVES.items():
        faded = events.faded(half_life)
        columns |= {f"{name}_{scale}": events.total(weights * faded) for name, weights in counted.items()}
    lately, recent = events.faded(HALF_LIVES["lately"]), events.years_ago < _RECENT_YEARS
    long_term = events.faded(HALF_LIVES["long_term"])
    month = (events.years_ago * _MONTHS).astype(np.int64)
    columns |= {
        "feature_changes": events.total(events.made_for("feature") * lately),
        "written_by_fix": events.total(events.first * events.fix * long_term),
        "written_with_tests": events.total(events.first * events.tested * long_term),
        "age_months": age * _MONTHS,
        "youth": np.exp2(-age),
        "quiet_months": events.years_since(later, age) * _MONTHS,
        "months_since_fix": events.years_since(events.fix, np.full(events.owners, _NEVER_YEARS)) * _MONTHS,
        "busy_months": count_distinct(events.owner[deliberate], month[deliberate], events.owners),
        "fix_share": events.total(counted["fixes"] * long_term) / (1 + events.total(later * long_term)),
        "merged_branches": count_distinct(events.owner, events.line_of_work, events.owners),
        "people": count_distinct(events.owner, events.author, events.owners),
        "recent_people": count_distinct(events.owner[recent], events.author[recent], events.owners),
        "top_author_share": _top_author_share(events),
    }
    return columns


def settled_months(events: Events, loc: Array) -> Array:
    """How long most of each function's code has stood: a rewritten function is as new as its rewrite."""
    written = events.churn - events.rework
    before = np.cumsum(written) - written
    totals = events.total(written)
    from_here_on = totals[events.owner] - (before - before[events.first][events.owner])
    enough = from_here_on >= loc[events.owner] / 2
    # Where even all its commits touched so few lines, the rest is not committed yet.
    return (
        np.where(events.total(events.churn) >= loc / 3, events.years_since(enough, events.age), 0) * _MONTHS
    )


def _top_author_share(events: Events) -> Array:
    pairs, commits = np.unique(events.owner << 32 | events.author, return_counts=True)
    most = np.zeros(events.owners)
    np.maximum.at(most, pairs >> 32, commits)
    share: Array = most / np.maximum(np.bincount(events.owner, minlength=events.owners), 1)
    return share
