"""The six classical classifiers, each tuned by a grid search within the training rows."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from sklearn.ensemble import AdaBoostClassifier, HistGradientBoostingClassifier, RandomForestClassifier
from sklearn.model_selection import ParameterGrid
from sklearn.neighbors import KNeighborsClassifier
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from faultcast.code.training.measures import auc
from faultcast_models.model import Array

SVM_ROWS = 4000
"""An SVM's cost grows with the square of its rows, so it learns from a sample."""
_ENOUGH_VALIDATION_ROWS = 3000


class Classifier(NamedTuple):
    build: Callable[[], Any]
    grid: dict[str, list[Any]]


CLASSIFIERS = {
    "Random forest": Classifier(lambda: RandomForestClassifier(60), {"min_samples_leaf": [1, 10, 50]}),
    "SVM": Classifier(SVC, {"C": [0.3, 3.0], "gamma": [0.03, 0.3]}),
    "k-NN": Classifier(lambda: KNeighborsClassifier(weights="distance"), {"n_neighbors": [3, 25, 125]}),
    "Decision tree": Classifier(
        DecisionTreeClassifier, {"max_depth": [3, 6, None], "min_samples_leaf": [1, 25]}
    ),
    "AdaBoost": Classifier(AdaBoostClassifier, {"learning_rate": [0.3, 1.0]}),
    "Gradient boosting": Classifier(
        lambda: HistGradientBoostingClassifier(early_stopping=False),
        {"max_depth": [2, 6], "learning_rate": [0.05, 0.2]},
    ),
}


def search_grid(name: str, inputs: Array, labels: Array, folds: Array, seed: int) -> dict[str, Any]:
    """The settings with the best mean AUC over the folds; a large table needs only the first fold."""
    enough = np.searchsorted(np.bincount(folds).cumsum(), _ENOUGH_VALIDATION_ROWS) + 1
    held_out = [folds == fold for fold in np.unique(folds)[:enough]]

    def quality(settings: dict[str, Any]) -> float:
        return sum(
            auc(labels[rows], classify(name, settings, inputs[~rows], labels[~rows], inputs[rows], seed)[0])
            for rows in held_out
        )

    best: dict[str, Any] = max(ParameterGrid(CLASSIFIERS[name].grid), key=quality)
    return best


def classify(
    name: str, settings: dict[str, Any], inputs: Array, labels: Array, unseen: Array, seed: int
) -> tuple[Array, Array]:
    """Fit, then give each row of `unseen` a score and a verdict."""
    model = CLASSIFIERS[name].build().set_params(**settings)
    if isinstance(model, KNeighborsClassifier):
        model.set_params(n_neighbors=min(model.n_neighbors, len(labels)))
    else:
        model.set_params(random_state=seed)
    if isinstance(model, SVC):
        sample = np.random.default_rng(seed).permutation(len(labels))[:SVM_ROWS]
        margins = model.fit(inputs[sample], labels[sample]).decision_function(unseen)
        return margins, margins > 0
    chances = model.fit(inputs, labels).predict_proba(unseen)[:, 1]
    return chances, chances > 0.5
