"""Nine selectors each pick metrics; five votes keep one."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import binom
from sklearn.ensemble import ExtraTreesClassifier, RandomForestClassifier
from sklearn.feature_selection import RFE, chi2
from sklearn.linear_model import LogisticRegression
from sklearn.neural_network import MLPRegressor
from sklearn.svm import LinearSVC

from faultcast.code.training.study import searches
from faultcast.code.training.study.results import Vote
from faultcast.errors import FaultcastError
from faultcast.progress import Progress, silent
from faultcast_models.model import Array

MAJORITY = 5
_BORUTA_ROUNDS = 14
_VARIANCE_KEPT = 0.95


def _forest(kind: Any, inputs: Array, labels: Array, seed: int, **settings: Any) -> Array:
    forest = kind(**{"n_estimators": 40, "min_samples_leaf": 5, **settings}, random_state=seed)
    importances: Array = forest.fit(inputs, labels).feature_importances_
    return importances


def _above_average(importances: Array) -> Array:
    chosen: Array = importances > importances.mean()
    return chosen


def _best_half(scores: Array) -> Array:
    return np.isin(np.arange(len(scores)), np.argsort(-scores, kind="stable")[: max(len(scores) // 2, 1)])


def boruta(inputs: Array, labels: Array, seed: int) -> Array:
    """Metrics that beat every shuffled copy in a forest, more often than a coin would (Bonferroni, 5%)."""
    random = np.random.default_rng(seed)
    count = inputs.shape[1]
    wins = np.zeros(count)
    for _ in range(_BORUTA_ROUNDS):
        shadowed = np.hstack([inputs, random.permuted(inputs, axis=0)])
        round_seed = int(random.integers(2**31))
        importances = _forest(
            RandomForestClassifier, shadowed, labels, round_seed, n_estimators=20, max_depth=5
        )
        wins += importances[:count] > importances[count:].max()
    confirmed: Array = binom.sf(wins - 1, _BORUTA_ROUNDS, 0.5) < 0.05 / count
    return confirmed


def forest_importance(inputs: Array, labels: Array, seed: int) -> Array:
    return _above_average(_forest(RandomForestClassifier, inputs, labels, seed))


def lightgbm_importance(inputs: Array, labels: Array, seed: int) -> Array:
    try:
        import lightgbm
    except OSError as error:
        raise FaultcastError(
            "LightGBM cannot load its OpenMP library. Install it: `brew install libomp` on macOS, "
            "`apt-get install libgomp1` on Debian."
        ) from error
    settings = {"objective": "binary", "num_leaves": 15, "seed": seed, "num_threads": 1, "verbose": -1}
    booster = lightgbm.train(settings, lightgbm.Dataset(inputs, labels.astype(float)), 60)
    return _above_average(booster.feature_importance("gain"))


def principal_components(inputs: Array, labels: Array, seed: int) -> Array:
    """For each component up to 95% of the variance, the metric not yet chosen that loads most on it."""
    _, sizes, components = np.linalg.svd(inputs, full_matrices=False)
    explained = np.cumsum(sizes**2) / np.sum(sizes**2)
    chosen = np.zeros(inputs.shape[1], dtype=bool)
    for loadings in components[: np.searchsorted(explained, _VARIANCE_KEPT) + 1]:
        chosen[np.where(chosen, -1, np.abs(loadings)).argmax()] = True
    return chosen


def xverse(inputs: Array, labels: Array, seed: int) -> Array:
    """A vote of its own: six rankings each name their best half, and four of them keep a metric."""
    rankings = [
        np.array([_information_value(column, labels) for column in inputs.T]),
        _forest(RandomForestClassifier, inputs, labels, seed + 1),
        _forest(ExtraTreesClassifier, inputs, labels, seed),
        -RFE(LogisticRegression(tol=1e-3), n_features_to_select=1).fit(inputs, labels).ranking_,
        np.nan_to_num(chi2(inputs - inputs.min(axis=0), labels)[0]),
        np.abs(LinearSVC(penalty="l1", C=0.01, tol=1e-2, random_state=seed).fit(inputs, labels).coef_[0]),
    ]
    # The L1 penalty leaves ties at zero, which are no choice.
    chosen: Array = np.sum([_best_half(scores) & (scores != 0) for scores in rankings], axis=0) >= 4
    return chosen


def _information_value(column: Array, labels: Array) -> float:
    bins = np.searchsorted(np.unique(np.quantile(column, np.linspace(0.1, 0.9, 9))), column)
    defective, clean = (np.bincount(bins, rows) + 0.5 for rows in (labels, ~labels))
    defective, clean = defective / defective.sum(), clean / clean.sum()
    return float((defective - clean) @ np.log(defective / clean))


def autoencoder(inputs: Array, labels: Array, seed: int) -> Array:
    """The half of the metrics that best survive a bottleneck a fifth as wide."""
    count = inputs.shape[1]
    sizes = (2 * count, max(count // 5, 1), 2 * count)
    network = MLPRegressor(
        hidden_layer_sizes=sizes, activation="tanh", learning_rate_init=0.01, max_iter=30, random_state=seed
    )
    return _best_half(-np.mean((network.fit(inputs, inputs).predict(inputs) - inputs) ** 2, axis=0))


SELECTORS: dict[str, Callable[[Array, Array, int], Array]] = {
    "Boruta": boruta,
    "Stepwise": searches.stepwise,
    "Exhaustive": searches.exhaustive,
    "Random forest": forest_importance,
    "LightGBM": lightgbm_importance,
    "Genetic": searches.genetic,
    "PCA": principal_components,
    "Xverse": xverse,
    "Autoencoder": autoencoder,
}


def hold_vote(inputs: pd.DataFrame, labels: Array, seed: int, progress: Progress = silent) -> Vote:
    """`inputs` has a standardised column for each metric."""
    ballots = pd.DataFrame(index=inputs.columns)
    for done, (name, select) in enumerate(SELECTORS.items(), 1):
        ballots[name] = select(np.ascontiguousarray(inputs), labels, seed)
        progress("Voting", done, len(SELECTORS))
    counts = ballots.sum(axis=1).sort_values(ascending=False, kind="stable")
    needed = min(MAJORITY, int(counts.max()))
    picks = {name: ballots.index[ballots[name]].tolist() for name in SELECTORS}
    return Vote(
        picks,
        dict(zip(counts.index, counts.tolist(), strict=True)),
        counts.index[counts >= needed].tolist(),
        needed,
    )
