"""A solved network's pairs or links as CSV."""

from faultcast.output.csv_text import to_csv
from faultcast.systems.network.result import NetworkResult


def network_csv(result: NetworkResult, table: str = "pairs") -> str:
    """The table is `pairs` or `links`. Only an estimated pair has the ends of an interval."""
    if table == "links":
        return to_csv(
            ("source", "target", "probability", "importance", "exact"),
            (
                (link.source, link.target, link.probability, link.importance, result.exact)
                for link in result.weakest_links
            ),
        )
    return to_csv(
        ("source", "target", "probability", "failure_probability", "exact", "low", "high"),
        (
            (pair.source, pair.target, pair.probability, pair.failure_probability, result.exact)
            + (pair.interval or (None, None))
            for pair in result.pairs
        ),
    )
