"""A solved block diagram's tables as CSV."""

from faultcast.errors import FaultcastError
from faultcast.maths.logic.notation import written_name
from faultcast.output.csv_text import to_csv
from faultcast.systems.blocks.result import BlocksResult, State
from faultcast.systems.tree.reports.tables import by_time, cut_sets_csv, importance_csv


def blocks_csv(result: BlocksResult, table: str = "times") -> str:
    missing = [None] * len(result.times)
    if table == "times":
        names = ("availability", "unavailability", "downtime", "reliability", "unreliability")
        values = (getattr(result, name) or missing for name in names)
        return to_csv(("time", *names), zip(result.times, *values, strict=True))
    if table == "cut-sets":
        return cut_sets_csv(result.cut_sets, result.times)
    if table == "importance":
        return importance_csv(result.importance)
    if result.graph is None:
        raise FaultcastError("This result has no state graph. Solve the model with list_states.")
    if table == "transitions":
        moves = (
            (move.source, move.target, move.block, move.event, move.rate) for move in result.graph.transitions
        )
        return to_csv(("source", "target", "block", "event", "rate"), moves)
    rows = (
        (state.name, state.condition, failed(state), repairs_used(state), *(state.probability or missing))
        for state in result.graph.states
    )
    return to_csv(("state", "condition", "failed", "repairs_used", *by_time(result.times)), rows)


def failed(state: State) -> str:
    return " ".join(map(written_name, state.failed))


def repairs_used(state: State) -> str:
    return " ".join(f"{written_name(name)}×{count}" for name, count in state.repairs_used.items())
