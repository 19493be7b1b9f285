"""Each format of a solved network."""

from faultcast.output.csv_text import to_csv
from faultcast.output.json_text import to_json
from faultcast.systems.network.reports.picture import network_picture
from faultcast.systems.network.reports.text import network_text
from faultcast.systems.network.result import NetworkResult


def render(
    result: NetworkResult, format_name: str, *, title: str = "", top: int = 10, table: str = "pairs"
) -> str | bytes:
    if format_name == "text":
        return network_text(result, top)
    if format_name == "json":
        return to_json(result)
    if format_name == "csv":
        return network_csv(result, table).encode("utf-8", "backslashreplace")
    return network_picture(result, "png" if format_name == "png" else "svg", title=title)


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
