"""Every pair's chance, estimated from seeded random states of the links.

Plain sampling would never see a reliable network split. So in half of the samples one likely cut is
made to fail, and every sample is weighted by how much likelier that has made it (importance sampling).
"""

from typing import NamedTuple

import numpy as np

from faultcast.errors import LimitError
from faultcast.maths.arrays import Floats, Indices
from faultcast.systems.network.maths.model import Network, Pairs, Side

MIN_SAMPLES = 1_000
MAX_WORK = 2_000_000_000
"""Samples × (links + nodes + nodes²/20)."""

_DEFAULT_WORK = 60_000_000
_DEFAULT_SAMPLES = (4_000, 200_000)
_BATCH_CELLS = 2_000_000
_Z = 1.959964
_PLAIN_SHARE = 0.5


class SampledEstimate(NamedTuple):
    pairs: Pairs
    best: Pairs
    worst: Pairs
    """The ends of each pair's 95% interval."""
    gains: Floats
    """For two nodes: the fall in the expected number of separated pairs if a perfect link joined them."""
    samples: int


def sample_count(network: Network, asked: int | None) -> int:
    each = len(network.links) + network.size + network.size**2 // 20
    if asked is None:
        return int(np.clip(_DEFAULT_WORK // each // 1000 * 1000, *_DEFAULT_SAMPLES))
    if asked * each > MAX_WORK:
        raise LimitError(
            f"{asked:,} samples of {network.size:,} nodes and {len(network.links):,} links are past the "
            f"limit. Ask for at most {MAX_WORK // each:,}."
        )
    return asked


class _Sampler:
    def __init__(self, network: Network, seed: int) -> None:
        from scipy.sparse import csr_array

        from faultcast.systems.network.maths.flows import likeliest_cuts

        self.random = np.random.default_rng(seed)
        self.size, self.ends = network.size, network.ends()
        self.fails = np.array([link.fails for link in network.links])
        sides = np.vstack([np.eye(network.size, dtype=bool), likeliest_cuts(network)])
        sides = np.unique(sides ^ sides[:, :1], axis=0)
        cuts = sides[:, self.ends[0]] != sides[:, self.ends[1]]
        chances = np.array([self.fails[cut].prod() for cut in cuts])
        possible = chances > 1e-290
        self.sides, self.cuts, self.chances = sides[possible], cuts[possible], chances[possible]
        self.members = csr_array(self.cuts, dtype=np.float32)

    def floor(self) -> Floats:
        """A pair is apart at least as often as its likeliest cut fails."""
        floor = np.zeros((self.size, self.size))
        for cut in np.argsort(self.chances):
            side: Side = self.sides[cut]
            floor[np.ix_(side, ~side)] = self.chances[cut]
        return np.maximum(floor, floor.T)

    def draw(self, count: int) -> tuple[Indices, Floats]:
        """Each sample's component labels, which no two samples share, and its weight."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import connected_components

        failed = self.random.random((count, len(self.fails))) < self.fails
        weights = np.ones(count)
        if len(self.cuts):
            forced = np.flatnonzero(self.random.random(count) >= _PLAIN_SHARE)
            failed[forced] |= self.cuts[self.random.integers(len(self.cuts), size=len(forced))]
            broken = self.members @ (~failed).T.astype(np.float32) == 0
            weights /= _PLAIN_SHARE + (1 - _PLAIN_SHARE) * (1 / self.chances) @ broken / len(self.cuts)
        sample, link = np.nonzero(~failed)
        places = (self.ends[:, link] + sample * self.size).astype(np.int32)
        graph = csr_array((np.ones(len(link)), tuple(places)), shape=(count * self.size,) * 2)
        return connected_components(graph, directed=False)[1].reshape(count, self.size), weights


def estimate_pairs(network: Network, samples: int, seed: int) -> SampledEstimate:
    sampler = _Sampler(network, seed)
    sums = np.zeros((3, network.size, network.size))
    total = total_squared = 0.0
    batch = max(1, _BATCH_CELLS // (len(network.links) + network.size))
    for done in range(0, samples, batch):
        labels, weights = sampler.draw(min(batch, samples - done))
        _add_separations(sums, labels, weights)
        total += weights.sum()
        total_squared += float(weights @ weights)
    weight, squared, gain = sums + sums.transpose(0, 2, 1)
    floor = sampler.floor()
    apart = np.clip(weight / total, floor, 1)
    variance = (squared * (1 - apart) ** 2 + np.maximum(total_squared - squared, 0) * apart**2) / total**2
    # As in Wilson's interval, this leaves room for what happens too seldom to have been drawn.
    unseen = _Z**2 / (2 * _PLAIN_SHARE * samples)
    above, beneath = unseen * (1 - apart), unseen * apart
    high = np.minimum(apart + above + np.sqrt(_Z**2 * variance + above**2), 1)
    low = np.maximum(apart - beneath - np.sqrt(_Z**2 * variance + beneath**2), floor)
    np.fill_diagonal(high, 0)
    return SampledEstimate(
        Pairs(1 - apart, apart), Pairs(1 - low, low), Pairs(1 - high, high), gain / total, samples
    )


def _add_separations(sums: Floats, labels: Indices, weights: Floats) -> None:
    """Add the weight, its square and the gain to the separated pairs, to be summed with their transposes.

    Only nodes outside a sample's largest component are visited, and those are few.
    """
    count = len(labels)
    sizes = np.bincount(labels.ravel())[labels]
    largest = labels[np.arange(count), sizes.argmax(axis=1)]
    outside = labels != largest[:, None]
    # Two nodes that are both outside are visited twice.
    shares = np.where(outside, 0.5, 1.0)
    for node in np.flatnonzero(outside.any(axis=0)):
        rows = np.flatnonzero(outside[:, node])
        separated = shares[rows] * (labels[rows] != labels[rows, node, None])
        weight = weights[rows]
        sums[0, node] += weight @ separated
        sums[1, node] += weight**2 @ separated
        sums[2, node] += (weight * sizes[rows, node]) @ (separated * sizes[rows])
