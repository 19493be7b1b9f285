"""Asking about commits and the names that they go by."""

import contextlib
import re
from collections.abc import Iterable, Sequence

from faultcast.code.history.git.repository import Repository


def merge_heads(repository: Repository) -> list[str]:
    """The commits being merged in, while a merge waits to be committed."""
    with contextlib.suppress(OSError):
        return (repository.git_dir / "MERGE_HEAD").read_text("ascii", "ignore").split()
    return []


def merge_bases(repository: Repository, one: str, other: str) -> list[str]:
    """Several after merges in both directions; none if the clone is too shallow to tell."""
    return (repository.ask("merge-base", "--all", one, other) or "").split()


def published_parents(repository: Repository, head: str, known: Sequence[str]) -> list[str]:
    """Where the commits that no remote has branch off from those that one has; `head` if there are none."""
    published = ("--ignore-missing", "--not", "--remotes", *known, *_last_fetched(repository))
    listing = repository.run("rev-list", "--boundary", head, *published, "--").decode().split()
    if not listing:
        return [head]
    parents = [line[1:] for line in listing if line.startswith("-")]
    if len(parents) < 2:
        return parents
    independent = repository.run("merge-base", "--independent", *parents).decode().split()
    return [parent for parent in parents if parent in independent]


def _last_fetched(repository: Repository) -> list[str]:
    """`git pull URL BRANCH` leaves no remote branch behind. A pull from `.` is the user's own work."""
    with contextlib.suppress(OSError):
        lines = (repository.git_dir / "FETCH_HEAD").read_text("ascii", "ignore").splitlines()
        merged = (line for line in lines if "\t\t" in line and not line.endswith(" of ."))
        return [commit for line in merged if (commit := line.partition("\t")[0]).isalnum()]
    return []


def commit_messages(repository: Repository, base: str | None, head: str) -> str:
    """Those of a branch, one after another."""
    since = [f"^{base}"] if base else []
    listing = repository.run("rev-list", "--format=%B", "--encoding=UTF-8", head, *since, "--")
    return listing.decode(errors="replace")


def reverted_commits(repository: Repository, base: str | None, head: str) -> tuple[str, ...]:
    """The ids, perhaps shortened, that the messages of a branch say it reverts."""
    messages = commit_messages(repository, base, head).lower()
    return tuple(re.findall(r"\brevert\w*\b[^\n]{0,20}?\b([0-9a-f]{7,64})\b", messages))


def messages(repository: Repository, commits: Iterable[str]) -> dict[str, str]:
    """By full id."""
    feed = "".join(commit + "\n" for commit in commits).encode()
    listing = repository.run("rev-list", "--no-walk", "--stdin", "--format=%x00%H%x00%B%x00", feed=feed)
    fields = listing.decode(errors="replace").split("\0")
    return dict(zip(fields[1::3], fields[2::3], strict=True))


def branch_messages(repository: Repository, base: str, head: str | None) -> list[str]:
    """Of the latest commits from `base` to `head`, oldest first. A merge's says nothing of its own."""
    options = ("--no-merges", "--max-count=50", "--reverse", "--format=%x00%B%x00")
    listing = repository.run("rev-list", *options, head, f"^{base}", "--") if head else b""
    return listing.decode(errors="replace").split("\0")[1::2]


def current_branch(repository: Repository) -> str | None:
    return repository.ask("symbolic-ref", "--short", "HEAD")


def packed_refs(repository: Repository) -> bytes:
    """Every branch and tag, as git's file of that name holds them."""
    return repository.run("for-each-ref", "--format=%(objectname) %(refname)")


def origin_url(repository: Repository) -> str | None:
    return repository.ask("config", "--get", "remote.origin.url")
