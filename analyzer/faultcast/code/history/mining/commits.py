"""Listing commits, grouped into the steps by which they reached the main line."""

from sys import intern

import msgspec

from faultcast.code.history.fixes.rule import Purpose
from faultcast.code.history.git.repository import Repository
from faultcast.code.history.mining.edits import Script

MAIN_LINE = 0


class Commit(msgspec.Struct, gc=False, array_like=True, omit_defaults=True):
    id: str
    parents: list[str]
    time: int
    author: str
    """An address."""
    name: str
    message: str
    merge: int = -1
    """Which of the step's `merges` closed its branch."""
    side: int = 0
    """Which parent of that merge leads to it."""

    # Labels. They depend on the settings, so the log holds none: see labels.py.
    line_of_work: int = MAIN_LINE
    """Equal for the commits of one branch or pull request."""
    purpose: Purpose = "upkeep"
    fix: int = -1
    """The number of the commit that stands for the fix this one is part of."""
    files: int = 0
    """Product files changed."""
    lines: int = 0
    """Their lines added and removed."""
    tests: int = 0
    """Test files changed."""
    added: int = 0
    """On a step's own commit: the lines of product code that the step wrote and that can take blame."""

    @property
    def with_parent(self) -> tuple[str, str | None]:
        """The pair whose diff is this commit's change."""
        return self.id, self.parents[0] if self.parents else None

    @property
    def title(self) -> str:
        return self.message.partition("\n")[0].strip()


class MainLineStep(msgspec.Struct, gc=False, array_like=True, omit_defaults=True):
    """A commit of the first-parent line, with the commits that it merged."""

    commit: Commit
    merged: list[Commit]
    """The ordinary ones, oldest first."""
    merges: list[Commit]
    """Those that closed a branch: the step's own, then the ones within."""
    paths: list[str] | None = None
    """Every path that differs from the first parent, sorted. None until it is mined."""

    # Filled in with the labels.
    first_number: int = 0
    """`commits` are numbered on from here."""
    scripts: list[Script] = []
    """To be replayed in order. Most steps have one."""
    product_scripts: int = 0
    """How many of them are of product code. Those come first."""

    @property
    def commits(self) -> list[Commit]:
        return [*self.merged, self.commit]


def main_line(repository: Repository, tip: str, since: str | None = None) -> list[str] | None:
    """The ids of the steps after `since`, oldest first; None if first parents do not lead to `since`."""
    if since is None:
        return repository.run("rev-list", "--first-parent", "--reverse", tip, "--").decode().split()
    # `since` may be gone, after a rebase and a garbage collection.
    listing = repository.ask("rev-list", "--first-parent", "--reverse", "--parents", tip, f"^{since}", "--")
    rows = [row.split() for row in (listing or "").splitlines()]
    return [row[0] for row in rows] if rows and rows[0][1:2] == [since] else None


def list_steps(repository: Repository, tip: str, since: str | None = None) -> list[MainLineStep]:
    """The steps up to `tip`, oldest first. `since` is the step before them."""
    listing = repository.run(
        *("rev-list", "--format=%x00%H%x00%P%x00%ct%x00%ae%x00%an%x00%B%x00"),
        *(tip, *([f"^{since}"] if since else []), "--"),
    )
    fields = iter(listing.decode(errors="replace").split("\0"))
    # Interned, since each author comes many times.
    unclaimed = {
        commit: Commit(
            commit,
            parents.split(),
            min(int(time or 0), 2**62),
            intern(author),
            intern(name),
            message.strip(),
        )
        for _, commit, parents, time, author, name, message in zip(*[fields] * 7, strict=False)
    }
    return [_claim_merged(commit, unclaimed) for commit in _claim_line(tip, unclaimed)]


def _claim_line(tip: str, unclaimed: dict[str, Commit]) -> list[Commit]:
    line = []
    while commit := unclaimed.pop(tip, None):
        line.append(commit)
        tip = commit.parents[0] if commit.parents else ""
    return line[::-1]


def _claim_merged(own: Commit, unclaimed: dict[str, Commit]) -> MainLineStep:
    step = MainLineStep(own, [], [])
    waiting = [own] if len(own.parents) > 1 else []
    while waiting:
        commit = waiting.pop()
        (step.merged if len(commit.parents) < 2 else step.merges).append(commit)
        for side, parent in reversed(list(enumerate(commit.parents))[1:]):
            branch = _claim_line(parent, unclaimed)
            for member in branch:
                member.merge, member.side = len(step.merges) - 1, side
            waiting += reversed(branch)
    return step
