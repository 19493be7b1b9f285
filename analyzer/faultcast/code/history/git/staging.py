"""Which files a change consists of, by their blob ids."""

import hashlib
import os
from pathlib import Path
from typing import NamedTuple

from faultcast.code.history.git.objects import FILE_MODE
from faultcast.code.history.git.repository import GitError, Repository, decode_path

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
            old.decode() if old_mode.startswith(FILE_MODE) else None,
            new.decode() if new_mode.startswith(FILE_MODE) else None,
            conflicted=status == b"U",
        )
    return changes


def index_of_work_tree(repository: Repository, scratch: Path) -> tuple[bytes, Path]:
    """An index with every file staged, and the folder of its new objects. Only `scratch` is written."""
    index, objects = scratch / "index", scratch / "objects"
    objects.mkdir()
    if (repository.git_dir / "index").is_file():
        index.write_bytes((repository.git_dir / "index").read_bytes())
    variables = {
        "GIT_INDEX_FILE": str(index),
        "GIT_OBJECT_DIRECTORY": str(objects),
        "GIT_ALTERNATE_OBJECT_DIRECTORIES": str(repository.common_dir / "objects"),
    }
    repository.run("add", "--all", variables=variables)
    return index.read_bytes() if index.exists() else b"", objects


def has_uncommitted_edits(repository: Repository) -> bool:
    return bool(repository.work_tree and repository.ask("status", "--porcelain", "--untracked-files=no"))


def fetch_change(repository: Repository, base: str | None, head: str | None) -> None:
    """Have git download both versions of the files that differ, as `git diff` would. No head: the index.

    The user's own limits on downloads hold.
    """
    allowed = {"GIT_NO_LAZY_FETCH": "0", "GIT_ALLOW_PROTOCOL": "file:git:http:https:ssh"}
    variables = {name: os.environ.get(name, value) for name, value in allowed.items()}
    tree = tree_of(repository, base)
    sides = ("diff-tree", "-r", tree, head) if head else ("diff-index", "--cached", tree)
    try:
        repository.run(sides[0], "--numstat", "--no-renames", *sides[1:], "--", variables=variables)
    except GitError as error:
        command = f"git diff --stat {tree[:12]} {head[:12] if head else '--cached'}"
        raise GitError(
            "This partial clone lacks files that the change touches, and git could not download them. "
            f"Run `{command}` where the remote can be reached, or clone without --filter."
        ) from error
