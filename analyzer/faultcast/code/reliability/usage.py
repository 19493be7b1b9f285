"""How a program is used: what the report asks of the call graph, a trace or a profile alike."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

import numpy as np

from faultcast.code.calls.graph import Node
from faultcast.code.chain.evaluation import ChainEvaluator, Solution
from faultcast.code.chain.exposure import Exposure
from faultcast.code.chain.model import START, Chain, History
from faultcast.code.reliability.program import ModelledProgram
from faultcast.code.results.reliability import Source

COMPARED_ORDERS = (1, 2, 3)


class Usage(ABC):
    def __init__(
        self, source: Source, program: ModelledProgram, nodes: Sequence[Node], risks: Sequence[float]
    ) -> None:
        self.source: Source = source
        self.nodes, self.risks = nodes, np.array(risks, dtype=float)
        """The program's, followed by those of traced operations that name no source."""
        self.lines = [*program.lines, *[0] * (len(nodes) - len(program.spans))]
        self.entries: list[str] = []
        self.modules: set[str] = set()
        self.traced_runs: int | None = None
        self.usable = True
        self.notice: str | None = None
        """What a scan would say too."""
        self.notices: list[str] = []
        self._usual_order = program.order

    @abstractmethod
    def chosen(self, order: int | str | None, module_orders: Mapping[str, int]) -> Chain: ...

    @abstractmethod
    def others(self, chosen: int) -> list[tuple[Chain, float | None]]:
        """The chains of the orders to compare, each with its BIC if it has one."""

    def solution(self, chain: Chain, *, levels_off: bool) -> Solution:
        return ChainEvaluator(chain, Exposure(levels_off))

    def route(self, chain: Chain, history: History, function: int) -> list[str]:
        """The history itself: a longer way pieced together might be one that no run took."""
        return [chain.modules[module] for module in reversed(history) if module != START]

    def _wanted(self, order: int | str | None) -> int:
        if order == "auto":
            self.notices.append(
                f"--order auto needs a trace to choose from, so order {self._usual_order} was used."
            )
        return order if isinstance(order, int) else self._usual_order
