"""Continuous-time Markov chains: probabilities over time, and the mean time to absorption.

A chain is given by its rates, `rates[i, j]` from state i to j. The diagonal is ignored, so a
generator will do. No method here subtracts a slow rate from a fast one, which is how 1e-9 beside
1e6 usually gets lost.
"""

from faultcast.maths.transient.absorption import exit_shares, mean_time_to_absorption
from faultcast.maths.transient.over_time import transient

__all__ = ["exit_shares", "mean_time_to_absorption", "transient"]
