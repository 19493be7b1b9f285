"""A fleet as a page, with no script."""

from bisect import bisect_left

from faultcast.code.reports.fleet import caveats_of, meanings
from faultcast.code.reports.html.page import level_tops, render
from faultcast.code.results.fleet import FleetResult


def fleet_to_html(result: FleetResult, *, title: str | None = None) -> str:
    tops = {found.name: level_tops(found.threshold) for found in result.repositories}
    return render(
        "fleet.html",
        title=title,
        result=result,
        meanings=meanings(result),
        caveats_of=caveats_of,
        level=lambda function: bisect_left(tops[function.repository], function.risk),
    )
