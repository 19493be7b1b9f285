"""Fault trees: reading Open-PSA files and solving them."""

from faultcast.systems.tree.reading.open_psa import parse_tree, read_tree
from faultcast.systems.tree.solve import solve_tree

__all__ = ["parse_tree", "read_tree", "solve_tree"]
