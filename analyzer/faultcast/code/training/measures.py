"""How well a ranking found the functions that were fixed later, and how sure that is."""

from collections.abc import Iterator, Mapping

import numpy as np

from faultcast_models.model import Array

TOP_SHARE, LINE_SHARE = 0.1, 0.2
MEASURES = ("auc", "top_tenth", "fifth_of_lines")
RESAMPLES = 400


class Order:
    """Functions from the highest score down. Tied ones count as if shuffled, so luck plays no part."""

    def __init__(self, scores: Array) -> None:
        self._place = np.unique(-np.asarray(scores, dtype=np.float64), return_inverse=True)[1]

    def gathered(self, amounts: Array) -> Array:
        """The share of the amounts that is reached after each distinct score, from 0 to 1."""
        totals = np.cumsum(np.append(0.0, np.bincount(self._place, amounts)))
        shares: Array = totals / (totals[-1] or 1)
        return shares

    def auc(self, hits: Array, misses: Array) -> float:
        """The chance that a hit outscores a miss; a tie counts half. NaN without one of each."""
        found, false_alarms = np.bincount(self._place, hits), np.bincount(self._place, misses)
        pairs = found.sum() * false_alarms.sum()
        return float(false_alarms @ (found.cumsum() - found / 2) / pairs) if pairs else float("nan")


def auc(labels: Array, scores: Array) -> float:
    return Order(scores).auc(labels, 1 - labels)


class Ranking:
    def __init__(self, scores: Array, lines: Array, *line_orders: Array) -> None:
        """The best of the `line_orders` counts. A baseline has two: by score, and by score per line."""
        self.scores, self.lines = scores, np.maximum(lines, 1)
        self.order = Order(scores)
        self.line_orders = [Order(order) for order in line_orders] or [self.order, Order(scores / self.lines)]

    def measure(self, fixed: Array, copies: Array | None = None) -> Array:
        """The `MEASURES`. `copies` says how often a resample holds each function."""
        copies = np.ones(len(fixed)) if copies is None else copies
        hits = copies * fixed
        top = np.interp(TOP_SHARE, self.order.gathered(copies), self.order.gathered(hits))
        by_line = max(self._in_lines(order, hits, copies) for order in self.line_orders)
        return np.array([self.order.auc(hits, copies - hits), top, by_line])

    def curves(self, fixed: Array, shares: Array) -> tuple[Array, Array]:
        """The share of the fixed functions within each share of the functions, and of the lines."""
        ones = np.ones(len(fixed))
        best = max(self.line_orders, key=lambda order: self._in_lines(order, fixed, ones))
        return (
            np.interp(shares, self.order.gathered(ones), self.order.gathered(fixed)),
            np.interp(shares, *self._line_curve(best, fixed, ones)),
        )

    def _in_lines(self, order: Order, hits: Array, copies: Array) -> float:
        return float(np.interp(LINE_SHARE, *self._line_curve(order, hits, copies)))

    def _line_curve(self, order: Order, hits: Array, copies: Array) -> tuple[Array, Array]:
        return order.gathered(copies * self.lines), order.gathered(hits)


def resampled(rankings: Mapping[str, Ranking], fixed: Array, file_of: Array) -> dict[str, Array]:
    """Each ranking's measures on the same resamples, one row each."""
    rows: dict[str, list[Array]] = {name: [] for name in rankings}
    # Whole files are drawn, because one fix often changes several functions of a file.
    for copies in bootstrap(file_of if len(np.unique(file_of)) >= 10 else np.arange(len(fixed))):
        if 0 < copies @ fixed < copies.sum():
            for name, ranking in rankings.items():
                rows[name].append(ranking.measure(fixed, copies))
    return {name: np.array(found).reshape(-1, len(MEASURES)) for name, found in rows.items()}


def bootstrap(groups: Array, times: int = RESAMPLES) -> Iterator[Array]:
    """How often each resample holds each row. The rows of a group are drawn together."""
    names, group = np.unique(groups, return_inverse=True)
    random, count = np.random.default_rng(0), max(len(names), 1)
    for _ in range(times):
        yield np.bincount(random.integers(count, size=count), minlength=count)[group].astype(np.float64)


def resampled_means(values: Array) -> Array:
    """The mean of the rows, such as repositories, in each resample of them."""
    resamples = bootstrap(np.arange(len(values)), 5 * RESAMPLES)
    return np.array([copies @ values / len(values) for copies in resamples])


def interval(resamples: Array) -> Array:
    """The two ends of the 95% interval."""
    ends: Array = np.nanquantile(resamples, [0.025, 0.975], axis=0)
    return ends
