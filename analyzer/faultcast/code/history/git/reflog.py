"""What this clone has done, and when: its checkouts, commits and stashes."""

import contextlib
from collections.abc import Sequence
from typing import NamedTuple

from faultcast.code.history.git.repository import GitError, Repository, decode_path


class ReflogEntry(NamedTuple):
    old: str
    new: str
    time: int
    message: str


def read_reflog(repository: Repository, ref: str) -> list[ReflogEntry]:
    """Oldest first. Empty where git keeps none in a file."""
    folder = repository.git_dir if ref == "HEAD" else repository.common_dir
    with contextlib.suppress(OSError, ValueError, IndexError):
        rows = (decode_path(row).partition("\t") for row in (folder / "logs" / ref).read_bytes().splitlines())
        split = ((head.split(), message) for head, _, message in rows)
        return [ReflogEntry(fields[0], fields[1], int(fields[-2]), message) for fields, message in split]
    return []


def checked_out_at(repository: Repository, moment: float) -> str | None:
    """By the reflog, or in a clone made since, by the commits' dates."""
    if earlier := [entry.new for entry in read_reflog(repository, "HEAD") if entry.time <= moment]:
        return repository.find_commit(earlier[-1])
    return repository.ask("rev-list", "-1", "--first-parent", f"--before=@{int(moment)} +0000", "HEAD")


def written_by(repository: Repository, commits: Sequence[str]) -> dict[str, set[str]]:
    """The blob ids that these commits gave each file that they changed."""
    written: dict[str, set[str]] = {}
    if commits:
        with contextlib.suppress(GitError):  # The reflog may outlive a commit.
            feed = "".join(commit + "\n" for commit in commits).encode()
            rows = repository.run("rev-list", "--no-walk", "--parents", "--stdin", feed=feed).splitlines()
            feed = b"".join(b" ".join(row.split()[:2]) + b"\n" for row in rows)
            options = ("--stdin", "--no-commit-id", "--no-renames", "-r", "-z")
            fields = repository.run("diff-tree", *options, feed=feed).split(b"\0")
            for details, path in zip(fields[::2], fields[1::2], strict=False):
                written.setdefault(decode_path(path), set()).add(details.split()[3].decode())
    return written
