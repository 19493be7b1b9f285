"""Which function of the source each function of a trace is."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import msgspec

from faultcast.code.calls.graph import Node
from faultcast.code.traces.counts import Trace, TraceBuilder
from faultcast.errors import FaultcastError

ASSUMED_RISK = 0.05
"""For an operation when the project has no function at all to take a risk from."""

_SEPARATORS = re.compile(r"\.|::|#|\\|/")


@dataclass(frozen=True)
class MatchedTrace:
    trace: Trace
    node_of: list[int | None]
    """For each of the trace's functions, its position in `nodes`."""
    nodes: list[Node]
    risks: list[float]
    """The source's, followed by those of operations that name no source."""
    notices: list[str]


def match_traces(
    traces: Sequence[Trace], nodes: Sequence[Node], risks: Sequence[float], lines: Sequence[int]
) -> MatchedTrace:
    """`risks` and `lines` (where each function starts) are parallel to `nodes`."""
    in_file: defaultdict[str, list[int]] = defaultdict(list)
    for position, node in enumerate(nodes):
        in_file[node.path].append(position)
    by_ending = {}
    for path in in_file:
        parts = path.split("/")
        for depth in range(1, len(parts)):
            ending = "/".join(parts[depth:])
            by_ending[ending] = None if ending in by_ending else path

    def source_path(name: str) -> str:
        """A span's file is named as on the machine that ran it."""
        parts = name.replace("\\", "/").split("/")
        endings = ("/".join(parts[depth:]) for depth in range(len(parts)))
        return next((ending for ending in endings if ending in in_file), by_ending.get(name) or name)

    builder = TraceBuilder(min(trace.order for trace in traces))
    for trace in traces:
        renamed = [source_path(name) if trace.from_spans else name for name in trace.modules]
        builder.add(msgspec.structs.replace(trace, modules=renamed))
    trace = builder.finish()

    all_nodes, all_risks = list(nodes), list(risks)
    scopes = [_Scope(in_file.get(name) or _of_service(name, in_file), nodes, risks) for name in trace.modules]
    typical = _Scope(range(len(nodes)), nodes, risks).mean_risk
    node_of: list[int | None] = []
    named, lost = 0, []
    for module, name, line in trace.functions:
        found = scopes[module].find(name, line, lines)
        # The body of a module or class, a lambda and a comprehension have no risk of their own.
        is_function = not name.endswith(">")
        named += is_function
        if found is None and trace.from_spans and line == 0:
            found = len(all_nodes)
            all_nodes.append(Node(trace.modules[module], name, -1))
            all_risks.append(scopes[module].mean_risk or typical or ASSUMED_RISK)
        elif found is None and is_function:
            lost.append(f"{trace.modules[module]}::{name}")
        node_of.append(found)

    notices = []
    if lost and all(node is None for node in node_of):
        raise FaultcastError(
            f"No traced function, such as {lost[0]!r}, is in this project's source. "
            "Name the project that was traced, or record the trace again."
        )
    if lost:
        notices.append(
            f"{len(lost):,} of {named:,} traced functions, such as {lost[0]!r}, are not in the source "
            "and count as free of risk. If the code has changed, record the trace again."
        )
    if assumed := len(all_nodes) - len(nodes):
        given = "the mean risk of their file, service or project" if typical else f"a risk of {ASSUMED_RISK}"
        notices.append(f"Operations that name no function of the source ({assumed:,}) were given {given}.")
    return MatchedTrace(trace, node_of, all_nodes, all_risks, notices)


def _of_service(name: str, in_file: dict[str, list[int]]) -> list[int]:
    """The functions in the folder or file that is named as the service is."""

    def plain(text: str) -> str:
        return re.sub(r"[-_ ]|service$", "", text.lower())

    wanted = plain(name)
    return [
        node
        for path, members in in_file.items()
        if wanted and wanted in map(plain, path.rsplit(".", 1)[0].split("/"))
        for node in members
    ]


class _Scope:
    """The functions among which a name is looked up."""

    def __init__(self, members: Sequence[int], nodes: Sequence[Node], risks: Sequence[float]) -> None:
        self._by_last: defaultdict[str, list[tuple[int, list[str]]]] = defaultdict(list)
        for member in members:
            parts = _SEPARATORS.split(nodes[member].name)
            self._by_last[parts[-1]].append((member, parts))
        self.mean_risk = fmean([risks[member] for member in members if nodes[member].index >= 0] or [0])

    def find(self, name: str, line: int, lines: Sequence[int]) -> int | None:
        """By as much of the qualified name as both sides give, then by the nearest line."""
        wanted = [part for part in _SEPARATORS.split(name) if part != "<locals>"] or [name]
        fitting = [
            (len(parts) != len(wanted) and len(wanted) > 1, abs(lines[member] - line), member)
            for member, parts in self._by_last.get(wanted[-1], ())
            if parts[-len(wanted) :] == wanted[-len(parts) :]
        ]
        return min(fitting)[2] if fitting else None
