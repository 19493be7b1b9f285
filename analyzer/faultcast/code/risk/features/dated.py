"""The rows of an activity, each with its commit's age and labels."""

from dataclasses import dataclass

import numpy as np

from faultcast.code.history.fixes.rule import SWEEPING_FILES
from faultcast.code.history.replay.history import PURPOSES, Integers
from faultcast.code.history.views.activity import Activity, Rows
from faultcast.dates import DAY
from faultcast_models.model import Array

YEAR = 365.25 * DAY
HALF_LIVES = {"now": 0.25, "lately": 1.0, "long_term": 4.0}
"""In years."""


@dataclass(frozen=True)
class DatedRows:
    """One row for each commit that changed an owner's code, sorted by owner and then oldest first."""

    owners: int
    owner: Integers
    years_ago: Array
    first: Array
    """The commit that wrote the owner."""
    fix: Array
    """True once for each fix, however many commits it took."""
    purpose: Integers
    author: Integers
    line_of_work: Integers
    churn: Integers
    rework: Integers
    files: Integers
    tested: Array

    @classmethod
    def of(cls, activity: Activity, rows: Rows, sizes: Array) -> "DatedRows":
        """An owner with no commit yet counts as written now, in `sizes` lines, as it is about to be."""
        kept = rows.on_code
        unborn = np.flatnonzero(np.bincount(rows.owner[kept], minlength=rows.owners) == 0)
        commit = rows.commit[kept]
        owner = np.concatenate([rows.owner[kept], unborn])
        order = np.argsort(owner, kind="stable")

        def column(known: Array, new: Array | int) -> Array:
            return np.concatenate([known, np.broadcast_to(new, len(unborn))])[order]

        owner, fix = owner[order], column(activity.commits["fix"][commit], -1)
        first = np.diff(owner, prepend=-1) != 0
        return cls(
            owners=rows.owners,
            owner=owner,
            years_ago=column(
                np.maximum(activity.history.steady_now - activity.commits["time"][commit], 0) / YEAR, 0
            ),
            first=first,
            fix=(fix >= 0) & (first | (np.diff(fix, prepend=-1) != 0)),
            purpose=column(activity.commits["purpose"][commit], PURPOSES.index("other")),
            author=column(activity.commits["author"][commit], 0),
            line_of_work=column(activity.commits["line_of_work"][commit], 0),
            churn=column(rows.churn[kept], sizes[unborn].astype(np.int64)),
            rework=column(rows.rework[kept], 0),
            files=column(np.maximum(activity.commits["files"][commit], 1), 3),
            tested=column(activity.commits["tests"][commit] > 0, False),
        )

    def made_for(self, purpose: str) -> Array:
        made: Array = self.purpose == PURPOSES.index(purpose)
        return made

    @property
    def deliberate(self) -> Array:
        """Later changes that were neither upkeep nor part of a sweep through many files."""
        deliberate: Array = ~self.first & ~self.made_for("upkeep") & (self.files <= SWEEPING_FILES)
        return deliberate

    def total(self, weights: Array) -> Array:
        return np.bincount(self.owner, weights, minlength=self.owners)

    def faded(self, half_life: float) -> Array:
        faded: Array = np.exp2(-self.years_ago / half_life)
        return faded

    def years_since(self, chosen: Array, otherwise: Array) -> Array:
        """Since each owner's latest chosen row."""
        years = np.array(otherwise, dtype=np.float64)
        np.minimum.at(years, self.owner[chosen], self.years_ago[chosen])
        return years

    @property
    def age(self) -> Array:
        oldest = np.zeros(self.owners)
        np.maximum.at(oldest, self.owner, self.years_ago)
        return oldest
