"""A repository's bug fixes as a record of failures."""

import bisect
import os
from array import array
from datetime import UTC, datetime
from typing import Any, Literal

from faultcast.cache import Cache
from faultcast.code.history.replay.history import History
from faultcast.code.history.replay.reader import read_history
from faultcast.code.history.replay.trails import COMMIT_SHIFT
from faultcast.code.project.files import Project
from faultcast.code.project.selection import within
from faultcast.dates import DAY
from faultcast.errors import FaultcastError
from faultcast.progress import Progress, silent


def fix_history(
    path: str | os.PathLike[str],
    *,
    rev: str | None = None,
    since: datetime | None = None,
    clock: Literal["days", "commits"] = "days",
    cache: bool = True,
    progress: Progress = silent,
) -> dict[str, Any]:
    """A document for `solve_growth`, from the first commit, or `since`, to the last.

    A fix made of several commits counts once. For a folder or file, only its own fixes count.
    """
    with Project(path, rev) as project:
        rules, cache_slot = project.selection.history_rules(), "head" if rev is None else "rev"
        history = read_history(
            project.repository, project.revision, rules, Cache.open(cache), progress, cache_slot=cache_slot
        )
        files = [name for name in project.committed if within(name, project.scope)] if project.scope else None
    if history.depth == "shallow":
        raise FaultcastError(
            f"{os.fspath(path)} is a shallow or partial clone, so its fixes are unknown. Run "
            "`git fetch --unshallow`, set `fetch-depth: 0` in CI, or clone without --filter."
        )
    if not history:
        raise FaultcastError(
            f"{os.fspath(path)} has no git history. Give a repository, or a CSV of test results."
        )
    times, fixes = (history.column(column).tolist() for column in ("time", "fix"))
    commits = range(len(history)) if files is None else _commits_of(history, files)
    # A date of 0, or one after the last commit, comes from a wrong clock.
    end = times[-1]
    dated = [commit for commit in commits if times[commit] > 0]
    first = min((times[commit] for commit in dated), default=end)
    start = first if since is None else max(first, int(since.replace(tzinfo=since.tzinfo or UTC).timestamp()))
    fixed = {fixes[commit] for commit in dated} - {-1}
    moments = sorted(min(times[fix], end) for fix in fixed if min(times[fix], end) > start)
    if not moments:
        where = "" if since is None else f" since {since:%Y-%m-%d}"
        raise FaultcastError(
            f"No bug fixes were found in {os.fspath(path)}{where}. If your commits mark them in a way of "
            "their own, set `fix_pattern` in faultcast.toml."
        )
    if clock == "days":
        days = [(moment - start) / DAY for moment in (*moments, end)]
        return {"failure_times": days[:-1], "end": days[-1], "unit": "day"}
    ticks = sorted(min(times[commit], end) for commit in dated if times[commit] > start)
    positions = [max(1, bisect.bisect_right(ticks, moment)) for moment in moments]
    return {"failure_times": positions, "end": max(len(ticks), 1), "unit": "commit"}


def _commits_of(history: History, files: list[str]) -> list[int]:
    trails = filter(None, map(history.file, files))
    return sorted({mark >> COMMIT_SHIFT for trail in trails for mark in array("q", trail.changes)})
