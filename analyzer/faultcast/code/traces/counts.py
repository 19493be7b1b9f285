"""The trace file: how often each history of modules occurred, what ran in it, and what came next."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Annotated

import msgspec

from faultcast.code.chain.model import START, History

FORMAT, VERSION = "faultcast-trace", 2
DEFAULT_ORDER = 4
MAX_STATES = 200_000

Count = Annotated[int, msgspec.Meta(ge=0, le=2**62)]
Function = tuple[int, str, int]
"""Its module, its name, and its first line or 0."""


class TraceState(msgspec.Struct, gc=False):
    history: History
    starts: Count
    """How often control came here from outside the project."""
    seconds: Annotated[float, msgspec.Meta(ge=0, le=1e30)]
    ran: list[tuple[int, Count]]
    """Functions, and how often each was called. Format 1 counts a function once in a visit at most."""
    next: list[tuple[int, Count]]
    """States, and how often each came next. The other visits left the project."""


class Trace(msgspec.Struct, gc=False):
    format: str
    version: int
    order: Annotated[int, msgspec.Meta(ge=1, le=64)]
    """The longest history kept."""
    runs: Count
    modules: list[str]
    functions: list[Function]
    states: list[TraceState]
    failed_runs: Count = 0
    from_spans: bool = False
    """Modules and functions may be services and operations, which need not name any source."""

    def visits(self) -> list[int]:
        visits = [state.starts for state in self.states]
        for state in self.states:
            for target, count in state.next:
                visits[target] += count
        return visits


class TraceBuilder:
    """Adds counts up, by the names of modules and functions."""

    def __init__(self, order: int, module_orders: Mapping[str, int] | None = None) -> None:
        self.order, self.runs, self.failed_runs, self.from_spans = order, 0, 0, False
        self._module_orders = module_orders or {}
        self._orders: list[int] = []
        self._modules: dict[str, int] = {}
        self._functions: dict[Function, int] = {}
        self._states: dict[History, int] = {}
        self.starts: list[int] = []
        self.seconds: list[float] = []
        self.ran: list[Counter[int]] = []
        self.next: list[Counter[int]] = []

    def module(self, name: str) -> int:
        if name not in self._modules:
            self._modules[name] = len(self._modules)
            self._orders.append(self._module_orders.get(name, self.order))
        return self._modules[name]

    def function(self, module: int, name: str, line: int) -> int:
        return self._functions.setdefault((module, name, line), len(self._functions))

    def state(self, history: History) -> int:
        history = history[: self._orders[history[0]]]
        if history not in self._states and len(self._states) >= MAX_STATES:
            history = history[:1]
        if history not in self._states:
            self._states[history] = len(self._states)
            self.starts.append(0)
            self.seconds.append(0.0)
            self.ran.append(Counter())
            self.next.append(Counter())
        return self._states[history]

    def add(self, trace: Trace) -> None:
        self.runs += trace.runs
        self.failed_runs += trace.failed_runs
        self.from_spans |= trace.from_spans
        self.add_states(trace.states, trace.modules, dict(enumerate(trace.functions)))

    def add_states(
        self, states: Sequence[TraceState], modules: Sequence[str], functions: Mapping[int, Function]
    ) -> None:
        own = {
            module: self.module(modules[module])
            for state in states
            for module in state.history
            if module != START
        }
        own[START] = START
        named = {
            number: self.function(self.module(modules[module]), name, line)
            for number, (module, name, line) in functions.items()
        }
        numbers = [self.state(tuple(own[module] for module in state.history)) for state in states]
        for number, state in zip(numbers, states, strict=True):
            self.starts[number] += state.starts
            self.seconds[number] += state.seconds
            ran, following = self.ran[number], self.next[number]
            for function, count in state.ran:
                ran[named[function]] += count
            for target, count in state.next:
                following[numbers[target]] += count

    def finish(self) -> Trace:
        states = [
            TraceState(
                history,
                self.starts[number],
                round(self.seconds[number], 9),
                sorted((+self.ran[number]).items()),
                sorted((+self.next[number]).items()),
            )
            for history, number in self._states.items()
        ]
        names, functions = list(self._modules), list(self._functions)
        return Trace(
            FORMAT,
            VERSION,
            self.order,
            self.runs,
            names,
            functions,
            states,
            self.failed_runs,
            self.from_spans,
        )
