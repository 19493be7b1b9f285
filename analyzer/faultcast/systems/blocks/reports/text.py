"""A solved block diagram for the terminal."""

import textwrap

from faultcast.documents.model_error import some_of
from faultcast.output.figures import chance, columns
from faultcast.output.terminal import plural, printable
from faultcast.systems.blocks.reports.graph_exports import equations_text
from faultcast.systems.blocks.reports.tables import failed, repairs_used
from faultcast.systems.blocks.result import BlocksResult, StateCounts, StateGraph
from faultcast.systems.marks import CHOSEN_TIMES, share_lines
from faultcast.systems.tree.reports.text import (
    USUAL_ROWS,
    cut_set_lines,
    importance_lines,
    large,
    time_columns,
)

_WIDTH = 100
_SHORT_SUM = 300


def blocks_text(
    result: BlocksResult, rows: int = USUAL_ROWS, *, states: bool = True, equations: bool = True
) -> str:
    """With the first `rows` cut sets and blocks. States and equations are shown if the result has them."""
    unit = f" {printable(result.time_unit)}" if result.time_unit else ""
    lines = [f"{printable(result.name) or 'Block diagram'}: {plural(len(result.blocks), 'block')}"]
    lines += _folded(f"Works when: {result.formula}")
    for name, term in result.formula_terms.items():
        lines += _folded(f"  {name} = {term}")
    if result.cut_sets and len(result.failure_function) <= _SHORT_SUM:
        lines += _folded(f"Fails when: {result.failure_function}")
    lines += [line for sentence in assumptions(result) for line in _folded(sentence)]
    lines.append(f"States: {_counts(result.states)}")
    if result.mttf is not None:
        lines.append(f"Mean time to failure (MTTF): {result.mttf:.7g}{unit}")
    elif not result.states.critical and result.states.down == 0:
        lines.append("Mean time to failure (MTTF): infinite (it cannot fail)")
    if settled := result.long_run:
        lines.append(
            f"In the long run: availability {chance(settled.availability)}, unavailability "
            f"{settled.unavailability:.6g}, down {settled.downtime_minutes_per_year:.4g} minutes a year"
        )
    lines += ["", *_by_time(result), *[CHOSEN_TIMES] * result.automatic_times, *_scanned(result)]
    lines += share_lines(result.failure_shares, rows, "Block")
    lines += cut_set_lines(
        result.cut_sets[:rows], result.cut_set_count, result.cut_sets_by_order, result.times
    )
    title = f"Importance at time {max(result.times):.10g}"
    lines += importance_lines(result.importance, rows, title, "Block")
    if result.graph and states:
        lines += _graph(result.graph, result.times)
    if result.graph and result.graph.equations and equations:
        lines += [
            "",
            "Kolmogorov equations",
            *(f"  {line}" for line in equations_text(result.graph).splitlines()),
        ]
    return "\n".join(lines) + "\n"


def assumptions(result: BlocksResult) -> list[str]:
    lines = []
    for each in result.assumed:
        blocks = "every block" if len(each.blocks) == len(result.blocks) > 1 else some_of(each.blocks, 10)
        advice = " Give `repairs: 0` for no repair." if each.key == "repairs" else ""
        lines.append(f"Assumed, since none is given: {each.key} = {each.value:g} for {blocks}.{advice}")
    return lines


def _folded(line: str) -> list[str]:
    return textwrap.wrap(
        printable(line), _WIDTH, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )


def _counts(counts: StateCounts) -> str:
    if counts.working is None or counts.down is None:
        return "a number with thousands of digits"
    total = counts.working + counts.down + counts.critical
    kinds = f"{large(counts.working)} working, {large(counts.down)} down, {counts.critical} critical"
    return f"{large(total)} ({kinds})"


def _by_time(result: BlocksResult) -> list[str]:
    table = [
        ["Time", *(f"{time:.10g}" for time in result.times)],
        ["Availability", *map(chance, result.availability)],
        ["Unavailability", *(f"{value:.6g}" for value in result.unavailability)],
        ["Downtime", *(f"{value:.6g}" for value in result.downtime)],
    ]
    if result.reliability and result.unreliability:
        table.append(["Reliability", *map(chance, result.reliability)])
        table.append(["Unreliability", *(f"{value:.6g}" for value in result.unreliability)])
    return columns(list(zip(*table, strict=True)))


def _scanned(result: BlocksResult) -> list[str]:
    rows = [
        (f"{block.failure_rate:.4g}", chance(block.per_run), printable(block.name), printable(block.scanned))
        for block in result.blocks
        if block.scanned and block.per_run
    ]
    title = "Rates from code, for comparing designs and versions: they are not absolute predictions"
    return (
        ["", title, *columns([("Failure rate", "Clean run", "Block", "Path"), *rows], left=2)] if rows else []
    )


def _graph(graph: StateGraph, times: list[float]) -> list[str]:
    shown = time_columns(times) if graph.states[0].probability else []
    header = (*(f"P({times[column]:g})" for column in shown), "State", "Condition", "Failed", "Repairs used")
    states = [
        (
            *(f"{(state.probability or [])[column]:.4g}" for column in shown),
            state.name,
            state.condition,
            "(past repair)" if state.condition == "critical" else printable(failed(state)) or "-",
            printable(repairs_used(state)) or "-",
        )
        for state in graph.states
    ]
    moves = [
        (f"{move.rate:.6g}", move.source, move.target, move.event, printable(move.block))
        for move in graph.transitions
    ]
    return [
        "",
        "States" if graph.complete else f"The first {len(states):,} states",
        *columns([header, *states], left=4),
        "",
        "Transitions",
        *columns([("Rate", "From", "To", "Event", "Block"), *moves], left=4),
    ]
