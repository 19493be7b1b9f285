"""Each function through the points of a trend, across renames and moves."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple

from faultcast.code.results.trend import CleanUp, Mover

SHOWN = 5
LEAST_MOVE = 0.05
_COMPLEX = 10
_CLEANED = 0.7
"""A clean-up leaves at most this share of the complexity. It holds until half of the gain is lost."""


class TrackReading(NamedTuple):
    """One function at one point."""

    date: str
    path: str
    name: str
    start_line: int
    cyclomatic: int
    risk: float
    from_code: float
    flagged: bool = False


class Track:
    def __init__(self) -> None:
        self.readings: list[TrackReading] = []
        self.fixes: list[set[int]] = []
        """Those that came after each reading, and before the next."""

    def add(self, reading: TrackReading) -> None:
        self.readings.append(reading)
        self.fixes.append(set())

    def fixes_since(self, reading: int) -> int:
        return sum(map(len, self.fixes[reading:]))


def continue_tracks(
    earlier: Mapping[int, Track], readings: Mapping[int, TrackReading], origins: Mapping[int, int]
) -> dict[int, Track]:
    """All by function number. `origins` names the earlier function that most of one's lines came from."""
    free = dict(earlier)
    last = {number: track.readings[-1] for number, track in earlier.items()}
    in_place = _namesakes(last, readings, lambda reading: (reading.path, reading.name))
    # Lines come last: when a file is split, a diff may pair those of unrelated functions.
    moved = _namesakes(last, readings, lambda reading: reading.name)
    complex_first = sorted(readings, key=lambda number: -readings[number].cyclomatic)
    found: dict[int, Track] = {}
    for choices in (in_place, moved, origins):
        for number in complex_first:
            if number not in found and (origin := choices.get(number, -1)) in free:
                found[number] = free.pop(origin)
    tracks = {number: found.get(number) or Track() for number in readings}
    for number, track in tracks.items():
        track.add(readings[number])
    return tracks


def _namesakes(
    earlier: Mapping[int, TrackReading],
    later: Mapping[int, TrackReading],
    key: Callable[[TrackReading], Hashable],
) -> dict[int, int]:
    """Each later function's earlier one, where just one on each side has that key."""
    counts = Counter(map(key, earlier.values())), Counter(map(key, later.values()))
    numbers = {key(reading): number for number, reading in earlier.items()}
    return {
        n: numbers[k] for n, reading in later.items() if counts[0][k := key(reading)] == counts[1][k] == 1
    }


def movers(tracks: Sequence[Track], sign: int) -> list[Mover]:
    """Those whose risk rose most, or for -1 fell most."""

    def move(track: Track) -> float:
        return sign * (track.readings[-1].risk - track.readings[0].risk)

    ranked = sorted((track for track in tracks if move(track) >= LEAST_MOVE), key=move, reverse=True)
    return [_mover(track) for track in ranked[:SHOWN]]


def _mover(track: Track) -> Mover:
    then, now = track.readings[0], track.readings[-1]
    by_code = (now.from_code - then.from_code) / (now.risk - then.risk) >= 0.5
    return Mover(
        now.path, now.name, now.start_line, then.date, then.risk, now.risk, then.cyclomatic, now.cyclomatic,
        track.fixes_since(0), "code" if by_code else "activity",
    )  # fmt: skip


def clean_ups(tracks: Sequence[Track]) -> tuple[list[CleanUp], int]:
    """Those that held, the largest first, and how many did not. One at the last point is too new to judge."""
    held, undone = [], 0
    for track in tracks:
        values, now = [reading.cyclomatic for reading in track.readings], track.readings[-1]
        drops = [
            n
            for n in range(1, len(values) - 1)
            if values[n - 1] >= _COMPLEX and values[n] <= _CLEANED * values[n - 1]
        ]
        if not drops:
            continue
        at = max(drops, key=lambda n: values[n - 1] - values[n])
        if now.cyclomatic > (values[at - 1] + values[at]) / 2:
            undone += 1
            continue
        place, date = (now.path, now.name, now.start_line), track.readings[at].date
        held.append(CleanUp(*place, date, values[at - 1], now.cyclomatic, track.fixes_since(at)))
    return sorted(held, key=lambda item: item.cyclomatic - item.cyclomatic_before), undone
