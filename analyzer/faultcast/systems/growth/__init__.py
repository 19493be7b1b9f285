"""Reliability from test results: from a file or a document to a result."""

from faultcast.systems.growth.reading.files import parse_growth, read_growth
from faultcast.systems.growth.solve import MODEL_NAMES, solve_growth

__all__ = ["MODEL_NAMES", "parse_growth", "read_growth", "solve_growth"]
