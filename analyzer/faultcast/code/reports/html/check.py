"""A check as a page. It needs no script, so it also reads well where a CI server allows none."""

import textwrap
from bisect import bisect_left
from functools import partial

from faultcast.code.reports.check import wording
from faultcast.code.reports.html.page import level_tops, render
from faultcast.code.reports.sources import Site, Sources
from faultcast.code.results.check import CheckResult, Spot
from faultcast.code.source.languages import is_notebook

MOST_ROWS = 2000
_QUOTED_LINES, _QUOTED_WIDTH = 12, 200


def check_to_html(result: CheckResult, *, title: str | None = None, sources: Sources | None = None) -> str:
    spots = wording.spots_to_read(result)
    texts = sources.lines({spot.path for spot in spots if not is_notebook(spot.path)}) if sources else {}
    return render(
        "check.html",
        title=title,
        result=result,
        wording=wording,
        spots=[(spot, _quoted(spot, texts.get(spot.path, []))) for spot in spots],
        site=sources.site() if sources else Site(),
        level=partial(bisect_left, level_tops(result.threshold)),
        most=MOST_ROWS,
    )


def _quoted(spot: Spot, lines: list[str]) -> list[tuple[int, str]]:
    own = lines[spot.start_line - 1 : spot.end_line][:_QUOTED_LINES]
    text = textwrap.dedent("\n".join(line.expandtabs(4) for line in own))
    return [
        (number, line[:_QUOTED_WIDTH]) for number, line in enumerate(text.split("\n"), spot.start_line) if own
    ]
