"""Each format of a fault tree, solving no more than it shows."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from faultcast.output.json_text import to_json
from faultcast.output.plots import Curve, Panel, draw
from faultcast.systems.tree.reports.drawing import tree_svg
from faultcast.systems.tree.reports.open_psa import to_open_psa
from faultcast.systems.tree.reports.tables import cut_sets_wanted, tree_csv, unlisted
from faultcast.systems.tree.reports.text import USUAL_ROWS, tree_text
from faultcast.systems.tree.result import FaultTree, TreeResult
from faultcast.systems.tree.solve import YEAR, solve_tree

_CURVE_POINTS = 120


@dataclass
class Report:
    tree: FaultTree
    times: Sequence[float] | None = None
    table: str = "cut-sets"
    rows: int | None = None
    importance: bool = True
    notices: list[str] = field(default_factory=list)
    """Of what has been rendered so far."""

    def render(self, format_name: str) -> str | bytes:
        """The formats are the command's, and `curve-svg` and `curve-png`."""
        # A drawing or a copy needs no solution, so it works for a tree past the solver's limits too.
        if format_name in ("svg", "open-psa"):
            return (tree_svg if format_name == "svg" else to_open_psa)(self.tree).encode()
        if format_name.startswith("curve-"):
            return self._curve(format_name)
        if format_name == "text":
            rows = USUAL_ROWS if self.rows is None else self.rows
            return tree_text(self._solved(rows, importance=True), rows)
        if format_name == "json":
            return to_json(self._solved(cut_sets_wanted(self.rows), importance=True))
        listed = cut_sets_wanted(self.rows, whole=True) if self.table == "cut-sets" else 0
        result = self._solved(listed, importance=self.table == "importance")
        self.notices += unlisted(result.cut_sets, result.cut_set_count, self.rows) if listed else []
        return tree_csv(result, self.table).encode()

    def _solved(self, cut_sets: int, *, importance: bool) -> TreeResult:
        result = solve_tree(
            self.tree, self.times, list_cut_sets=cut_sets, importance=importance and self.importance
        )
        self.notices += result.notices
        return result

    def _curve(self, format_name: str) -> bytes:
        last = max(self.times or [YEAR])
        times = [last * step / _CURVE_POINTS for step in range(_CURVE_POINTS + 1)]
        curve = solve_tree(self.tree, times, list_cut_sets=0, importance=False)
        panel = Panel("Probability", [Curve(curve.top, times, curve.probabilities)])
        return draw([panel], "png" if format_name == "curve-png" else "svg", title=curve.top)
