"""Each format of a solved record of failures."""

from faultcast.output.json_text import to_json
from faultcast.systems.growth.reports.plot import growth_plot
from faultcast.systems.growth.reports.tables import growth_csv
from faultcast.systems.growth.reports.text import growth_text
from faultcast.systems.growth.result import GrowthResult


def render(result: GrowthResult, format_name: str, *, title: str = "") -> str | bytes:
    if format_name == "text":
        return growth_text(result)
    if format_name == "json":
        return to_json(result)
    if format_name == "csv":
        return growth_csv(result).encode()
    return growth_plot(result, "png" if format_name == "png" else "svg", title=title)
