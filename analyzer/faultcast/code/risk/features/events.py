"""Changes to functions or files, described for counting."""

from dataclasses import dataclass

import numpy as np

from faultcast.code.history.attribution import DAY, Integers, Past, Touches
from faultcast.code.history.fixes import SWEEPING_FILES
from faultcast.code.history.ledger import PURPOSES
from faultcast_models.model import Array

YEAR = 365.25 * DAY
HALF_LIVES = {"now": 0.25, "lately": 1.0, "long_term": 4.0}
"""In years."""


@dataclass(frozen=True)
class Events:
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
    def of(cls, past: Past, touches: Touches, sizes: Array) -> "Events":
        """An owner with no commit yet counts as written now, in `sizes` lines, as it is about to be."""
        kept = touches.on_code
        unborn = np.flatnonzero(np.bincount(touches.owner[kept], minlength=touches.owners) == 0)
        commit = touches.commit[kept]
        owner = np.concatenate([touches.owner[kept], unborn])
        order = np.argsort(owner, kind="stable")

        def column(known: Array, new: Array | int) -> Array:
            return np.concatenate([known, np.broadcast_to(new, len(unborn))])[order]

        owner, fix = owner[order], column(past.commits["fix"][commit], -1)
        first = np.diff(owner, prepend=-1) != 0
        return cls(
            owners=touches.owners,
            owner=owner,
            years_ago=column(np.maximum(past.now - past.commits["time"][commit], 0) / YEAR, 0),
            first=first,
            fix=(fix >= 0) & (first | (np.diff(fix, prepend=-1) != 0)),
            purpose=column(past.commits["purpose"][commit], PURPOSES.index("other")),
            author=column(past.commits["author"][commit], 0),
            line_of_work=column(past.commits["line_of_work"][commit], 0),
            churn=column(touches.churn[kept], sizes[unborn].astype(np.int64)),
            rework=column(touches.rework[kept], 0),
            files=column(np.maximum(past.commits["files"][commit], 1), 3),
            tested=column(past.commits["tests"][commit] > 0, False),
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
        """Since each owner's latest chosen event."""
        years = np.array(otherwise, dtype=np.float64)
        np.minimum.at(years, self.owner[chosen], self.years_ago[chosen])
        return years

    @property
    def age(self) -> Array:
        oldest = np.zeros(self.owners)
        np.maximum.at(oldest, self.owner, self.years_ago)
        return oldest
