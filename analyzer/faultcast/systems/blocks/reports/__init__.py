"""A solved block diagram as text, CSV, curves or a state graph."""

from faultcast.systems.blocks.reports.curves import blocks_plot
from faultcast.systems.blocks.reports.graph_drawing import graph_svg
from faultcast.systems.blocks.reports.graph_exports import equations_text, graph_dot, graph_mermaid
from faultcast.systems.blocks.reports.tables import blocks_csv
from faultcast.systems.blocks.reports.text import blocks_text

__all__ = [
    "blocks_csv",
    "blocks_plot",
    "blocks_text",
    "equations_text",
    "graph_dot",
    "graph_mermaid",
    "graph_svg",
]
