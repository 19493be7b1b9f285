"""Markov models of any order: from a file or a document to a result."""

from faultcast.systems.markov.reading.files import parse_markov, read_markov
from faultcast.systems.markov.solve import solve_markov

__all__ = ["parse_markov", "read_markov", "solve_markov"]
