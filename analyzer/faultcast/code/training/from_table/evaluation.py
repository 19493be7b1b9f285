"""Held-out figures for models fitted to a table, beside the simplest ranking."""

from collections.abc import Callable

import msgspec
import numpy as np

from faultcast.code.training.from_table.dataset import Dataset
from faultcast.code.training.from_table.figures import Figures, Lead, figures, lead
from faultcast.code.training.measures import auc
from faultcast.errors import FaultcastError
from faultcast.progress import Progress
from faultcast_models import Model
from faultcast_models.ensemble import EnsembleModel
from faultcast_models.layers import NETWORKS
from faultcast_models.model import Array, sigmoid
from faultcast_models.training import fit_logistic
from faultcast_models.training.splits import assign_folds

_MOST_FOLDS = 5

Fit = Callable[[Array], list[Model]]
"""Trains on the rows of a mask."""


class HeldOut(msgspec.Struct, frozen=True):
    name: str
    figures: Figures
    """A row counts as flagged when its probability exceeds the share of defective rows."""
    brier: float
    over_baseline: Lead | None
    projects: dict[str, float | None]
    """The AUC on each file when trained on the others; null for a file with one class only."""


def baseline_feature(data: Dataset, rows: Array) -> str:
    """loc or, in a table without it, the single column that ranks `rows` best."""
    if "loc" in data.features:
        return "loc"
    table = data.table(rows)
    return max(table, key=lambda name: abs(auc(data.labels[rows], table[name]) - 0.5))


def fold_count(data: Dataset, most: int = _MOST_FOLDS) -> int:
    """As many folds as can each hold both classes without splitting a group."""
    available = data.groups_of_each_class()
    if available < 2:
        column = data.summary.grouped_by
        what, remedy = (f"values of {column!r}", "Use a finer --group") if column else ("rows", "Add rows")
        raise FaultcastError(
            f"To hold some rows out, the defective and the clean rows each need at least two "
            f"distinct {what}, and one class has only one. {remedy}."
        )
    return min(available, most)


def evaluate(data: Dataset, fit: Fit, *, seed: int, progress: Progress) -> list[HeldOut]:
    """Grouped cross-validation, and for several files leave-one-project-out. The baseline comes first."""
    single = baseline_feature(data, np.ones(len(data.labels), dtype=bool))

    def predictions(seen: Array, unseen: Array) -> dict[str, Array]:
        baseline = fit_logistic(data.table(seen), data.labels[seen], [single], name=f"{single} alone")
        table = data.table(unseen)
        chances = {}
        for model in (baseline, *fit(seen)):
            chances[model.name] = model.predict(table)
            if isinstance(model, EnsembleModel):
                for network, log_odds in zip(NETWORKS, model.members(table).T, strict=True):
                    chances[f"{model.name}: {network.upper()}"] = sigmoid(log_odds)
        return chances

    folds = fold_count(data)
    fold_of_row = assign_folds(data.labels, data.groups, folds, seed)
    pooled: dict[str, Array] = {}
    for fold in range(folds):
        progress("Cross-validating", fold, folds)
        unseen = fold_of_row == fold
        for name, chances in predictions(~unseen, unseen).items():
            pooled.setdefault(name, np.empty(len(unseen)))[unseen] = chances
    progress("Cross-validating", folds, folds)

    files = data.summary.files if len(data.summary.files) > 1 else []
    projects: dict[str, dict[str, float | None]] = {name: dict.fromkeys(files) for name in pooled}
    for index, file in enumerate(files):
        unseen = data.projects == index
        # Projects share code, and short functions share metrics: a held-out row's twins stay out too.
        seen = ~np.isin(data.groups, data.groups[unseen])
        if data.groups_of_each_class(unseen) and data.groups_of_each_class(seen) >= folds - 1:
            for name, chances in predictions(seen, unseen).items():
                projects[name][file] = round(auc(data.labels[unseen], chances), 4)
        progress("Leaving out each project", index + 1, len(files))

    baseline = next(iter(pooled.values()))
    return [
        HeldOut(
            name,
            figures(data.labels, chances, chances > data.labels.mean()),
            round(float(np.mean((chances - data.labels) ** 2)), 4),
            None if chances is baseline else lead(data.labels, chances, baseline, data.groups),
            projects[name],
        )
        for name, chances in pooled.items()
    ]
