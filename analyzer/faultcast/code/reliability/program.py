"""What a reliability report is made from."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from faultcast.code.calls.entries import plain_path, within_project
from faultcast.code.calls.graph import CallGraph
from faultcast.code.chain.exposure import ASSUMED, Gamma
from faultcast.code.coverage.survivors import read_probe
from faultcast.code.reliability.covered import Executions
from faultcast.code.results.crashes import CrashedFunction
from faultcast.code.scanning.analysis import Analysis
from faultcast.code.traces.counts import Trace
from faultcast.code.traces.profiles.stacks import Profile
from faultcast.errors import FaultcastError


@dataclass(frozen=True)
class ModelledProgram:
    graph: CallGraph
    risks: Sequence[float]
    spans: Sequence[tuple[int, int]]
    """Each function's first and last line. Like `risks`, parallel to `graph.nodes`."""
    model: str
    order: int = 2
    gamma: Gamma = ASSUMED
    entries: Sequence[str] = ()
    per_call: bool = False
    """These four come from the settings, and hold unless the options say otherwise."""
    crashes: list[CrashedFunction] | None = None

    @property
    def lines(self) -> list[int]:
        return [first for first, _ in self.spans]


@dataclass(frozen=True)
class ReliabilityOptions:
    order: int | Literal["auto"] | None = None
    """None is the program's own, or lower if that does not fit."""
    module_orders: Mapping[str, int] = field(default_factory=dict)
    entries: Sequence[str] = ()
    traces: Sequence[Trace | Profile] = ()
    executions: Executions | None = None
    gamma: float | None = None
    levelled_gamma: float | None = None
    per_call: bool = False
    probed_gamma: float | None = None
    observed: tuple[int, int] | None = None
    """Failing runs and all runs, to which gamma is fitted."""
    run_seconds: float | None = None
    top: int = 10


def program_of(analysis: Analysis) -> ModelledProgram:
    graph, settings = analysis.graph, analysis.settings
    functions = (analysis.files[n.path].functions[n.index] if n.index >= 0 else None for n in graph.nodes)
    spans = [(function.start_line, function.end_line) if function else (1, 0) for function in functions]
    entries = within_project(settings.entries, analysis.files)
    gamma, result = Gamma.of(settings.gamma, settings.levelled_gamma, settings.per_call), analysis.result
    return ModelledProgram(
        graph, analysis.node_risks, spans, result.model, settings.order, gamma, entries, settings.per_call,
        result.crashes,
    )  # fmt: skip


def from_root(options: ReliabilityOptions, analysis: Analysis) -> ReliabilityOptions:
    """Paths in the options may also be absolute, or start from the current folder."""

    def relative(path: str) -> str:
        place = Path(os.path.realpath(path))
        is_outside = plain_path(path) in analysis.files or not place.is_relative_to(analysis.root)
        return path if is_outside else place.relative_to(analysis.root).as_posix()

    split = [entry.partition("::") for entry in options.entries]
    entries = [relative(path) + colons + name for path, colons, name in split]
    orders = {
        relative(path) if os.path.isfile(path) else path: order
        for path, order in options.module_orders.items()
    }
    traces = [own.in_source(analysis.root) if isinstance(own, Profile) else own for own in options.traces]
    return replace(options, entries=entries, module_orders=orders, traces=traces)


def probed_gamma(file: str | os.PathLike[str]) -> float:
    """As the mutants of `faultcast probe` measured it."""
    gamma = read_probe(file).gamma
    if gamma is None:
        raise FaultcastError(
            f"{file} does not say how often the tests pass its mutants, so it cannot tell how often a defect "
            "shows. Probe again with a --coverage report that counts executions."
        )
    if not 0 < gamma <= 1:
        raise FaultcastError(
            f"{file} gives {gamma:g} as the chance that a defect shows, which must be above 0 and at most 1. "
            "Probe more functions, so that the tests catch some mutant."
        )
    return gamma
