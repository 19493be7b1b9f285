"""A solved Markov model. Field names are the JSON keys."""

import msgspec


class VirtualState(msgspec.Struct, gc=False):
    name: str
    failure_rate: float
    probability: list[float]
    """Of being here at each time, failures aside."""
    transitions: dict[str, float]
    """The rate to each state that can follow."""


class MarkovResult(msgspec.Struct, gc=False, omit_defaults=True):
    schema: int
    order: int
    states: int
    transitions: int
    times: list[float]
    failure_rate: list[float]
    reliability: list[float]
    unreliability: list[float]
    """1 − reliability, with all its digits however small it is."""
    mttf: float | None
    """None when it is infinite: there is a chance of never failing."""
    notices: list[str]
    virtual_states: list[VirtualState] | None = None
    """Only on request."""
