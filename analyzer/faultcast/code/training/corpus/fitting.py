"""Fitting the four built-in models that learn from history."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from faultcast.code.risk.features.catalogue import GROUPS, RAISES
from faultcast.code.training.samples import Sample
from faultcast_models.ensemble import EnsembleModel
from faultcast_models.history import HistoryModel
from faultcast_models.logistic import LogisticModel
from faultcast_models.model import Array
from faultcast_models.published import PUBLISHED
from faultcast_models.tangle import level_for
from faultcast_models.training import fit_ensemble, fit_logistic
from faultcast_models.training.history import Examples, Term, fit_history, fit_regression
from faultcast_models.training.regression import FLAGGED_SHARE

Fitted = HistoryModel | LogisticModel | EnsembleModel

_SEVEN = PUBLISHED.features
_CODE_GROUPS = ("size", "branching", "operations", "place")
_ENSEMBLE_ROWS, _ENSEMBLE_EPOCHS = 60_000, 4
"""Seven features need no more."""


def terms(*groups: str) -> list[Term]:
    """The features of the named groups, or of all, each with the range that its sign allows."""
    return [
        Term(name, group, least, np.inf) if sign == RAISES else Term(name, group, -np.inf, 0.0 - least)
        for group in groups or GROUPS
        for name, _, sign, least in GROUPS[group].features
    ]


def _logistic(examples: Examples, seed: int) -> Fitted:
    return fit_logistic(examples.table, examples.fixed, _SEVEN, name="logistic", weights=examples.weights)


def _ensemble(examples: Examples, seed: int) -> Fitted:
    rows = np.random.default_rng(seed).permutation(len(examples.fixed))[:_ENSEMBLE_ROWS]
    return fit_ensemble(
        {name: examples.table[name][rows] for name in _SEVEN},
        examples.fixed[rows],
        _SEVEN,
        name="ensemble",
        groups=examples.repository[rows],
        weights=examples.weights[rows],
        seed=seed,
        epochs=_ENSEMBLE_EPOCHS,
    )


def _code_only(examples: Examples, seed: int) -> Fitted:
    return fit_regression(examples, terms(*_CODE_GROUPS), name="code_only")


def _history(examples: Examples, seed: int) -> Fitted:
    return fit_history(examples, terms(), name="history", seed=seed)


FITTERS: dict[str, Callable[[Examples, int], Fitted]] = {
    "logistic": _logistic,
    "ensemble": _ensemble,
    "code_only": _code_only,
    "history": _history,
}


def with_threshold(model: Fitted, samples: Sequence[Sample]) -> Fitted:
    """Set it so that the median repository has one function in twenty flagged. The floor follows it."""
    by_repository: dict[str, list[Array]] = {}
    for sample in samples:
        cut = np.quantile(model.predict(sample.table), 1 - FLAGGED_SHARE)
        by_repository.setdefault(sample.repository, []).append(cut)
    threshold = np.median([np.median(cuts) for cuts in by_repository.values()])
    model = replace(model, threshold=round(float(threshold), 3))
    return replace(model, floor=level_for(float(threshold))) if isinstance(model, HistoryModel) else model
