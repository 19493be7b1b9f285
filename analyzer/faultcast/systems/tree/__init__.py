"""Fault trees and event trees: from Open-PSA files to a result."""

from faultcast.systems.tree.reading.files import parse_tree, read_tree
from faultcast.systems.tree.solve import solve_tree

__all__ = ["parse_tree", "read_tree", "solve_tree"]
