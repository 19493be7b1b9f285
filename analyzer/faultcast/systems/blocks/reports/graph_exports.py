"""A state graph for other tools: its equations, DOT and Mermaid."""

from faultcast.errors import LimitError
from faultcast.systems.blocks.reports.tables import failed, repairs_used
from faultcast.systems.blocks.result import State, StateGraph, Transition
from faultcast.systems.markov.reports.exports import MERMAID_EDGES, dot_text, mermaid_text

FILLS = {"working": "#d5f0e3", "down": "#fdf0d5", "critical": "#f8d3c5"}
_MERMAID_STATES = 64


def equations_text(graph: StateGraph) -> str:
    """Pn is the probability of state Sn."""
    if not graph.equations:
        raise LimitError(
            "The equations need the whole state graph, and this one is larger than the states listed. "
            "Raise --max-listed, or use fewer blocks or repairs."
        )
    return "\n".join([*graph.equations, "P0(0) = 1, and every other starts at 0"]) + "\n"


def captions(state: State) -> list[str]:
    """What tells a state from the others, in a line or two."""
    if state.condition == "critical":
        return ["past repair"]
    lines = [f"failed: {failed(state)}" if state.failed else "all up"]
    return [*lines, f"repaired: {repairs_used(state)}"] if state.repairs_used else lines


def move_caption(move: Transition) -> str:
    return f"{move.block} {'λ' if move.event == 'failure' else 'μ'}={move.rate:.3g}"


def first_states(graph: StateGraph, count: int) -> StateGraph:
    states = graph.states[:count]
    names = {state.name for state in states}
    moves = [move for move in graph.transitions if move.source in names and move.target in names]
    return StateGraph(graph.complete and len(states) == len(graph.states), states, moves, [])


def graph_dot(graph: StateGraph) -> str:
    def label(*lines: str) -> str:
        return 'label="' + "\\n".join(map(dot_text, lines)) + '"'

    lines = [
        "digraph states {",
        "  rankdir=LR;",
        '  node [shape=box, style="rounded,filled", fontname=Helvetica];',
    ]
    lines.append("  edge [fontname=Helvetica, fontsize=10];")
    if not graph.complete:
        lines.append(f"  {label(f'The first {len(graph.states):,} states only')};")
    for state in graph.states:
        text = label(f"{state.name} {state.condition}", *captions(state))
        lines.append(f'  {state.name} [{text}, fillcolor="{FILLS[state.condition]}"];')
    for move in graph.transitions:
        style = ", style=dashed" if move.event == "repair" else ""
        lines.append(f"  {move.source} -> {move.target} [{label(move_caption(move))}{style}];")
    return "\n".join([*lines, "}"]) + "\n"


def graph_mermaid(graph: StateGraph) -> str:
    """As many of the first states as Mermaid will draw."""

    def plain(text: str) -> str:
        return mermaid_text(text[:60], "=×")

    shown = first_states(graph, _MERMAID_STATES)
    while len(shown.transitions) > MERMAID_EDGES:
        shown = first_states(shown, len(shown.states) - 1)
    lines = ["flowchart LR", *(f"  classDef {name} fill:{fill},color:#000" for name, fill in FILLS.items())]
    for state in shown.states:
        text = "<br>".join(map(plain, (f"{state.name} {state.condition}", *captions(state))))
        lines.append(f'  {state.name}["{text}"]:::{state.condition}')
    if not shown.complete:
        lines.append(f'  more["The first {len(shown.states)} states only"]')
    for move in shown.transitions:
        arrow = "-.->" if move.event == "repair" else "-->"
        lines.append(f'  {move.source} {arrow}|"{plain(move_caption(move))}"| {move.target}')
    return "\n".join(lines) + "\n"
