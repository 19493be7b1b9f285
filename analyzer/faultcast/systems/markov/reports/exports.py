"""A chain's states and transitions for other tools: DOT, Mermaid and a CSV matrix."""

from collections.abc import Mapping, Sequence

from faultcast.errors import LimitError
from faultcast.output.csv_text import to_csv
from faultcast.output.terminal import printable
from faultcast.systems.markov.result import VirtualState

MAX_MATRIX_STATES = 3_000
# Mermaid refuses more than 500 edges or 50,000 characters.
MERMAID_EDGES, _MERMAID_STATES = 450, 60


def dot_text(text: str) -> str:
    return printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")


def mermaid_text(text: str, also_plain: str = "") -> str:
    return "".join(c if c.isalnum() or c in f" ./_-{also_plain}" else f"#{ord(c)};" for c in printable(text))


def to_dot(states: Sequence[VirtualState], *, shares: bool = False) -> str:
    """Edges show rates, or with `shares` each one's part of what leaves the state."""
    lines = ["digraph chain {", "  rankdir=LR;", '  node [shape=box, style=rounded, fontname="Helvetica"];']
    for number, state in enumerate(states):
        lines.append(f'  s{number} [label="{dot_text(state.name)}\\nλ = {state.failure_rate:.3g}"];')
    lines += [
        f'  s{source} -> s{target} [label="{label}"];' for source, target, label in _edges(states, shares)
    ]
    return "\n".join([*lines, "}"]) + "\n"


def to_mermaid(states: Sequence[VirtualState], *, shares: bool = False) -> str:
    """As `to_dot`, for as many of the first states as Mermaid will draw."""
    shown = states[:_MERMAID_STATES]
    while len(edges := _edges(shown, shares)) > MERMAID_EDGES:
        shown = shown[:-1]
    lines = ["flowchart LR", *(f'  s{at}["{mermaid_text(state.name)}"]' for at, state in enumerate(shown))]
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
