"""How well scores separate defective rows from clean ones."""

import msgspec
import numpy as np

from faultcast.code.training.measures import Order, auc, bootstrap, interval
from faultcast_models.model import Array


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


def lead(labels: Array, scores: Array, baseline: Array, groups: Array) -> Lead:
    """AUC over the baseline's, by a paired bootstrap that draws whole groups."""
    ours, theirs = Order(scores), Order(baseline)
    draws = ((copies * labels, copies * ~labels) for copies in bootstrap(groups))
    low, high = interval(np.array([ours.auc(*draw) - theirs.auc(*draw) for draw in draws])).round(4).tolist()
    return Lead(round(auc(labels, scores) - auc(labels, baseline), 4), low, high)
