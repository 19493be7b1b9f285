"""A solved network. Field names are the JSON keys."""

import msgspec


class Pair(msgspec.Struct, gc=False, omit_defaults=True):
    source: str
    target: str
    probability: float
    """Of being connected."""
    failure_probability: float
    """1 − probability, with all its digits however small it is."""
    interval: tuple[float, float] | None = None
    """The 95% interval of `probability`, if it is an estimate."""
    failure_interval: tuple[float, float] | None = None


class RatedLink(msgspec.Struct, gc=False):
    source: str
    target: str
    probability: float
    importance: float
    """The share of all disconnections that would not happen if this link never failed."""


class NewLink(msgspec.Struct, gc=False):
    """The figures are those of the network with the link."""

    source: str
    target: str
    probability: float
    stable: bool | None
    weakest_pair: Pair
    lifts_weakest: bool
    """False if some pair stays as weak as the weakest is now."""
    joined_before: float
    """The chance that the link's own two nodes are connected without it."""
    joined_after: float
    mean_failure_probability: float
    exact: bool
    """False if the figures are estimates."""
    tried: int
    candidates: int
    """The pairs of nodes that have no link. If more than were tried, a better link may exist."""


class NetworkResult(msgspec.Struct, gc=False):
    schema: int
    stable: bool | None
    """None if the figures are estimates and the target lies inside an interval."""
    reason: str
    vertex_connectivity: int
    edge_connectivity: int
    cut_nodes: list[str]
    """A smallest set of nodes whose loss splits the network; empty if there is none."""
    cut_links: list[tuple[str, str]]
    single_point_nodes: list[str]
    """Every node whose loss alone splits the network."""
    single_point_links: list[tuple[str, str]]
    links_needed: int
    """The fewest new links that would leave no such node or link."""
    target_probability: float | None
    method: str
    exact: bool
    samples: int | None
    seed: int | None
    nodes: list[str]
    edges: list[tuple[str, str]]
    weakest_pair: Pair
    pairs_below_target: int
    mean_failure_probability: float
    """Over all pairs."""
    weakest_links: list[RatedLink]
    """Every link, the most important first. Empty if no advice was asked for."""
    best_new_link: NewLink | None
    notices: list[str]
    pairs: list[Pair]
