"""Listing commits, grouped into the steps by which they reached the main line."""

import os
import re
import zlib

import msgspec

from faultcast.code.history.git import Repository

MAIN_LINE = 0

_MAIN_NAMES = frozenset(("main", "master", "trunk"))
_PULL_REQUEST = re.compile(r"\((?:#|GH-|gh-)(\d+)\)\s*$")
_SQUASHED_REQUEST = re.compile(r"^See merge request \S*!(\d+)", re.MULTILINE)
_MERGED_BRANCH = re.compile(r"Merge (remote-tracking )?branch '([^']+)'")


class Commit(msgspec.Struct, gc=False):
    id: str
    parents: list[str]
    time: int
    author: str
    message: str
    line_of_work: int = MAIN_LINE
    """Equal for the commits of one branch or pull request."""
    merge: "Commit | None" = None
    """The merge that closed its branch."""

    @property
    def with_parent(self) -> tuple[str, str | None]:
        """The pair whose diff is this commit's change."""
        return self.id, self.parents[0] if self.parents else None

    @property
    def title(self) -> str:
        return self.message.partition("\n")[0].strip()


class Step(msgspec.Struct, gc=False):
    """A commit of the first-parent line, with the commits it merged, oldest first."""

    commit: Commit
    merged: list[Commit]


def list_steps(repository: Repository, tip: str, since: str | None = None) -> list[Step] | None:
    """The steps after `since` up to `tip`, oldest first; None if first parents do not lead to `since`."""
    unclaimed = _list_commits(repository, tip, since)
    line = _claim_line(tip, unclaimed)
    reached = line[0].with_parent[1] if line else tip
    if reached != since:
        return None
    for commit in line:
        commit.line_of_work = _squashed_request(commit) or MAIN_LINE
    return [Step(commit, _claim_merged(commit, unclaimed)) for commit in line]


def _list_commits(repository: Repository, tip: str, since: str | None) -> dict[str, Commit]:
    # Names are mapped by the .mailmap of that commit, not by today's.
    settings = ("-c", f"mailmap.blob={tip}:.mailmap", "-c", f"mailmap.file={os.devnull}")
    listing = repository.run(
        *settings,
        *("rev-list", "--encoding=UTF-8", "--format=%x00%H%x00%P%x00%ct%x00%aE%x00%B%x00"),
        *(tip, *([f"^{since}"] if since else []), "--"),
        variables={"GIT_WORK_TREE": os.path.dirname(os.path.abspath(__file__))},
    )
    fields = iter(listing.decode(errors="replace").split("\0"))
    return {
        name: Commit(name, parents.split(), int(time or 0), author.lower(), message.strip())
        for _, name, parents, time, author, message in zip(*[fields] * 6, strict=False)
    }


def _claim_line(tip: str, unclaimed: dict[str, Commit]) -> list[Commit]:
    line = []
    while commit := unclaimed.pop(tip, None):
        line.append(commit)
        tip = commit.parents[0] if commit.parents else ""
    return line[::-1]


def _claim_merged(step: Commit, unclaimed: dict[str, Commit]) -> list[Commit]:
    """Every ordinary commit that `step` brought in; branches of branches are lines of their own."""
    merged: list[Commit] = []
    waiting = [step] if len(step.parents) > 1 else []
    while waiting:
        commit = waiting.pop()
        if len(commit.parents) < 2:
            merged.append(commit)
        for position, parent in reversed(list(enumerate(commit.parents))[1:]):
            branch = _claim_line(parent, unclaimed)
            line_of_work = _branch_identity(commit, position)
            closing = msgspec.structs.replace(commit, merge=None)  # No chain, however deep branches nest.
            for member in branch:
                member.line_of_work = _squashed_request(member) or line_of_work
                member.merge = closing
            waiting += reversed(branch)
    return merged


def _identity(name: str) -> int:
    return zlib.crc32(name.encode()) or 1


def _squashed_request(commit: Commit) -> int | None:
    found = _PULL_REQUEST.search(commit.title) or _SQUASHED_REQUEST.search(commit.message)
    return _identity(f"#{found[1]}") if found else None


def _branch_identity(merge: Commit, position: int) -> int:
    found = _MERGED_BRANCH.match(merge.message)
    if not found or position > 1:
        return _identity(f"{merge.id} {position}")
    name = found[2].partition("/")[2] if found[1] else found[2]
    # `git pull`, and bringing a feature branch up to date, merge the main line itself.
    return MAIN_LINE if name in _MAIN_NAMES else _squashed_request(merge) or _identity(name)
