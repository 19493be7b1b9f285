"""A solved fault tree for the terminal."""

from collections.abc import Sequence

from faultcast.maths.logic.notation import written_name
from faultcast.output.figures import columns
from faultcast.output.terminal import plural, printable
from faultcast.systems.tree.maths.values import expressions_in
from faultcast.systems.tree.model import MISSION_TIME
from faultcast.systems.tree.result import CutSet, Importance, TreeResult

USUAL_ROWS = 10
_MOST_TIME_COLUMNS = 6
_MOST_ORDERS, _MOST_MEMBERS = 12, 40


def tree_text(result: TreeResult, rows: int = USUAL_ROWS) -> str:
    """With the first `rows` cut sets and events."""
    tree = result.tree
    terms = [*tree.parameters.values(), *(event.expression for event in tree.events)]
    timed = any(event.rate is not None and event.time is None for event in tree.events)
    timed |= MISSION_TIME in expressions_in(terms)
    when = f" at time {result.mission_time:.10g}" if timed else ""
    lines = [
        f"Fault tree {printable(tree.name)}: {plural(len(tree.gates), 'gate')}, "
        + plural(len(tree.events), "event"),
        f"Probability of {printable(result.top)}{when}: {result.probability:.6g}",
    ]
    if spread := result.uncertainty:
        lines.append(
            f"With its distributions: mean {spread.mean:.4g}, 90% interval {spread.low:.4g} to "
            f"{spread.high:.4g} ({spread.trials:,} trials, seed {spread.seed})"
        )
    if timed and len(result.times) > 1:
        curve = zip(result.times, result.probabilities, strict=True)
        lines += ["", *columns([("Time", "Probability"), *((f"{t:.10g}", f"{p:.6g}") for t, p in curve)])]
    lines += cut_set_lines(
        result.cut_sets[:rows],
        result.cut_set_count,
        result.cut_sets_by_order,
        result.times if timed else None,
        result.max_order,
    )
    lines += importance_lines(result.importance, rows, f"Importance{when}", "Event")
    return "\n".join(lines) + "\n"


def large(count: int) -> str:
    digits = str(count)
    return f"{count:,}" if len(digits) < 16 else f"about {digits[0]}.{digits[1:3]}e{len(digits) - 1}"


def time_columns(times: Sequence[float]) -> list[int]:
    """Which times get a column: all that fit on a line, or else the latest."""
    return list(range(len(times))) if len(times) <= _MOST_TIME_COLUMNS else [times.index(max(times))]


def cut_set_lines(
    listed: Sequence[CutSet],
    count: int,
    by_order: Sequence[int],
    times: Sequence[float] | None,
    max_order: int | None = None,
) -> list[str]:
    orders = [f"{large(number)} of order {order}" for order, number in enumerate(by_order, 1) if number]
    summary = ", ".join(orders[:_MOST_ORDERS]) + ", ..." * (len(orders) > _MOST_ORDERS)
    limit = "" if max_order is None else f" up to order {max_order}"
    lines = ["", f"Minimal cut sets{limit}: {large(count)}" + (f" ({summary})" if summary else "")]
    if not listed:
        return lines
    shown = time_columns(times) if times else [0]
    header = [f"P({times[column]:g})" if times else "Probability" for column in shown]
    rows = [(*(f"{one.probability[column]:.4g}" for column in shown), members(one.members)) for one in listed]
    lines += columns([(*header, "Cut set"), *rows], left=1)
    if len(listed) < count:
        lines.append(f"  and {large(count - len(listed))} more (--rows N shows more)")
    return lines


def members(names: Sequence[str], most: int = _MOST_MEMBERS) -> str:
    listed = printable(" · ".join(map(written_name, names[:most]))) or "(none)"
    return listed + (f" and {len(names) - most:,} more" if len(names) > most else "")


def importance_lines(ranked: Sequence[Importance], most: int, title: str, noun: str) -> list[str]:
    if not ranked[:most]:
        return []
    rows = [
        (
            *(f"{value:.4g}" for value in (row.criticality, row.birnbaum)),
            *(
                "inf" if worth is None else f"{worth:.4g}"
                for worth in (row.achievement_worth, row.reduction_worth)
            ),
            f"{row.probability:.4g}",
            printable(row.name),
        )
        for row in ranked[:most]
    ]
    header = ("Criticality", "Birnbaum", "RAW", "RRW", "Probability", noun)
    more = [f"  and {len(ranked) - most:,} more"] if len(ranked) > most else []
    return ["", f"{title}, the most critical first", *columns([header, *rows], left=1), *more]
