"""A check as a page. It needs no script, so it also reads well where a CI server allows none."""

from bisect import bisect_left
from functools import partial

from faultcast.code.reports import findings
from faultcast.code.reports.check import wording
from faultcast.code.reports.html.page import level_tops, render
from faultcast.code.reports.sources import HostingSite, ShownSources
from faultcast.code.results.check import CheckResult

MOST_ROWS = 2000


def check_to_html(
    result: CheckResult, *, title: str | None = None, sources: ShownSources | None = None
) -> str:
    return render(
        "check.html",
        title=title,
        result=result,
        wording=wording,
        findings=findings,
        spots=wording.spots_to_read(result),
        site=sources.site() if sources else HostingSite(),
        level=partial(bisect_left, level_tops(result.threshold)),
        most=MOST_ROWS,
    )
