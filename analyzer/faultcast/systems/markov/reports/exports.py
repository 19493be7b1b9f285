"""A chain's states and transitions for other tools: DOT, Mermaid and a CSV matrix."""

from collections.abc import Mapping, Sequence

from faultcast.errors import LimitError
from faultcast.output.csv_text import to_csv
from faultcast.output.terminal import printable
from faultcast.systems.markov.result import VirtualState

MAX_MATRIX_STATES = 3_000
# Mermaid refuses more than 500 edges or 50,000 characters.
_MERMAID_EDGES, _MERMAID_STATES = 450, 60


def to_dot(states: Sequence[VirtualState], *, shares: bool = False) -> str:
    """Edges show rates, or with `shares` each one's part of what leaves the state."""
    lines = ["digraph chain {", "  rankdir=LR;", '  node [shape=box, style=rounded, fontname="Helvetica"];']
    for number, state in enumerate(states):
        name = printable(state.name).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        lines.append(f'  s{number} [label="{name}\\nλ = {state.failure_rate:.3g}"];')
    lines += [
        f'  s{source} -> s{target} [label="{label}"];' for source, target, label in _edges(states, shares)
    ]
    return "\n".join([*lines, "}"]) + "\n"


def to_mermaid(states: Sequence[VirtualState], *, shares: bool = False) -> str:
    """As `to_dot`, for as many of the first states as Mermaid will draw."""
    shown = states[:_MERMAID_STATES]
    while len(edges := _edges(shown, shares)) > _MERMAID_EDGES:
        shown = shown[:-1]
    lines = ["flowchart LR"]
    for number, state in enumerate(shown):
        name = "".join(
            letter if letter.isalnum() or letter in " ./_-" else f"#{ord(letter)};"
            for letter in printable(state.name)
        )
        lines.append(f'  s{number}["{name}"]')
    if len(shown) < len(states):
        lines.append(f'  more["and {len(states) - len(shown):,} more states"]')
    lines += [f'  s{source} -->|"{label}"| s{target}' for source, target, label in edges]
    return "\n".join(lines) + "\n"


def _edges(states: Sequence[VirtualState], shares: bool) -> list[tuple[int, int, str]]:
    numbers = {state.name: number for number, state in enumerate(states)}
    edges = []
    for source, state in enumerate(states):
        total = sum(state.transitions.values()) if shares else 1
        for name, rate in state.transitions.items():
            if name in numbers:
                edges.append((source, numbers[name], f"{rate / total:.3g}"))
    return edges


def to_matrix(states: Sequence[VirtualState], start: Mapping[str, float]) -> str:
    """The rate from each row's state to each column's, in the form that `solve markov` reads."""
    if len(states) > MAX_MATRIX_STATES:
        raise LimitError(
            f"A matrix of {len(states):,} states is past the limit of {MAX_MATRIX_STATES:,}. "
            "Use a lower --order, or --format model."
        )
    names = [state.name for state in states]
    rows = (
        [
            state.name,
            *(state.transitions.get(name, 0) for name in names),
            state.failure_rate,
            start.get(state.name, 0),
        ]
        for state in states
    )
    return to_csv(["state", *names, "failure_rate", "start"], rows)
