"""Simulated test campaigns, and each model's likelihood written out plainly."""

import numpy as np
from scipy.special import gammaln

END = 100.0
TRUTH = {
    "jelinski-moranda": {"N": 2000, "phi": 0.02},
    "goel-okumoto": {"a": 2000, "b": 0.02},
    "musa-okumoto": {"lambda0": 200, "theta": 0.002},
    "s-shaped": {"a": 2000, "b": 0.05},
}
MEAN = {
    "jelinski-moranda": lambda t, n, phi: n * (1 - np.exp(-phi * t)),
    "goel-okumoto": lambda t, a, b: a * (1 - np.exp(-b * t)),
    "musa-okumoto": lambda t, first, theta: np.log(1 + first * theta * t) / theta,
    "s-shaped": lambda t, a, b: a * (1 - (1 + b * t) * np.exp(-b * t)),
}
RATE = {
    "goel-okumoto": lambda t, a, b: a * b * np.exp(-b * t),
    "musa-okumoto": lambda t, first, theta: first / (1 + first * theta * t),
    "s-shaped": lambda t, a, b: a * b * b * t * np.exp(-b * t),
}


def simulate(model, seed, scale=1.0):
    """Failure times up to END. `scale` multiplies the number of failures."""
    random = np.random.default_rng(seed)
    size, speed = TRUTH[model].values()
    if model == "jelinski-moranda":
        times = random.exponential(1 / speed, round(size * scale))
    else:
        grid = np.linspace(0, END, 100_001)
        mean = scale * MEAN[model](grid, size, speed)
        times = np.interp(random.uniform(0, mean[-1], random.poisson(mean[-1])), mean, grid)
    return np.sort(times[times < END])


def as_document(times, grouped=False):
    if grouped:
        ends = np.array([2, 5, 10, 20, 30, 45, 60, 80, END])
        return {"counts": np.histogram(times, [0, *ends])[0].tolist(), "period_ends": ends.tolist()}
    return {"failure_times": times.tolist(), "end": END}


def log_likelihood(model, document, size, speed):
    if "counts" in document:
        counts = np.array(document["counts"])
        means = np.diff(MEAN[model](np.array([0, *document["period_ends"]]), size, speed))
        orderings = -gammaln(counts + 1).sum()
        if model != "jelinski-moranda":
            return counts @ np.log(means) - means.sum() + orderings
        left = size - counts.sum()
        return (
            gammaln(size + 1)
            - gammaln(left + 1)
            + orderings
            + counts @ np.log(means / size)
            - left * speed * END
        )
    times = np.array(document["failure_times"])
    if model != "jelinski-moranda":
        return np.log(RATE[model](times, size, speed)).sum() - MEAN[model](END, size, speed)
    rates = speed * (size - np.arange(len(times) + 1))
    return np.log(rates[:-1]).sum() - rates @ np.diff([0, *times, END])
