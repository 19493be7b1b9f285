"""Reliability block diagrams: from a file or a document to a result."""

from faultcast.systems.blocks.reading.files import parse_blocks, read_blocks
from faultcast.systems.blocks.solve import solve_blocks

__all__ = ["parse_blocks", "read_blocks", "solve_blocks"]
