"""Cut sets, importance and the top probability as CSV."""

from collections.abc import Sequence

from faultcast.maths.logic.notation import written_name
from faultcast.output.csv_text import to_csv
from faultcast.systems.tree.findings import MAX_CUT_SETS, USUAL_CUT_SETS
from faultcast.systems.tree.reports.text import large
from faultcast.systems.tree.result import CutSet, Importance, TreeResult


def tree_csv(result: TreeResult, table: str = "cut-sets") -> str:
    if table == "cut-sets":
        return cut_sets_csv(result.cut_sets, result.times)
    if table == "importance":
        return importance_csv(result.importance)
    return to_csv(("time", "probability"), zip(result.times, result.probabilities, strict=True))


def cut_sets_wanted(rows: int | None, *, whole: bool = False) -> int:
    if rows is not None:
        return rows
    return MAX_CUT_SETS if whole else USUAL_CUT_SETS


def unlisted(listed: Sequence[CutSet], count: int, rows: int | None) -> list[str]:
    """Nobody should take a list for complete when it is not."""
    if len(listed) >= count or len(listed) == rows:
        return []
    return [f"Only the {len(listed):,} likeliest of {large(count)} cut sets are listed. See --rows."]


def by_time(times: Sequence[float]) -> list[str]:
    return [f"probability_at_{time:.15g}" for time in times]


def cut_sets_csv(cut_sets: Sequence[CutSet], times: Sequence[float]) -> str:
    rows = (
        (" ".join(map(written_name, one.members)), len(one.members), *one.probability) for one in cut_sets
    )
    return to_csv(("members", "order", *by_time(times)), rows)


def importance_csv(rows: Sequence[Importance]) -> str:
    fields = Importance.__struct_fields__
    return to_csv(fields, ([getattr(row, field) for field in fields] for row in rows))
