"""Cut sets and importance as results, for fault trees and block diagrams alike."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from faultcast.documents.model_error import ModelError
from faultcast.documents.reading import check_times
from faultcast.errors import LimitError
from faultcast.maths.arrays import Floats
from faultcast.maths.logic import cut_sets, probability
from faultcast.maths.logic.diagram import Diagram
from faultcast.systems.tree.result import CutSet, Importance

USUAL_CUT_SETS = 10_000
MAX_CUT_SETS = 1_000_000
MAX_VALUES = 5_000_000
"""Events or blocks, times the number of times."""


def as_times(times: object, parts: int) -> Floats:
    checked = check_times(times)
    if not checked:
        raise ModelError("there are no times to report. Give at least one.", "times")
    if parts * len(checked) > MAX_VALUES:
        raise LimitError(
            f"{parts:,} parts at {len(checked):,} times are past the limit of {MAX_VALUES:,} values. "
            "Ask for fewer times."
        )
    return np.array(checked)


def likeliest_cut_sets(
    family: Diagram,
    names: Sequence[str],
    chances: Floats,
    latest: int,
    most: int,
    together: Callable[[list[int]], Floats],
) -> list[CutSet]:
    """`chances` has a row for each name and a column for each time; column `latest` ranks the sets."""
    most = max(0, min(most, MAX_CUT_SETS, MAX_VALUES // chances.shape[1]))
    found = [
        CutSet(sorted(names[member] for member in members), together(members).tolist())
        for members in cut_sets.likeliest(family, chances[:, latest].tolist(), most)
    ]
    return sorted(found, key=lambda one: (-_tied(one.probability[latest]), len(one.members), one.members))


def ranked_importance(
    names: Sequence[str], chances: Floats, measures: Sequence[probability.ImportanceMeasures]
) -> list[Importance]:
    rows = [
        Importance(
            name, chance, birnbaum, criticality, *(worth if worth < math.inf else None for worth in worths)
        )
        for name, chance, (birnbaum, criticality, *worths) in zip(
            names, chances.tolist(), measures, strict=True
        )
    ]
    return sorted(rows, key=lambda row: (-_tied(row.criticality), -_tied(row.birnbaum)))


def _tied(value: float) -> float:
    """Rounded, so that noise in the last digits does not decide the order of equals."""
    return float(f"{value:.11e}")
