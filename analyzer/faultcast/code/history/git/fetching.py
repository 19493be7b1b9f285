"""Completing a partial clone just enough to compare two commits."""

import os

from faultcast.code.history.git.repository import GitError, Repository
from faultcast.code.history.git.staging import tree_of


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
