"""A fault tree, and the many that an event tree or a plant's phases make. Field names are the JSON keys."""

from typing import Literal, TypeAlias

import msgspec


class Expression(msgspec.Struct, gc=False, omit_defaults=True):
    kind: str
    """The name of its Open-PSA element."""
    arguments: "list[float | Expression]" = []
    name: str = ""
    """Of a parameter."""


Term: TypeAlias = float | Expression

MISSION_TIME = Expression("system-mission-time")
YEAR = 8760.0
"""In hours: the mission time if none is asked for."""


class Gate(msgspec.Struct, gc=False, omit_defaults=True):
    name: str
    kind: Literal["and", "or", "atleast", "not", "xor"]
    inputs: list[str]
    """The names of gates and events."""
    least: int | None = None
    label: str = ""


class Event(msgspec.Struct, gc=False, omit_defaults=True):
    """It has one of `probability`, `rate`, `expression` and, for a house event, `state`."""

    name: str
    probability: float | None = None
    rate: float | None = None
    time: float | None = None
    """How long `rate` acts, if not for the whole mission."""
    state: bool | None = None
    label: str = ""
    expression: Expression | None = None


class Substitution(msgspec.Struct, gc=False):
    """In a cut set that holds all the events of some hypothesis, `source` gives way to `target`."""

    name: str
    hypotheses: list[list[str]]
    source: list[str]
    target: str | None


class FaultTree(msgspec.Struct, gc=False, omit_defaults=True):
    name: str
    top: str
    gates: list[Gate]
    events: list[Event]
    parameters: dict[str, Term] = {}
    """Those that are uncertain or change with time, each after the ones that it uses."""
    substitutions: list[Substitution] = []
    notices: list[str] = []
    """From reading it."""
    times: list[float] = []
    """With `max_order`, what its file asks for."""
    max_order: int | None = None


class Case(msgspec.Struct, gc=False):
    """A sequence of an event tree, or a top gate. It adds up each part's weight times its tree."""

    name: str
    parts: list[tuple[Term, FaultTree | None]]
    initiating_event: str | None = None
    phase: str | None = None
    time_fraction: float = 1.0


class Study(msgspec.Struct, gc=False):
    """A model with event trees or phases, and so with many results."""

    cases: list[Case]
    parameters: dict[str, Term]
    notices: list[str]
    times: list[float] = []
    max_order: int | None = None
