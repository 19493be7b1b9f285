"""Branches that are not merged yet, and the lines of today's files that each one changes."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate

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


def read_open_work(
    repository: Repository, history: History, paths: Iterable[str], cache: Cache, refs: str
) -> OpenWork:
    """`refs` is what `list_refs` gave."""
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
    today = {
        decode_path(old): path for path in paths if (file := history.file(path)) for old in file.former_paths
    }
    for copies in _forks(repository, history.tip, tips)[:MOST_BRANCHES]:
        branch = Branch({})
        for tip, fork in copies:
            _add_spans(branch, repository, tip, fork, history.tip, today)
        work.branches.append(branch)
    cache.put("branches", key, work)
    return work


def _forks(repository: Repository, head: str, tips: dict[str, list[str]]) -> list[list[tuple[str, str]]]:
    """For each unmerged branch, the tips of its copies, each with the commit where it left `head`."""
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
        if found := [(tip, fork) for tip in copies if (fork := forks.pop(tip, None))]:
            branches.append(found)
    return branches


def _add_spans(
    branch: Branch, repository: Repository, tip: str, fork: str, head: str, today: dict[str, str]
) -> None:
    followed = FileGroup()
    (diff,) = read_diffs(repository, [(tip, fork)], followed)
    changed = {
        patch.old_path: patch
        for patch in followed.split(diff)[0][:_MOST_FILES]
        if patch.old_path and patch.hunks
    }
    since: dict[str | None, Patch] = {}
    if changed and fork != head:
        paths = [*changed, *(today[path] for path in changed if path in today)]
        (diff,) = read_diffs(repository, [(head, fork)], followed, paths)
        since = {patch.old_path: patch for patch in followed.split(diff)[0]}
    for path, patch in changed.items():
        ours = since.get(path, Patch(path, path, []))
        if ours.new_path and (spans := _spans_today(patch, ours.hunks)):
            branch.spans.setdefault(ours.new_path, []).extend(spans)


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
