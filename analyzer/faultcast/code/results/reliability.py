"""The result of `faultcast reliability`. Field names are the JSON keys."""

# Ruff does not see that a subclass is a Struct too, which copies its empty defaults.
# ruff: noqa: RUF012

from typing import Literal

import msgspec

from faultcast.code.results.crashes import CrashedFunction
from faultcast.code.results.scan import Reliability

Source = Literal["static", "trace", "coverage", "profile"]


class OrderResult(msgspec.Struct, frozen=True, gc=False):
    order: int
    states: int
    per_run: float | None
    bic: float | None = None
    """With traces: how well this order predicts them, charged for its size. Lower is better."""


class RiskyPath(msgspec.Struct, frozen=True, gc=False):
    state: str
    modules: list[str]
    """The likeliest way from an entry point to the state; with traces, the state's own history."""
    share: float
    """Of a run's expected failures, those in the state."""
    function: str
    """The one that contributes most there."""


class Gain(msgspec.Struct, frozen=True, gc=False):
    path: str
    gain: float
    """How much `per_run` would rise if this were free of defects."""
    function: str
    """For a module, the function that contributes most."""
    line: int
    share: float = 0.0
    """Of a run's expected failures. Unlike the gain, it does not depend on gamma."""
    passes: float = 0.0
    """How often its functions are called in a mean run."""


class Calibration(msgspec.Struct, frozen=True, gc=False):
    failures: int
    runs: int
    confidence: float
    gamma: float
    gamma_interval: tuple[float, float]
    per_run_interval: tuple[float, float]
    levelled_gamma_interval: tuple[float, float] | None = None


class ReliabilityReport(Reliability, gc=False, kw_only=True):
    schema: int
    model: str
    source: Source
    transitions: int = 0
    functions_reached: int = 0
    functions_total: int = 0
    entries: list[str] = []
    traced_runs: int | None = None
    module_orders: dict[str, int] = {}
    orders: list[OrderResult] = []
    calibration: Calibration | None = None
    run_seconds: float = 1.0
    run_seconds_source: Literal["assumed", "given", "traced"] = "assumed"
    mttf: float | None = None
    """In seconds of runs that follow each other without a pause; None when nothing can fail."""
    times: list[float] = []
    failure_rate: list[float] = []
    reliability: list[float] = []
    paths: list[RiskyPath] = []
    modules: list[Gain] = []
    """Every module that a fix could improve, the largest gain first."""
    functions: list[Gain] = []
    crashes: list[CrashedFunction] | None = None
    """The most first. None without `--crashes`."""
    unmatched_crashes: int = 0
    notices: list[str] = []
