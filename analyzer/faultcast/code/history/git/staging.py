"""What a change consists of: the files that differ from a commit, and the commits to compare with."""

import contextlib
import hashlib
import re
from collections.abc import Sequence
from typing import NamedTuple

from faultcast.code.history.git.repository import Repository, decode_path

_FILE_MODE = b"100"  # Not a link and not a submodule.
# Renames are left to the matching of functions, which needs no blobs that a partial clone may lack.
_RAW = ("-z", "--raw", "--no-abbrev", "--no-renames", "--ignore-submodules")


class FileChange(NamedTuple):
    """Blob ids, or None where there is no regular file."""

    old: str | None
    new: str | None
    conflicted: bool = False


def staged_changes(repository: Repository, base: str | None) -> dict[str, FileChange]:
    return _parse(repository.run("diff-index", "--cached", *_RAW, tree_of(repository, base), "--"))


def committed_changes(repository: Repository, base: str | None, head: str) -> dict[str, FileChange]:
    return _parse(repository.run("diff-tree", "-r", *_RAW, tree_of(repository, base), head, "--"))


def work_tree_suspects(repository: Repository, base: str | None) -> dict[str, str | None]:
    """Files on disk that may differ from the base, each with its blob id there."""
    tracked = _parse(repository.run("diff-index", *_RAW, tree_of(repository, base), "--"))
    untracked = repository.run("ls-files", "-z", "--others", "--exclude-standard").split(b"\0")
    suspects: dict[str, str | None] = dict.fromkeys(map(decode_path, filter(None, untracked)))
    return suspects | {path: change.old for path, change in tracked.items()}


def tree_of(repository: Repository, commit: str | None) -> str:
    """What git can compare with: the empty tree before the first commit."""
    return commit or hashlib.new(repository.hash_name, b"tree 0\0", usedforsecurity=False).hexdigest()


def _parse(listing: bytes) -> dict[str, FileChange]:
    fields = listing.split(b"\0")
    changes = {}
    for details, path in zip(fields[::2], fields[1::2], strict=False):
        old_mode, new_mode, old, new, status = details[1:].split()
        changes[decode_path(path)] = FileChange(
            old.decode() if old_mode.startswith(_FILE_MODE) else None,
            new.decode() if new_mode.startswith(_FILE_MODE) else None,
            conflicted=status == b"U",
        )
    return changes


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


def reverted_commits(repository: Repository, base: str | None, head: str) -> tuple[str, ...]:
    """The ids, perhaps shortened, that the messages of a branch say it reverts."""
    listing = repository.run(
        "rev-list", "--format=%B", "--encoding=UTF-8", head, *([f"^{base}"] if base else []), "--"
    )
    found = re.findall(rb"(?i)\brevert\w*\b[^\n]{0,20}?\b([0-9a-f]{7,64})\b", listing)
    return tuple(commit.decode().lower() for commit in found)


def has_uncommitted_edits(repository: Repository) -> bool:
    return bool(repository.work_tree and repository.ask("status", "--porcelain", "--untracked-files=no"))


def origin_url(repository: Repository) -> str | None:
    return repository.ask("config", "--get", "remote.origin.url")
