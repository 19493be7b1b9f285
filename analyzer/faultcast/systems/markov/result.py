"""A solved Markov model. Field names are the JSON keys."""

import msgspec

from faultcast.systems.marks import Share, Unused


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
    automatic_times: bool
    """Whether they follow from the rates, so that another design would get others."""
    failure_rate: list[float]
    reliability: list[float]
    unreliability: list[float]
    """1 − reliability, with all its digits however small it is."""
    mttf: float | None
    """None when it is infinite: there is a chance of never failing."""
    failure_shares: list[Share] | None
    """By module, the largest first. None if it never fails, or if the chain is too large to tell."""
    unused: list[Unused]
    notices: list[str]
    virtual_states: list[VirtualState] | None = None
    """Only on request."""
