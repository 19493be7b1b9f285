"""The two orders in which a table can be split and balanced."""

from dataclasses import dataclass

import numpy as np

from faultcast.code.training.from_table.dataset import Dataset
from faultcast.code.training.from_table.evaluation import fold_count
from faultcast_models.model import Array
from faultcast_models.training.splits import assign_folds

_PARTS = 4
"""One of them is the test set."""


@dataclass(frozen=True, eq=False)
class Split:
    """Indices of the dataset's rows."""

    voters: Array
    """The rows that the vote and the scaling may see."""
    training: Array
    """Balanced, so with repeats."""
    groups: Array
    """For each of `training`, what must stay together in a grid search or a stack."""
    test: Array


def split_first(data: Dataset, seed: int) -> Split:
    """Set the test rows aside with their duplicates, then balance the rest."""
    unseen = assign_folds(data.labels, data.groups, fold_count(data, _PARTS), seed) == 0
    seen = np.flatnonzero(~unseen)
    training = _oversample(seen, data.labels, seed)
    return Split(seen, training, data.tuning_groups(training), np.flatnonzero(unseen))


def oversample_first(data: Dataset, seed: int) -> Split:
    """The published order, which leaks: copies of one row land on both sides, and the vote sees every row."""
    everything = np.arange(len(data.labels))
    rows = _oversample(everything, data.labels, seed)
    unseen = assign_folds(data.labels[rows], np.arange(len(rows)), _PARTS, seed) == 0
    return Split(everything, rows[~unseen], np.flatnonzero(~unseen), rows[unseen])


def _oversample(rows: Array, labels: Array, seed: int) -> Array:
    """Repeat random rows of the rarer class until both are as common."""
    rare, common = sorted((rows[labels[rows]], rows[~labels[rows]]), key=len)
    return np.concatenate([rows, np.random.default_rng(seed).choice(rare, len(common) - len(rare))])
