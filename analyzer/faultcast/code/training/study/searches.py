"""Selectors that search among subsets of the metrics. Each takes standardised columns and returns a mask."""

import functools

import numpy as np

from faultcast.code.training.measures import auc
from faultcast_models.model import Array
from faultcast_models.training.regression import regress

EXHAUSTIVE_COLUMNS = 22
_POPULATION = 30
_GENERATIONS = 25
_PRICE_OF_A_METRIC = 0.001
_NO_NEW_VARIANCE = 1e-9


def stepwise(inputs: Array, labels: Array, seed: int) -> Array:
    """Add or drop one metric at a time while the logistic regression's BIC falls."""

    @functools.cache
    def bic(chosen: frozenset[int]) -> float:
        columns = inputs[:, sorted(chosen)]
        coefficients, intercept = regress(columns, labels)
        log_odds = columns @ coefficients + intercept
        return float(
            2 * np.sum(np.logaddexp(0, log_odds) - labels * log_odds) + len(chosen) * np.log(len(labels))
        )

    chosen: frozenset[int] = frozenset()
    while True:
        best = min((chosen ^ {column} for column in range(inputs.shape[1])), key=bic)
        if bic(best) >= bic(chosen):
            return np.isin(np.arange(inputs.shape[1]), list(chosen))
        chosen = best


def exhaustive(inputs: Array, labels: Array, seed: int) -> Array:
    """The subset whose least-squares fit has the lowest BIC, among all subsets of the 22 most correlated."""
    centred = labels - labels.mean()
    candidates = np.argsort(-np.abs(centred @ inputs), kind="stable")[:EXHAUSTIVE_COLUMNS]
    residuals = residuals_of_all_subsets(inputs[:, candidates], centred)
    sizes = np.zeros(1, dtype=np.uint8)
    for _ in candidates:
        sizes = np.concatenate([sizes, sizes + 1])
    bic = len(labels) * np.log(np.maximum(residuals, _NO_NEW_VARIANCE)) + sizes * np.log(len(labels))
    best = int(bic.argmin())
    return np.isin(
        np.arange(inputs.shape[1]), [column for bit, column in enumerate(candidates) if best >> bit & 1]
    )


def residuals_of_all_subsets(inputs: Array, target: Array) -> Array:
    """The mean squared residual for every subset of centred columns; bit j of the index says if j is in.

    Each step doubles a stack of covariance matrices: one copy ignores the next column, the other
    regresses it out (a Schur complement). The matrices shrink as the stack grows, so the work is O(2ⁿ).
    """
    joined = np.column_stack([inputs, target])
    stack: Array = (joined.T @ joined / len(target))[None]
    for _ in range(inputs.shape[1]):
        variance, shared, rest = stack[:, :1, :1], stack[:, 1:, :1], stack[:, 1:, 1:]
        explained = (
            shared * shared.transpose(0, 2, 1) / np.where(variance > _NO_NEW_VARIANCE, variance, np.inf)
        )
        stack = np.concatenate([rest, rest - explained])
    return stack[:, 0, 0]


def genetic(inputs: Array, labels: Array, seed: int) -> Array:
    """Breed subsets for the AUC of a linear discriminant, fitted on each half and tried on the other."""
    random = np.random.default_rng(seed)
    order = random.permutation(len(labels))
    order = order[np.argsort(labels[order], kind="stable")]
    halves = [(inputs[rows] - inputs[rows].mean(axis=0), labels[rows]) for rows in (order[::2], order[1::2])]
    count = inputs.shape[1]
    moments = [(half.T @ half + np.eye(count), half.T @ targets) for half, targets in halves]

    @functools.cache
    def fitness(genes: bytes) -> float:
        mask = np.frombuffer(genes, dtype=bool)
        aucs = [
            auc(targets, half[:, mask] @ np.linalg.solve(gram[np.ix_(mask, mask)], cross[mask]))
            for (gram, cross), (half, targets) in zip(moments, halves[::-1], strict=True)
        ]
        return float(np.mean(aucs) - _PRICE_OF_A_METRIC * mask.sum())

    population = random.random((_POPULATION, count)) < 0.5
    for _ in range(_GENERATIONS):
        ranked = np.array(sorted(population, key=lambda genes: -fitness(genes.tobytes())))
        fittest: Array = ranked[0]
        # The population is ranked, so a tournament's winner is its lowest index.
        mothers, fathers = ranked[random.integers(_POPULATION, size=(2, _POPULATION, 3)).min(axis=2)]
        population = np.where(random.random(mothers.shape) < 0.5, mothers, fathers)
        population ^= random.random(population.shape) < 1 / count
        population[0] = fittest
    return fittest
