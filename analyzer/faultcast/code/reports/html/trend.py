"""A trend in the page's data: by file and by function, to be summed there for any part and period."""

from collections.abc import Callable
from dataclasses import astuple

import msgspec

from faultcast.code.trend.replay import DetailedTrend
from faultcast.code.trend.tracks import LEAST_MOVE, Track
from faultcast.output.terminal import printable

POINTS = 13
"""One a quarter over three years, so that a period can start a year ago."""


def trend_data(
    detailed: DetailedTrend, owners_of: Callable[[str], list[str]], only_owner: str | None
) -> dict[str, object]:
    """A file that is gone belongs to those whom today's CODEOWNERS gives its path."""
    trend = detailed.trend
    owners = {path: owners_of(path) for path in sorted({path for files in detailed.files for path in files})}
    files = [
        {
            "path": printable(path),
            "owners": list(map(printable, names)),
            "totals": [
                [round(value, 5) for value in astuple(point[path])] if path in point else None
                for point in detailed.files
            ],
        }
        for path, names in owners.items()
        if only_owner is None or only_owner in names
    ]
    return {
        "dates": [point.date for point in trend.points],
        "hasForecast": bool(trend.forecast_summary),
        "files": files,
        "leastMove": LEAST_MOVE,
        "tracks": [_track(track) for track in detailed.tracks if _has_moved(track)],
        "clean_ups": [
            msgspec.structs.asdict(each) | {"path": printable(each.path), "name": printable(each.name)}
            for each in trend.clean_ups
        ],
    }


def _has_moved(track: Track) -> bool:
    return any(abs(track.readings[-1].risk - reading.risk) >= LEAST_MOVE for reading in track.readings)


def _track(track: Track) -> dict[str, object]:
    """Its last reading is that of the last point."""
    now = track.readings[-1]
    readings = [(round(each.risk, 5), round(each.from_code, 5), each.cyclomatic) for each in track.readings]
    return {
        "path": printable(now.path),
        "name": printable(now.name),
        "start_line": now.start_line,
        "readings": readings,
    }
