"""Usage that was measured: every transfer in a trace, or samples in a profile."""

from collections.abc import Mapping, Sequence

from faultcast.code.chain.counts import chain_from
from faultcast.code.chain.model import Chain
from faultcast.code.reliability.program import ModelledProgram
from faultcast.code.reliability.usage import COMPARED_ORDERS, Usage
from faultcast.code.traces.counts import Trace
from faultcast.code.traces.matching import match_traces
from faultcast.code.traces.measured import information_criterion, measured_counts
from faultcast.code.traces.profiles.sampled import own_stacks, sampled_counts
from faultcast.code.traces.profiles.stacks import Profile
from faultcast.errors import FaultcastError


class TracedUsage(Usage):
    def __init__(self, program: ModelledProgram, traces: Sequence[Trace], *, is_fitted: bool) -> None:
        matched = match_traces(traces, program.graph.nodes, program.risks, program.lines)
        super().__init__("trace", program, matched.nodes, matched.risks)
        trace, self.notices = matched.trace, matched.notices
        self._counts, self._kept = measured_counts(matched), trace.order
        self.entries = sorted({trace.modules[state.history[0]] for state in trace.states if state.starts})
        self.modules, self.traced_runs = set(trace.modules), trace.runs
        self._criteria = {order: information_criterion(trace, order) for order in range(1, trace.order + 1)}
        if any(trace.version == 1 and not trace.from_spans for trace in traces):
            self.notices.append(
                "A trace of format 1 counts a function once for each visit to its module. "
                "Record it again to count every call."
            )
        if trace.failed_runs and not is_fitted:
            self.notices.append(
                f"{trace.failed_runs:,} of the {trace.runs:,} traces ended in an error. If they are a fair "
                f"sample, fit the figures to them with --failures {trace.failed_runs} --runs {trace.runs}."
            )

    def chosen(self, order: int | str | None, module_orders: Mapping[str, int]) -> Chain:
        if order == "auto":
            order = min(self._criteria, key=lambda order: round(self._criteria[order], 6))
            if order == self._kept:
                self.notices.append(
                    f"The trace keeps histories up to order {self._kept}; a higher one may fit better."
                )
        wanted = order if isinstance(order, int) else min(self._usual_order, self._kept)
        if (highest := max([wanted, *module_orders.values()])) > self._kept:
            raise FaultcastError(
                f"The trace keeps histories up to order {self._kept}. Use that order, or record it again "
                f"with `faultcast trace --order {highest}`."
            )
        return chain_from(self._counts, wanted, module_orders)

    def others(self, chosen: int) -> list[tuple[Chain, float | None]]:
        return [
            (chain_from(self._counts, order), round(criterion, 2))
            for order, criterion in self._criteria.items()
            if order in COMPARED_ORDERS or order == chosen
        ]


class SampledUsage(Usage):
    def __init__(self, program: ModelledProgram, profiles: Sequence[Profile]) -> None:
        super().__init__("profile", program, program.graph.nodes, program.risks)
        self._stacks, self.notices = own_stacks(profiles, self.nodes, program.spans)
        starts = {self.nodes[stack[0]] for stack in self._stacks}
        self.entries = sorted(f"{node.path}::{node.name}" for node in starts)
        self.modules = {node.path for node in self.nodes}

    def chosen(self, order: int | str | None, module_orders: Mapping[str, int]) -> Chain:
        wanted = self._wanted(order)
        counts = sampled_counts(self._stacks, self.nodes, max([wanted, *module_orders.values()]))
        return chain_from(counts, wanted, module_orders)

    def others(self, chosen: int) -> list[tuple[Chain, float | None]]:
        counts = sampled_counts(self._stacks, self.nodes, max(COMPARED_ORDERS))
        return [(chain_from(counts, order), None) for order in COMPARED_ORDERS]
