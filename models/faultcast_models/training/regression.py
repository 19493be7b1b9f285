"""Fitting logistic regressions."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize

from faultcast_models.logistic import LogisticModel
from faultcast_models.model import Array, ForecastError, Table, matrix, sigmoid, squash

FLAGGED_SHARE = 0.05
_RIDGE = 1.0


def fit_logistic(
    table: Table,
    labels: Array,
    features: Sequence[str],
    *,
    name: str,
    weights: Array | None = None,
    monotone: bool = False,
) -> LogisticModel:
    """Regress on log(1 + x). With `monotone`, more of a feature never lowers the probability.

    `weights` say how much each row counts. The probabilities are calibrated to the weighted rows, so do not
    balance the classes with them. The threshold flags one in twenty of these rows.
    """
    values = matrix(table, features)
    logs = squash(values)
    coefficients, intercept = regress(logs, labels, weights, monotone=monotone)
    return LogisticModel(
        name=name,
        features=tuple(features),
        threshold=flagging_threshold(sigmoid(logs @ coefficients + intercept)),
        intercept=intercept,
        coefficients=coefficients,
        typical=np.median(values, axis=0),
    )


def regress(
    inputs: Array, labels: Array, weights: Array | None = None, *, monotone: bool = False
) -> tuple[Array, float]:
    """Coefficients and intercept, by maximum likelihood with a light ridge on the standardised inputs."""
    targets = np.asarray(labels, dtype=np.float64)
    if not 0 < targets.sum() < len(targets):
        raise ForecastError("Training needs both defective and clean rows.")
    shares = np.full(len(targets), 1 / len(targets)) if weights is None else weights / np.sum(weights)
    mean, spread = inputs.mean(axis=0), inputs.std(axis=0)
    spread[spread < 1e-12] = 1
    design = np.column_stack([(inputs - mean) / spread, np.ones(len(inputs))])
    ridge = np.append(np.full(inputs.shape[1], _RIDGE / len(targets)), 0)

    def loss_and_gradient(theta: Array) -> tuple[float, Array]:
        log_odds = design @ theta
        loss = shares @ (np.logaddexp(0, log_odds) - targets * log_odds) + ridge @ theta**2 / 2
        return loss, (shares * (sigmoid(log_odds) - targets)) @ design + ridge * theta

    theta = minimize(
        loss_and_gradient,
        np.zeros(design.shape[1]),
        jac=True,
        method="L-BFGS-B",
        bounds=[(0 if monotone else None, None)] * inputs.shape[1] + [(None, None)],
        options={"ftol": 1e-14, "gtol": 1e-9, "maxiter": 2000},
    ).x
    coefficients = theta[:-1] / spread
    # The last digits depend on the processor's order of summing.
    return coefficients.round(6), round(float(theta[-1] - coefficients @ mean), 6)


def flagging_threshold(chances: Array) -> float:
    """The probability that one in twenty of `chances` exceeds."""
    return round(float(np.quantile(chances, 1 - FLAGGED_SHARE)), 4)
