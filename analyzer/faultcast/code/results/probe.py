"""The result of a probe. Field names are the JSON keys, and `check` and `reliability` read them back."""

from collections.abc import Iterable
from typing import Literal

import msgspec

PROBE_SCHEMA = 1

Outcome = Literal["caught", "survived", "untested", "timeout", "invalid"]
FaultKind = Literal["boundary", "and-or", "guard", "negation", "arithmetic", "call", "constant"]
Stop = Literal["budget", "interrupted"]


class Fault(msgspec.Struct, gc=False):
    """One mutant, and what the tests made of it."""

    path: str
    line: int
    function: str | None
    before: str
    after: str
    """The whole line as it is and as mutated, less its indentation."""
    outcome: Outcome
    kind: FaultKind | None = None
    change: str = ""
    """Ends the sentence "No test fails if ...". Backticks mark code."""
    risk: float = 0.0
    """What the mutants are ordered by: the line's risk in a change, or else its function's."""
    passes: int | None = None
    """How often the tests pass this place when it is not mutated, where that is known."""


def by_function(faults: Iterable[Fault]) -> list[list[Fault]]:
    """One missing test lets several mutants of a function survive, so they are shown as one finding."""
    groups: dict[tuple[str, str | int], list[Fault]] = {}
    for fault in faults:
        groups.setdefault((fault.path, fault.function or fault.line), []).append(fault)
    return list(groups.values())


def also_at(others: Iterable[int]) -> str:
    """Ends a finding's sentence, given the lines of its other survivors."""
    lines = sorted(others)
    if not lines:
        return ""
    places = ", ".join(map(str, dict.fromkeys(lines)))
    count = "1 more mutant survives" if len(lines) == 1 else f"{len(lines)} more mutants survive"
    return f"; {count} in this function, at line{'s' * (len(set(lines)) > 1)} {places}"


class ProbeResult(msgspec.Struct, gc=False, kw_only=True):
    """Which mutants the tests miss."""

    schema: int = PROBE_SCHEMA
    revision: str | None = None
    base: str | None = None
    """What the changed lines were compared with. None for the riskiest functions."""
    faults: list[Fault]
    """Riskiest first."""
    not_tried: int = 0
    stopped: Stop | None = None
    ignored: int = 0
    """Mutants that a `faultcast: ignore` comment kept from being tried."""
    gamma: float | None = None
    """The likeliest chance that one pass through a fault ends in a failure. None if passes are unknown."""
    notices: list[str] = []

    @property
    def survivors(self) -> list[Fault]:
        return [fault for fault in self.faults if fault.outcome == "survived"]
