"""A project's crashes, by function."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from faultcast.cache import Cache
from faultcast.code.crashes.logs import CrashLog
from faultcast.code.crashes.matching import CrashMatcher, CrashSite
from faultcast.code.crashes.times import FailureTimes, written
from faultcast.code.crashes.versions import Versions
from faultcast.code.project.files import Project
from faultcast.code.project.selection import within
from faultcast.code.results.crashes import CrashedFunction
from faultcast.code.source.parsers import Parsers
from faultcast.code.stacks.frames import Frame, name_parts
from faultcast.code.stacks.source_maps import SourceMaps
from faultcast.errors import FaultcastError

MOST_TYPES, MOST_CALLERS = 5, 5
_COUNTED_TYPES = 100

Paths = Sequence[str | os.PathLike[str]]


@dataclass
class Crashes:
    functions: list[CrashedFunction] = field(default_factory=list)
    """Those under the path that was named, the most crashes first."""
    unmatched: int = 0
    """Stack traces that lead to no function of the project."""
    notices: list[str] = field(default_factory=list)
    times: FailureTimes = field(default_factory=FailureTimes)
    """Of the crashes in `functions`."""
    span: list[float] = field(default_factory=list)
    """Times at which the logs were being written."""


@dataclass
class _Counts:
    callers: list[str]
    count: int = 0
    types: Counter[str] = field(default_factory=Counter)
    last: float | None = None


def check_readable(paths: Paths) -> None:
    """So that a wrong name is refused before a long scan."""
    for path in paths:
        if not os.path.exists(path) or os.path.isdir(path):
            problem = "is a folder" if os.path.isdir(path) else "does not exist"
            raise FaultcastError(
                f"{os.fspath(path)} {problem}. Give --crashes a file that holds stack traces."
            )


def find_crashes(project: Project, paths: Paths, cache: Cache) -> Crashes:
    """Each stack trace counts for the project's innermost function in it."""
    check_readable(paths)
    result, counts, lost = Crashes(), dict[CrashSite, _Counts](), list[Frame]()
    maps, total, outside = SourceMaps(project.root, paths), 0, 0
    with Parsers(None) as parsers:
        matcher = CrashMatcher(project, Versions(project, cache, parsers), maps)
        for log in _logs(paths):
            for crash, moment in log.crashes():
                located = matcher.locate(crash.frames, moment, 1)
                total += 1
                if not located.sites:
                    result.unmatched += 1
                    lost = lost or [frame for frame in [located.lost] if frame]
                elif not within((site := located.sites[0]).path, project.scope):
                    outside += 1
                else:
                    if site not in counts:
                        callers = matcher.locate(crash.frames, moment, MOST_CALLERS + 1).sites[1:]
                        counts[site] = _Counts([f"{caller.path}::{caller.function}" for caller in callers])
                    _add(counts[site], crash.type, moment)
                    result.times.add(moment)
            result.notices += log.notices
            result.span += log.span
    for site, own in sorted(counts.items(), key=lambda item: (-item[1].count, item[0])):
        types = [name for name, _ in own.types.most_common(MOST_TYPES)]
        last_seen = None if own.last is None else written(own.last)
        result.functions.append(
            CrashedFunction(site.path, site.function, own.count, site.line, types, last_seen, own.callers)
        )
    result.notices += maps.notices()
    if result.unmatched:
        result.notices.append(
            f"{result.unmatched:,} of {total:,} stack traces matched no function of the project."
            + "".join(f" One ends in {_described(frame)}, which was not found." for frame in lost)
        )
    if outside:
        result.notices.append(f"{outside:,} of {total:,} stack traces end outside {project.scope}.")
    return result


def crashes_of_any_project(paths: Paths) -> Crashes:
    """With no source to match them to, only their times are known."""
    check_readable(paths)
    result = Crashes()
    for log in _logs(paths):
        for _, moment in log.crashes():
            result.times.add(moment)
        result.notices += log.notices
        result.span += log.span
    return result


def _logs(paths: Paths) -> list[CrashLog]:
    """A file that is named twice counts once."""
    return [CrashLog(path) for path in {os.path.realpath(path): path for path in paths}.values()]


def _add(counts: _Counts, kind: str, moment: float | None) -> None:
    counts.count += 1
    if kind in counts.types or len(counts.types) < _COUNTED_TYPES:
        counts.types[kind] += 1
    if moment is not None:
        counts.last = max(moment, counts.last or moment)


def _described(frame: Frame) -> str:
    file = frame.file.replace("\\", "/").rpartition("/")[2]
    name = name_parts(frame.function)[-1]
    return f"{name} in {file}" if name and file else name or f"{file}:{frame.line}"
