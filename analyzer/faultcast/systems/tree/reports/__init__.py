"""A fault tree as text, CSV, a drawing or an Open-PSA file."""

from faultcast.systems.tree.reports.drawing import tree_svg
from faultcast.systems.tree.reports.open_psa import to_open_psa
from faultcast.systems.tree.reports.tables import tree_csv
from faultcast.systems.tree.reports.text import tree_text

__all__ = ["to_open_psa", "tree_csv", "tree_svg", "tree_text"]
