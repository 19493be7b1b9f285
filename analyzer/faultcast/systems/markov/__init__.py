"""Markov models of any order: from a file or a document to a result."""

from faultcast.systems.markov.solve import read_markov, solve_markov

__all__ = ["read_markov", "solve_markov"]
