"""Finding the fixes that a change undoes."""

from typing import NamedTuple

import numpy as np

from faultcast.cache import Cache, digest
from faultcast.code.history.git.patches import Hunk, Patch
from faultcast.code.history.git.repository import GitError, Repository, decode_path
from faultcast.code.history.mining.lines import inert_lines, keys_of
from faultcast.code.history.replay.history import History
from faultcast.code.history.replay.trails import COMMIT_SHIFT, INHERITED

_LEAST_LETTERS = 8
_MOST_FIXES = 20

_Swap = tuple[list[bytes], list[bytes]]
"""The lines of code that a hunk removed and added, without their spacing."""


class Undone(NamedTuple):
    fix: int
    line: int
    """In the new file, from 1."""


def undone_fixes(repository: Repository, history: History, patch: Patch, cache: Cache) -> list[Undone]:
    """Those whose old lines come back in the same place, or whose added lines are all deleted again."""
    file = history.file(patch.old_path or "")
    if file is None or patch.new_path is None:
        return []
    ends = np.cumsum(np.frombuffer(file.counts, dtype=np.uint32), dtype=np.int64)
    marks, fixes = np.frombuffer(file.marks, dtype=np.int64), history.column("fix")
    nearby: dict[int, list[Hunk]] = {}
    for hunk in patch.hunks:
        first, end = hunk.start - 1, hunk.start + len(hunk.removed) + 1
        found = marks[_marks_before(ends, first) : _marks_before(ends, end)]
        for commit in set((found[found & INHERITED == 0] >> COMMIT_SHIFT).tolist()):
            if fixes[commit] >= 0:
                nearby.setdefault(commit, []).append(hunk)
    commits = sorted(nearby)[-_MOST_FIXES:]
    paths = [patch.old_path or "", *map(decode_path, file.former_paths)]
    made = _swaps_made(repository, [history.describe(commit)[0] for commit in commits], paths, cache)
    whole = _swap(
        [line for h in patch.hunks for line in h.removed], [line for h in patch.hunks for line in h.added]
    )
    gone, new = set(whole[0]) - set(whole[1]), set(whole[1]) - set(whole[0])
    undone: dict[int, int] = {}
    for commit, swaps in zip(commits, made, strict=True):
        for hunk in nearby[commit]:
            if (line := _undoing_line(hunk, swaps, gone, new)) is not None:
                undone.setdefault(int(fixes[commit]), line)
    return [Undone(*pair) for pair in undone.items()]


def _marks_before(ends: np.ndarray, line: int) -> int:
    return int(ends[min(line, len(ends)) - 1]) if line > 0 and len(ends) else 0


def _undoing_line(hunk: Hunk, swaps: list[_Swap], gone: set[bytes], new: set[bytes]) -> int | None:
    """`gone` and `new` are the lines that the whole patch drops and brings, moves aside."""
    removed, added = gone.intersection(keys_of(hunk.removed)), keys_of(hunk.added)
    kept = {line for _, written in swaps for line in written}
    for replaced, written in swaps:
        dropped = {line for line in replaced if line not in kept and len(line) >= _LEAST_LETTERS}
        restored = new.intersection(dropped, added)
        # Most of the lines must match, since a line such as `if err != nil {` comes back by chance.
        if 2 * len(restored) > len(dropped) and (not written or removed.intersection(written)):
            return hunk.new_start + 1 + next(n for n, line in enumerate(added) if line in restored)
    # A fix that only added lines, such as a guard, is undone by a hunk that does nothing but delete them.
    guards = [set(written) for replaced, written in swaps if written and not replaced]
    if len(guards) == len(swaps) and not _code(hunk.added) and set(_code(hunk.removed)) in guards and removed:
        return max(hunk.new_start, 1)
    return None


def _code(lines: list[bytes]) -> list[bytes]:
    inert = inert_lines(lines) or bytes(len(lines))
    return [key for key, skipped in zip(keys_of(lines), inert, strict=True) if not skipped]


def _swap(removed: list[bytes], added: list[bytes]) -> _Swap:
    return _code(removed), _code(added)


def _swaps_made(
    repository: Repository, commits: list[str], paths: list[str], cache: Cache
) -> list[list[_Swap]]:
    """The log holds no text, so the few commits that matter are read from git, once."""
    keys = {commit: digest("1", commit, *paths) for commit in commits}
    known = {commit: cache.get("swaps", key, list[_Swap]) for commit, key in keys.items()}
    if missing := [commit for commit, swaps in known.items() if swaps is None]:
        from faultcast.code.history.git.groups import FileGroup
        from faultcast.code.history.git.stream import read_diffs

        pairs = [(commit, None) for commit in missing]
        try:
            diffs = list(read_diffs(repository, pairs, FileGroup("source"), paths))
        except GitError:  # A partial clone may lack the fix's files.
            return [known[commit] or [] for commit in commits]
        for commit, diff in zip(missing, diffs, strict=True):
            swaps = [
                _swap(hunk.removed, hunk.added) for patch in diff if patch.old_path for hunk in patch.hunks
            ]
            known[commit] = [swap for swap in swaps if swap[0] != swap[1]]
            cache.put("swaps", keys[commit], known[commit])
    return [known[commit] or [] for commit in commits]
