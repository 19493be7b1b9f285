"""Each format of a solved network."""

from faultcast.output.json_text import to_json
from faultcast.systems.network.reports.picture import network_picture
from faultcast.systems.network.reports.tables import network_csv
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
