"""Splitting rows so that nothing held out has a twin in training."""

import numpy as np

from faultcast_models.model import Array, ForecastError


def duplicate_groups(values: Array) -> Array:
    """One number for each row, equal for equal rows."""
    groups: Array = np.unique(values, axis=0, return_inverse=True)[1].ravel()
    return groups


def assign_folds(labels: Array, groups: Array, folds: int, seed: int = 0) -> Array:
    """Each row's fold. A group stays whole, and every fold gets its share of both classes."""
    members = np.unique(groups, return_inverse=True)[1].ravel()
    positive = np.asarray(labels, dtype=bool)
    counts = np.stack([np.bincount(members, weights=rows) for rows in (~positive, positive)], axis=1)
    if np.count_nonzero(counts, axis=0).min() < folds:
        raise ForecastError(
            f"Splitting into {folds} parts needs at least {folds} distinct defective rows "
            f"and {folds} distinct clean ones. Add more data."
        )
    shares = counts / counts.sum(axis=0)
    order = np.random.default_rng(seed).permutation(len(counts))
    order = order[np.argsort(-counts[order].sum(axis=1), kind="stable")]
    filled = np.zeros((folds, 2))
    fold_of_group = np.empty(len(counts), dtype=int)
    for group in order:
        fold_of_group[group] = fold = (filled @ shares[group]).argmin()
        filled[fold] += shares[group]
    fold_of_row: Array = fold_of_group[members]
    return fold_of_row
