"""One repository's changes as tables: a row for each change, and one for each line that it adds."""

import io
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from faultcast.cache import Cache
from faultcast.code.changes.evidence import ChangeEvidence
from faultcast.code.changes.record import YEAR
from faultcast.code.project.files import Project
from faultcast.code.training.changes.outcomes import ChangeOutcome
from faultcast.code.training.changes.replay import outcomes_in, replay
from faultcast.code.training.timeline import Period, Timeline
from faultcast.collector import collector_paused

MOST_CHANGES = 450
_MOST_STEPS, _MOST_YEARS = 2000, 8
_MOST_PATHS = 150
"""Larger changes are few, and would take most of the time."""


@dataclass(frozen=True)
class ChangeTables:
    changes: pd.DataFrame
    """Each change's facts and whether it was `fixed`, indexed by the lines' `change`."""
    lines: pd.DataFrame
    root_commit: str


def extract_changes(clone: str, commit: str) -> bytes:
    """A random sample of the latest changes that have had a year to be fixed, as an archive of arrays."""
    with collector_paused(), Project(clone, commit) as project:
        timeline = Timeline(project, Cache.open(), jobs=1)
        end = timeline.lifetime.end - YEAR
        first = max(timeline.steps_before(end) - _MOST_STEPS, min(1, len(timeline.steps) - 1))
        outcomes = outcomes_in(
            timeline, Period(max(int(timeline.times[first]), end - _MOST_YEARS * YEAR), end)
        )
        usable = [
            n for n, found in outcomes.items() if n and found.commit.added and len(found.paths) <= _MOST_PATHS
        ]
        numbers = sorted(np.random.default_rng(0).permutation(usable)[:MOST_CHANGES].tolist())
        replayed = replay(timeline, outcomes, numbers, exact=False)
        arrays = _arrays((evidence, outcomes[number]) for number, evidence in replayed if evidence.lines)
    archive = io.BytesIO()
    np.savez_compressed(archive, root=np.array(timeline.root_commit), **arrays)  # type: ignore[arg-type]
    return archive.getvalue()


def _arrays(changes: Iterable[tuple[ChangeEvidence, ChangeOutcome]]) -> dict[str, np.ndarray]:
    columns: dict[str, list[np.ndarray]] = {}
    for number, (evidence, outcome) in enumerate(changes):
        places = [(line.path, line.number) for line in evidence.lines]
        lines = evidence.columns | {
            "change": np.full(len(places), number),
            "run": evidence.runs,
            "fixed": np.array([place in outcome.lines for place in places]),
        }
        whole = evidence.facts | {"fixed": bool(outcome.fixes), "mechanical": evidence.is_mechanical}
        for table, values in (("lines", lines), ("changes", whole)):
            for name, value in values.items():
                columns.setdefault(f"{table} {name}", []).append(np.atleast_1d(value).astype(np.float32))
    return {name: np.concatenate(parts) for name, parts in columns.items()}


def unpack_changes(archive: bytes) -> ChangeTables:
    with np.load(io.BytesIO(archive)) as arrays:
        changes, lines = (
            pd.DataFrame({key.split()[1]: arrays[key] for key in arrays.files if key.startswith(table)})
            for table in ("changes ", "lines ")
        )
        return ChangeTables(changes, lines, str(arrays["root"]))
