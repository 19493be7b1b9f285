"""Usage that is read off the call graph, alone or with the counts of a coverage report."""

import contextlib
from collections.abc import Mapping
from itertools import groupby

import numpy as np

from faultcast.code.calls.entries import choose_entries
from faultcast.code.chain.evaluation import Solution
from faultcast.code.chain.exposure import Exposure
from faultcast.code.chain.model import START, Chain, ChainTooLargeError, History
from faultcast.code.chain.passes import Calls, estimate_passes
from faultcast.code.chain.static import ChainBuilder
from faultcast.code.chain.summary import judge_reach, order_notice
from faultcast.code.reliability.covered import covered_passes
from faultcast.code.reliability.program import ModelledProgram, ReliabilityOptions
from faultcast.code.reliability.usage import COMPARED_ORDERS, Usage


class EstimatedUsage(Usage):
    def __init__(self, program: ModelledProgram, options: ReliabilityOptions, calls: Calls) -> None:
        graph, named = program.graph, options.entries or program.entries
        super().__init__("coverage" if options.executions else "static", program, graph.nodes, program.risks)
        if options.executions:
            self._passes = covered_passes(graph, calls, options.executions.counts)
            self.notices += options.executions.notices
        else:
            entries = choose_entries(graph, named)
            self._passes = estimate_passes(Calls.of(graph, entries), entries)
            self.usable, self.notice = judge_reach(graph, self._passes, is_named=bool(named))
        self._builder = ChainBuilder(graph.nodes, self._passes)
        starts = (graph.nodes[node] for node in np.flatnonzero(self._passes.starts).tolist())
        self.entries = [f"{node.path}::{node.name}" for node in starts]
        self.modules = {node.path for node in graph.nodes}
        self._paths = np.array([node.path for node in graph.nodes], dtype=object)

    def chosen(self, order: int | str | None, module_orders: Mapping[str, int]) -> Chain:
        wanted = self._wanted(order)
        chain = self._builder.build_fitting(wanted, module_orders)
        highest = max((module_orders.get(path, wanted) for path in chain.modules), default=1)
        if chain.order < highest and (isinstance(order, int) or module_orders):
            raise ChainTooLargeError(highest, chain.order)
        self.notice = (self.usable and order_notice(highest, chain.order)) or self.notice
        return chain

    def others(self, chosen: int) -> list[tuple[Chain, float | None]]:
        chains: list[tuple[Chain, float | None]] = []
        with contextlib.suppress(ChainTooLargeError):
            for order in COMPARED_ORDERS:
                chains.append((self._builder.build(order), None))
        return chains

    def solution(self, chain: Chain, *, levels_off: bool) -> Solution:
        entry_points = len(self.entries) if self.source == "static" else 1
        return self._builder.solution(chain, Exposure(levels_off, entry_points))

    def route(self, chain: Chain, history: History, function: int) -> list[str]:
        """The likeliest call path that ends as the history does."""
        calls, last = self._passes.calls, []
        if len(history) > 1 and history[1] != START:
            here, before = (self._paths == chain.modules[module] for module in history[:2])
            flows = (
                self._passes.mean[calls.callers] * calls.weights * before[calls.callers] * here[calls.callees]
            )
            function, last = int(calls.callers[flows.argmax()]), [chain.modules[history[0]]]
        elif len(history) > 1:
            return [chain.modules[history[0]]]
        return [*(path for path, _ in groupby(self._paths[self._passes.path_to(function)])), *last]
