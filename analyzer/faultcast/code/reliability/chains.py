"""The chains that a reliability report is made from: static or measured."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from faultcast.code.calls.graph import CallGraph
from faultcast.code.chain.evaluation import DEFAULT_GAMMA
from faultcast.code.chain.model import Chain, ChainTooLargeError
from faultcast.code.chain.static import ChainBuilder
from faultcast.code.traces.counts import Trace
from faultcast.code.traces.matching import match_traces
from faultcast.code.traces.measured import information_criterion, measured_chain
from faultcast.errors import FaultcastError

_COMPARED_ORDERS = (1, 2, 3)


@dataclass(frozen=True)
class Program:
    graph: CallGraph
    risks: Sequence[float]
    lines: Sequence[int]
    """Both parallel to `graph.nodes`."""
    model: str
    order: int = 2
    gamma: float = DEFAULT_GAMMA
    entries: Sequence[str] = ()
    """These three come from the settings, and hold unless the options say otherwise."""


@dataclass(frozen=True)
class ReliabilityOptions:
    order: int | Literal["auto"] | None = None
    """None is the program's own, or lower if that does not fit."""
    module_orders: Mapping[str, int] = field(default_factory=dict)
    entries: Sequence[str] = ()
    traces: Sequence[Trace] = ()
    gamma: float | None = None
    observed: tuple[int, int] | None = None
    """Failing runs and all runs, to which γ is fitted."""
    run_seconds: float | None = None
    times: Sequence[float] | None = None
    top: int = 10


class StaticChains:
    def __init__(self, program: Program, options: ReliabilityOptions) -> None:
        self.nodes, self.risks = program.graph.nodes, program.risks
        self.notices: list[str] = []
        self._builder = ChainBuilder(program.graph, options.entries or program.entries)
        self._usual_order = program.order
        self.entries = [f"{self.nodes[node].path}::{self.nodes[node].name}" for node in self._builder.entries]
        self.modules = {node.path for node in self.nodes}
        self.traced_runs: int | None = None

    def chosen(self, order: int | str | None, module_orders: Mapping[str, int]) -> Chain:
        if order == "auto":
            self.notices.append(
                f"--order auto needs --trace to choose from, so order {self._usual_order} was used."
            )
        wanted = order if isinstance(order, int) else self._usual_order
        chain = self._builder.build_fitting(wanted, module_orders)
        highest = max((module_orders.get(path, wanted) for path in chain.modules), default=1)
        if chain.order < highest and (isinstance(order, int) or module_orders):
            raise ChainTooLargeError(highest, chain.order)
        return chain

    def others(self, chosen: int) -> list[tuple[Chain, float | None]]:
        chains: list[tuple[Chain, float | None]] = []
        with contextlib.suppress(ChainTooLargeError):
            for order in _COMPARED_ORDERS:
                chains.append((self._builder.build(order), None))
        return chains


class MeasuredChains:
    def __init__(self, program: Program, options: ReliabilityOptions) -> None:
        if options.entries:
            raise FaultcastError(
                "A trace shows where its runs start. Drop --entry, or trace only that entry point."
            )
        self._usual_order = program.order
        self._matched = match_traces(options.traces, program.graph.nodes, program.risks, program.lines)
        self.nodes, self.risks, self.notices = self._matched.nodes, self._matched.risks, self._matched.notices
        trace = self._matched.trace
        self.entries = sorted({trace.modules[state.history[0]] for state in trace.states if state.starts})
        self.modules = set(trace.modules)
        self.traced_runs: int | None = trace.runs
        self._criteria = {order: information_criterion(trace, order) for order in range(1, trace.order + 1)}
        if trace.failed_runs and not options.observed:
            self.notices.append(
                f"{trace.failed_runs:,} of the {trace.runs:,} traces ended in an error. "
                f"If they are a fair sample, fit γ with --failures {trace.failed_runs} --runs {trace.runs}."
            )

    def chosen(self, order: int | str | None, module_orders: Mapping[str, int]) -> Chain:
        kept = self._matched.trace.order
        if order == "auto":
            order = min(self._criteria, key=lambda order: round(self._criteria[order], 6))
            if order == kept:
                self.notices.append(
                    f"The trace keeps histories up to order {kept}; a higher one may fit better."
                )
        wanted = order if isinstance(order, int) else min(self._usual_order, kept)
        if (highest := max([wanted, *module_orders.values()])) > kept:
            raise FaultcastError(
                f"The trace keeps histories up to order {kept}. Use that order, or record it again with "
                f"`faultcast trace --order {highest}`."
            )
        return measured_chain(self._matched, wanted, module_orders)

    def others(self, chosen: int) -> list[tuple[Chain, float | None]]:
        return [
            (measured_chain(self._matched, order), round(criterion, 2))
            for order, criterion in self._criteria.items()
            if order in _COMPARED_ORDERS or order == chosen
        ]
