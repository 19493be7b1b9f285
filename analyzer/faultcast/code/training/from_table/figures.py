"""How well scores separate defective rows from clean ones."""

import msgspec
import numpy as np

from faultcast_models.model import Array

_RESAMPLES = 400


class Lead(msgspec.Struct, frozen=True):
    """A difference in AUC, with its 95% interval."""

    value: float
    low: float
    high: float


class Confusion(msgspec.Struct, frozen=True):
    true_negatives: int
    false_positives: int
    false_negatives: int
    true_positives: int


class Figures(msgspec.Struct, frozen=True):
    accuracy: float
    balanced_accuracy: float
    precision: float
    recall: float
    f1: float
    auc: float
    confusion: Confusion


def figures(labels: Array, scores: Array, flagged: Array) -> Figures:
    clean, false_alarms, missed, found = np.bincount(2 * labels + flagged, minlength=4).tolist()
    recall = found / (found + missed)
    return Figures(
        accuracy=round((clean + found) / len(labels), 4),
        balanced_accuracy=round((recall + clean / (clean + false_alarms)) / 2, 4),
        precision=round(found / max(found + false_alarms, 1), 4),
        recall=round(recall, 4),
        f1=round(2 * found / (2 * found + false_alarms + missed), 4),
        auc=round(auc(labels, scores), 4),
        confusion=Confusion(clean, false_alarms, missed, found),
    )


def auc(labels: Array, scores: Array) -> float:
    """The chance that a defective row outscores a clean one; a tie counts half."""
    return _weighted_auc(labels, _levels(scores), np.ones(len(labels)))


def lead(labels: Array, scores: Array, baseline: Array, groups: Array) -> Lead:
    """AUC over the baseline's, by a paired bootstrap that draws whole groups."""
    ours, theirs, members = _levels(scores), _levels(baseline), _levels(groups)
    count = members.max() + 1
    random = np.random.default_rng(0)
    leads = []
    for _ in range(_RESAMPLES):
        weights = np.bincount(random.integers(count, size=count), minlength=count)[members]
        leads.append(_weighted_auc(labels, ours, weights) - _weighted_auc(labels, theirs, weights))
    low, high = np.nanquantile(leads, [0.025, 0.975]).round(4).tolist()
    return Lead(round(auc(labels, scores) - auc(labels, baseline), 4), low, high)


def _levels(values: Array) -> Array:
    return np.unique(values, return_inverse=True)[1]


def _weighted_auc(labels: Array, levels: Array, weights: Array) -> float:
    defective = np.bincount(levels, weights * labels)
    clean = np.bincount(levels, weights * ~labels)
    pairs = defective.sum() * clean.sum()
    return float(defective @ (clean.cumsum() - clean / 2) / pairs) if pairs else float("nan")
