"""Files that change together. Every path counts: tests, documents and settings too."""

from typing import NamedTuple

import numpy as np

from faultcast.code.history.git.repository import decode_path
from faultcast.code.history.replay.history import History

MOST_PATHS = 30
"""A step that changes more is a sweep, and says nothing of which files belong together."""


class Partner(NamedTuple):
    path: str
    """It may be gone by now."""
    together: int
    changes: int
    """Out of this many steps that changed the file asked about."""


def partners(history: History, path: str, *, latest: int | None = None, least: int = 2) -> list[Partner]:
    """Those that came along in at least `least` of the file's `latest` changes, the most frequent first."""
    file = history.file(path)
    names = {path, *map(decode_path, file.former_paths if file else ())}
    steps = np.array(sorted({step for name in names for step in history.steps_changing(name).tolist()}), int)
    ends = np.array(history.changed_ends, dtype=np.int64)
    sizes = np.diff(ends, prepend=0)
    steps = steps[sizes[steps] <= MOST_PATHS][-latest if latest else 0 :]
    counts = sizes[steps]
    places = np.arange(counts.sum()) + np.repeat(ends[steps] - np.cumsum(counts), counts)
    together = np.bincount(np.frombuffer(history.changed, dtype=np.uint32)[places])
    numbers = np.flatnonzero(together >= least).tolist()
    paths = history.all_paths() if numbers else []
    found = [Partner(paths[n], int(together[n]), len(steps)) for n in numbers if paths[n] not in names]
    return sorted(found, key=lambda partner: (-partner.together, partner.path))
