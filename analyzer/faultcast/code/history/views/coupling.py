"""Files that change together. Every path counts: tests, documents and settings too."""

from typing import NamedTuple

import numpy as np
import numpy.typing as npt

from faultcast.code.history.git.repository import decode_path
from faultcast.code.history.replay.history import PURPOSES, History

MOST_PATHS = 30
"""A step that changes more is a sweep, and says nothing of which files belong together."""
_FEW_PATHS = 8


class Partner(NamedTuple):
    path: str
    """It may be gone by now."""
    together: int
    changes: int
    """Out of this many steps that changed the file asked about."""


def deliberate_steps(history: History) -> npt.NDArray[np.bool_]:
    """Which steps change few files, and their product code for more than upkeep such as types and layout."""
    is_work = (history.column("files") > 0) & (history.column("purpose") != PURPOSES.index("upkeep"))
    work = np.diff(np.cumsum(is_work)[np.array(history.step_ends, dtype=np.int64) - 1], prepend=0)
    return (work > 0) & (np.diff(np.array(history.changed_ends, dtype=np.int64), prepend=0) <= _FEW_PATHS)


def partners(
    history: History,
    path: str,
    *,
    latest: int | None = None,
    least: int = 2,
    counted: npt.NDArray[np.bool_] | None = None,
) -> list[Partner]:
    """Those that came along in at least `least` of the file's `latest` changes, the most frequent first.

    `counted` tells which steps count, if not all but the sweeps do.
    """
    file = history.file(path)
    names = {path, *map(decode_path, file.former_paths if file else ())}
    steps = np.array(sorted({step for name in names for step in history.steps_changing(name).tolist()}), int)
    ends = np.array(history.changed_ends, dtype=np.int64)
    sizes = np.diff(ends, prepend=0)
    counted = sizes <= MOST_PATHS if counted is None else counted
    steps = steps[counted[steps]][-latest if latest else 0 :]
    counts = sizes[steps]
    places = np.arange(counts.sum()) + np.repeat(ends[steps] - np.cumsum(counts), counts)
    together = np.bincount(np.frombuffer(history.changed, dtype=np.uint32)[places])
    numbers = np.flatnonzero(together >= least).tolist()
    paths = history.all_paths() if numbers else []
    found = [Partner(paths[n], int(together[n]), len(steps)) for n in numbers if paths[n] not in names]
    return sorted(found, key=lambda partner: (-partner.together, partner.path))
