"""Branches that are not merged yet, and the lines of today's files that each one changes."""

import contextlib
from bisect import bisect_right
from collections.abc import Collection, Mapping
from itertools import accumulate, chain
from typing import NamedTuple

from faultcast.cache import Cache, code_stamp, digest
from faultcast.code.history.git.groups import FileGroup
from faultcast.code.history.git.patches import Hunk, Patch
from faultcast.code.history.git.repository import Repository, decode_path
from faultcast.code.history.git.stream import read_diffs
from faultcast.code.history.mining.lines import continues_block, keys_of, only_reformats, opens_definition
from faultcast.code.history.replay.history import Branch, History, OpenWork

MOST_BRANCHES = 100
"""Only the most recently changed unmerged branches are read."""
_MOST_FILES = 300
_MAIN_BRANCHES = ("main", "master", "trunk")


class _Fork(NamedTuple):
    tip: str
    base: str
    """The commit where it left the main line."""


class _Comparison(NamedTuple):
    paths: list[str]
    """Those that the branch changes."""
    state: str
    """What stands at them today."""
    spans: list[tuple[str, list[tuple[int, int]]]]


def read_open_work(
    repository: Repository, history: History, blobs: Mapping[str, str], cache: Cache, refs: str
) -> OpenWork:
    """`blobs` has the id of each file at the history's tip. `refs` is what `list_refs` gave."""
    tips: dict[str, list[str]] = {}
    current = ""
    for line in refs.splitlines():
        commit, name = line[1:].split(" ", 1)
        short = name.split("/", 2 if name.startswith("refs/heads/") else 3)[-1]
        current = short if line[0] == "*" else current
        if short != "HEAD" and commit != history.tip:
            tips.setdefault(short, []).append(commit)
    tips.pop(current, None)
    if not tips:
        return OpenWork()
    key = digest(code_stamp("code/history"), history.tip, refs)
    if cached := cache.get("branches", key, OpenWork):
        return cached
    work = OpenWork()
    mains = [commit for name in _MAIN_BRANCHES for commit in tips.pop(name, [])]
    if mains and current and current not in _MAIN_BRANCHES:
        work.own_commits = (
            repository.run("rev-list", "--first-parent", history.tip, "--not", *mains).decode().split()
        )
    unmerged = _forks(repository, history.tip, tips)[:MOST_BRANCHES]
    comparisons = _Comparer(repository, history, blobs).compare(list(chain(*unmerged)), cache)
    for copies in unmerged:
        branch = Branch({})
        for path, spans in chain(*(comparisons[fork].spans for fork in copies)):
            branch.spans.setdefault(path, []).extend(spans)
        work.branches.append(branch)
    cache.put("branches", key, work)
    return work


def _forks(repository: Repository, head: str, tips: dict[str, list[str]]) -> list[list[_Fork]]:
    """For each branch that `head` has not merged, its local and remote copies."""
    feed = "".join(f"{commit}\n" for copies in tips.values() for commit in copies) + f"^{head}\n"
    listing = repository.run(
        "rev-list", "--topo-order", "--reverse", "--parents", "--stdin", feed=feed.encode()
    )
    forks: dict[str, str | None] = {}
    for commit, *parents in map(str.split, listing.decode().splitlines()):
        # The last parent that is already ours is the latest catch-up with the main line.
        ours = [parent for parent in parents if parent not in forks]
        forks[commit] = ours[-1] if ours else next(filter(None, (forks[parent] for parent in parents)), None)
    branches = []
    for copies in tips.values():
        # Popped, so that two names for one commit are one branch.
        if found := [_Fork(tip, base) for tip in copies if (base := forks.pop(tip, None))]:
            branches.append(found)
    return branches


class _Comparer:
    """Comparing a branch with today's files takes a git of its own, so it waits until one of them changes."""

    def __init__(self, repository: Repository, history: History, blobs: Mapping[str, str]) -> None:
        self._repository, self._head, self._blobs = repository, history.tip, blobs
        self._followed = FileGroup()
        self._today = {
            decode_path(old): path
            for path in blobs
            if (file := history.file(path))
            for old in file.former_paths
        }

    def compare(self, forks: list[_Fork], cache: Cache) -> dict[_Fork, _Comparison]:
        slot = digest(code_stamp("code/history"), code_stamp("code/source"), str(self._repository.common_dir))
        stored = cache.get("branch-spans", slot, dict[_Fork, _Comparison]) or {}
        found = {
            fork: known
            for fork in forks
            if (known := stored.get(fork)) and known.state == self._state(known.paths)
        }
        if stale := [fork for fork in forks if fork not in found]:
            with contextlib.closing(read_diffs(self._repository, stale, self._followed)) as diffs:
                found |= {fork: self._compared(fork, diff) for fork, diff in zip(stale, diffs, strict=True)}
            cache.put("branch-spans", slot, found)
        return found

    def _with_new_names(self, paths: Collection[str]) -> list[str]:
        return [*paths, *(self._today[path] for path in paths if path in self._today)]

    def _state(self, paths: Collection[str]) -> str:
        return digest(*(f"{self._blobs.get(path)} {path}" for path in self._with_new_names(paths)))

    def _compared(self, fork: _Fork, diff: list[Patch]) -> _Comparison:
        changed = {
            patch.old_path: patch
            for patch in self._followed.split(diff)[0][:_MOST_FILES]
            if patch.old_path and patch.hunks
        }
        since: dict[str | None, Patch] = {}
        if changed and fork.base != self._head:
            paths = self._with_new_names(changed)
            (diff,) = read_diffs(self._repository, [(self._head, fork.base)], self._followed, paths)
            since = {patch.old_path: patch for patch in self._followed.split(diff)[0]}
        found = _Comparison(list(changed), self._state(changed), [])
        for path, patch in changed.items():
            ours = since.get(path, Patch(path, path, []))
            if ours.new_path and (spans := _spans_today(patch, ours.hunks)):
                found.spans.append((ours.new_path, spans))
        return found


def _spans_today(patch: Patch, since: list[Hunk]) -> list[tuple[int, int]]:
    starts = [hunk.start for hunk in since]
    shifts = [0, *accumulate(len(hunk.added) - len(hunk.removed) for hunk in since)]
    landed = {(hunk.start, *hunk.added) for hunk in since}

    def today(line: int) -> int:
        passed = bisect_right(starts, line)
        if passed and line < starts[passed - 1] + len(since[passed - 1].removed):
            hunk = since[passed - 1]
            return hunk.start + shifts[passed - 1] + min(line - hunk.start, max(len(hunk.added) - 1, 0))
        return line + shifts[passed]

    spans = []
    for hunk in patch.hunks:
        # A squash-merged branch that nobody deleted has already been counted.
        if (hunk.start, *hunk.added) in landed or only_reformats(keys_of(hunk.removed), keys_of(hunk.added)):
            continue
        spans += [(line, line) for line in map(today, range(hunk.start, hunk.start + len(hunk.removed)))]
        if not hunk.removed:
            above = today(hunk.start - 1)
            joins = patch.path.endswith(".py") and continues_block(hunk.added)
            spans.append((-1, -1) if opens_definition(hunk.added) else (above, above + (not joins)))
    return sorted(set(spans))
