"""How much a function or a file has changed, how lately, why, and by whom."""

import numpy as np

from faultcast.code.history.views.activity import count_distinct
from faultcast.code.risk.features import Columns
from faultcast.code.risk.features.dated import HALF_LIVES, DatedRows
from faultcast_models.model import Array

_RECENT_YEARS = 2
_MONTHS = 12
_MECHANICAL_FILES = 50
_NEVER_YEARS = 15.0


def activity_columns(dated: DatedRows) -> Columns:
    """One value for each owner. The commit that wrote it is no change to it, but its lines are churn."""
    later, deliberate, age = ~dated.first, dated.deliberate, dated.age
    focus = 1 / np.sqrt(dated.files)
    counted = {
        "fixes": dated.fix & later,
        "corrections": dated.made_for("correction") & later,
        "changes": later,
        "focused_changes": deliberate * focus,
        "churn": dated.churn * (dated.files <= _MECHANICAL_FILES),
    }
    columns: Columns = {}
    for scale, half_life in HALF_LIVES.items():
        faded = dated.faded(half_life)
        columns |= {f"{name}_{scale}": dated.total(weights * faded) for name, weights in counted.items()}
    lately, recent = dated.faded(HALF_LIVES["lately"]), dated.years_ago < _RECENT_YEARS
    long_term = dated.faded(HALF_LIVES["long_term"])
    month = (dated.years_ago * _MONTHS).astype(np.int64)
    columns |= {
        "feature_changes": dated.total(dated.made_for("feature") * lately),
        "written_by_fix": dated.total(dated.first * dated.fix * long_term),
        "written_with_tests": dated.total(dated.first * dated.tested * long_term),
        "age_months": age * _MONTHS,
        "youth": np.exp2(-age),
        "quiet_months": dated.years_since(later, age) * _MONTHS,
        "months_since_fix": dated.years_since(dated.fix, np.full(dated.owners, _NEVER_YEARS)) * _MONTHS,
        "busy_months": count_distinct(dated.owner[deliberate], month[deliberate], dated.owners),
        "fix_share": dated.total(counted["fixes"] * long_term) / (1 + dated.total(later * long_term)),
        "merged_branches": count_distinct(dated.owner, dated.line_of_work, dated.owners),
        "people": count_distinct(dated.owner, dated.author, dated.owners),
        "recent_people": count_distinct(dated.owner[recent], dated.author[recent], dated.owners),
        "top_author_share": _top_author_share(dated),
    }
    return columns


def settled_months(dated: DatedRows, loc: Array) -> Array:
    """How long most of each function's code has stood: a rewritten function is as new as its rewrite."""
    written = dated.churn - dated.rework
    before = np.cumsum(written) - written
    totals = dated.total(written)
    from_here_on = totals[dated.owner] - (before - before[dated.first][dated.owner])
    enough = from_here_on >= loc[dated.owner] / 2
    # Where even all its commits touched so few lines, the rest is not committed yet.
    return np.where(dated.total(dated.churn) >= loc / 3, dated.years_since(enough, dated.age), 0) * _MONTHS


def _top_author_share(dated: DatedRows) -> Array:
    pairs, commits = np.unique(dated.owner << 32 | dated.author, return_counts=True)
    most = np.zeros(dated.owners)
    np.maximum.at(most, pairs >> 32, commits)
    share: Array = most / np.maximum(np.bincount(dated.owner, minlength=dated.owners), 1)
    return share
