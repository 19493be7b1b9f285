"""Each format of a solved block diagram, and how much of the solution it needs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from faultcast.errors import FaultcastError
from faultcast.output.json_text import to_json
from faultcast.output.plots import Curve, ImageFormat, Panel, draw
from faultcast.systems.blocks.graph import MAX_LISTED_STATES
from faultcast.systems.blocks.reports.graph_drawing import graph_svg
from faultcast.systems.blocks.reports.graph_exports import equations_text, graph_dot, graph_mermaid
from faultcast.systems.blocks.reports.tables import blocks_csv
from faultcast.systems.blocks.reports.text import assumptions, blocks_text
from faultcast.systems.blocks.result import BlocksResult, StateGraph
from faultcast.systems.tree.findings import USUAL_CUT_SETS
from faultcast.systems.tree.reports.drawing import tree_svg
from faultcast.systems.tree.reports.open_psa import to_open_psa
from faultcast.systems.tree.reports.tables import cut_sets_wanted, unlisted
from faultcast.systems.tree.reports.text import USUAL_ROWS

USUAL_STATES = 5_000

_STATE_TABLES = {"states", "transitions"}
_GRAPHS = {"dot", "mermaid", "equations", "graph-svg", *_STATE_TABLES}
_CURVES = {"svg", "png"}


@dataclass(frozen=True)
class BlocksReport:
    formats: Sequence[str]
    """Those of the command, and `tree-svg` and `graph-svg` for the two drawings."""
    table: str = "times"
    rows: int | None = None
    states: bool = False
    equations: bool = False
    max_listed: int | None = None
    reliability: bool = True

    @property
    def _shown(self) -> set[str]:
        return {self.table if name == "csv" else name for name in self.formats}

    def needs(self) -> dict[str, Any]:
        """The arguments of `solve_blocks` that give all that is shown, and no more."""
        shown = self._shown
        most_states = self.max_listed or (MAX_LISTED_STATES if shown & _STATE_TABLES else USUAL_STATES)
        cut_sets = cut_sets_wanted(self.rows, whole="cut-sets" in shown)
        return {
            "reliability": self.reliability and bool(shown & {"text", "json", "times", *_CURVES}),
            "curves": bool(shown & _CURVES),
            "list_states": most_states if self.states or self.equations or shown & _GRAPHS else 0,
            "list_cut_sets": max(cut_sets, USUAL_CUT_SETS) if "text" in shown else cut_sets,
        }

    def notices(self, result: BlocksResult) -> list[str]:
        """The result's own, and what these formats leave out."""
        notices, shown, graph = list(result.notices), self._shown, result.graph
        if "text" not in shown:
            notices += assumptions(result)
        if shown & {"cut-sets", "json"}:
            notices += unlisted(result.cut_sets, result.cut_set_count, self.rows)
        if graph and not graph.complete:
            missing = "" if graph.equations else ", with no probabilities or equations"
            notices.append(
                f"Only the first {len(graph.states):,} states are listed{missing}. See --max-listed."
            )
        if "open-psa" in shown and result.dependent_blocks:
            notices.append(
                "A fault tree's events are independent, so its probability leaves out crews and standby."
            )
        return notices

    def render(self, result: BlocksResult, format_name: str, title: str = "") -> str | bytes:
        graph = result.graph or StateGraph(True, [], [], [])
        rows = USUAL_ROWS if self.rows is None else self.rows
        writers: dict[str, Callable[[], str | bytes]] = {
            "text": lambda: blocks_text(result, rows, states=self.states, equations=self.equations),
            "json": lambda: to_json(result),
            "csv": lambda: blocks_csv(result, self.table).encode(),
            "svg": lambda: blocks_plot(result, "svg", result.name or title),
            "png": lambda: blocks_plot(result, "png", result.name or title),
            "dot": lambda: graph_dot(graph).encode(),
            "mermaid": lambda: graph_mermaid(graph).encode(),
            "equations": lambda: equations_text(graph),
            "open-psa": lambda: to_open_psa(result.fault_tree).encode(),
            "tree-svg": lambda: tree_svg(result.fault_tree).encode(),
            "graph-svg": lambda: graph_svg(graph).encode(),
        }
        return writers[format_name]()


def blocks_plot(result: BlocksResult, format_name: ImageFormat, title: str = "") -> bytes:
    """The lower panel has the complements on a log scale, which shows a reliable system better."""
    curves = result.curves
    if curves is None:
        raise FaultcastError("This result has no curves. Solve the model with curves=True.")
    times = curves.times
    later = len(times) // 10  # The first moments would stretch the log scale over many decades.
    good = [Curve("Availability", times, curves.availability)]
    bad = [Curve("Unavailability", times[later:], curves.unavailability[later:])]
    if curves.reliability and curves.unreliability:
        good.append(Curve("Reliability", times, curves.reliability, "dashed"))
        bad.append(Curve("Unreliability", times[later:], curves.unreliability[later:], "dashed"))
    return draw(
        [Panel("Chance of working", good), Panel("Chance of failure", bad, log_y=True)],
        format_name,
        title=title or result.name,
        x_label=f"Time ({result.time_unit})" if result.time_unit else "Time",
    )
