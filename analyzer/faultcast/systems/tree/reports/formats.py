"""Each format of a fault tree or a study, solving no more than it shows."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from faultcast.errors import FaultcastError
from faultcast.output.json_text import to_json
from faultcast.output.plots import Curve, Panel, draw
from faultcast.systems.tree.model import YEAR, FaultTree, Study
from faultcast.systems.tree.reports.drawing import tree_svg
from faultcast.systems.tree.reports.open_psa import to_open_psa
from faultcast.systems.tree.reports.studies import study_csv, study_text
from faultcast.systems.tree.reports.tables import cut_sets_wanted, tree_csv, unlisted
from faultcast.systems.tree.reports.text import USUAL_ROWS, tree_text
from faultcast.systems.tree.result import StudyResult, TreeResult
from faultcast.systems.tree.solve import solve_tree

_CURVE_POINTS = 120
_MOST_CURVES = 7
_CASE_CUT_SETS = 100


@dataclass
class TreeReport:
    model: FaultTree | Study
    times: Sequence[float] | None = None
    table: str | None = None
    rows: int | None = None
    importance: bool = True
    max_order: int | None = None
    trials: int | None = None
    seed: int = 0
    notices: list[str] = field(default_factory=list)
    """Of what has been rendered so far."""

    def render(self, format_name: str) -> str | bytes:
        """The formats are the command's, and `curve-svg` and `curve-png`."""
        # A drawing or a copy needs no solution, so it works for a tree past the solver's limits too.
        if format_name in ("svg", "open-psa"):
            if isinstance(self.model, Study):
                raise FaultcastError("Only one fault tree is drawn or written. Choose its gate with --top.")
            self.notices += self.model.notices
            return (tree_svg if format_name == "svg" else to_open_psa)(self.model).encode()
        if format_name.startswith("curve-"):
            return self._curves(format_name)
        if format_name == "csv":
            return self._csv().encode()
        if format_name == "json":
            usual = _CASE_CUT_SETS if isinstance(self.model, Study) else None
            listed = cut_sets_wanted(usual if self.rows is None else self.rows)
            return to_json(self._solved(listed, self.importance, self.trials))
        rows = USUAL_ROWS if self.rows is None else self.rows
        result = self._solved(rows, self.importance, self.trials)
        return study_text(result) if isinstance(result, StudyResult) else tree_text(result, rows)

    def _solved(self, cut_sets: int, importance: bool, trials: int | None) -> TreeResult | StudyResult:
        result = solve_tree(
            self.model,
            self.times,
            list_cut_sets=cut_sets,
            importance=importance,
            max_order=self.max_order,
            trials=trials,
            seed=self.seed,
        )
        self.notices += result.notices
        return result

    def _csv(self) -> str:
        table = self.table or ("cut-sets" if isinstance(self.model, FaultTree) else "times")
        listed = cut_sets_wanted(self.rows, whole=True) if table == "cut-sets" else 0
        result = self._solved(listed, self.importance and table == "importance", 0)
        for each in [result] if isinstance(result, TreeResult) else [*result.sequences, *result.tops]:
            self.notices += unlisted(each.cut_sets, each.cut_set_count or 0, self.rows) if listed else []
        return study_csv(result, table) if isinstance(result, StudyResult) else tree_csv(result, table)

    def _curves(self, format_name: str) -> bytes:
        last = max(self.times or self.model.times or [YEAR])
        times = [last * step / _CURVE_POINTS for step in range(_CURVE_POINTS + 1)]
        result = solve_tree(self.model, times, list_cut_sets=0, importance=False, max_order=1, trials=0)
        if isinstance(result, TreeResult):
            title, curves = result.top, [Curve(result.top, times, result.probabilities)]
        else:
            ranked = sorted(result.sequences or result.tops, key=lambda each: -each.probability)
            title = f"The {_MOST_CURVES} likeliest of {len(ranked):,}" if len(ranked) > _MOST_CURVES else ""
            curves = [
                Curve(" ".join(filter(None, (each.name, each.phase))), times, each.probabilities)
                for each in ranked[:_MOST_CURVES]
            ]
        return draw(
            [Panel("Probability", curves)], "png" if format_name == "curve-png" else "svg", title=title
        )
