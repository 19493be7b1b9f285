"""Clones and remotes, through GitPython. It is slow to import, so nothing that a hook runs may use this."""

import os
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from faultcast.code.history.git.repository import LOCAL_VARIABLES, GitError

if TYPE_CHECKING:
    from git import Git

_ONLINE = {
    # Not `ext`, whose URL is a command to run.
    "GIT_ALLOW_PROTOCOL": "https:http:ssh:git:file",
    "GIT_HTTP_LOW_SPEED_LIMIT": "1",
    "GIT_HTTP_LOW_SPEED_TIME": "300",
    "GIT_TERMINAL_PROMPT": "0",
}


def leave_current_repository() -> None:
    """Drop what a git hook sets. GitPython hands our whole environment to each git that it starts."""
    for name in LOCAL_VARIABLES:
        os.environ.pop(name, None)


def run_online(
    git_dir: Path, *arguments: str, seconds: float | None = None, variables: Mapping[str, str] = {}
) -> str:
    """The output of a git that may use the network. An error holds git's own reason."""
    leave_current_repository()
    handle = _git(git_dir).execute(
        ["git", "--git-dir=.", *arguments], as_process=True, env={**_ONLINE, **variables}
    )
    assert handle.proc is not None
    with handle.proc as process:
        try:
            # GitPython's own time limit does not work on Windows.
            output, complaint = process.communicate(timeout=seconds)
        except subprocess.TimeoutExpired:
            process.kill()
            raise GitError(f"No answer in {seconds} seconds") from None
    if process.returncode:
        lines = os.fsdecode(complaint).strip().splitlines() or ["no reason given"]
        raise GitError(
            next((line for line in lines if line.startswith("fatal: ")), lines[0]).removeprefix("fatal: ")
        )
    return os.fsdecode(output)


def home_url(git_dir: Path) -> str | None:
    """The URL of `origin`, or of the only remote."""
    name = _home(git_dir)
    return name and _ask(git_dir, "config", "--get", f"remote.{name}.url")


def home_branch(git_dir: Path) -> str | None:
    """That remote's default branch, if the clone knows it."""
    name = _home(git_dir)
    head = name and _ask(git_dir, "symbolic-ref", f"refs/remotes/{name}/HEAD")
    return head and head.removeprefix(f"refs/remotes/{name}/")


def _home(git_dir: Path) -> str | None:
    names = (_ask(git_dir, "remote") or "").split()
    return "origin" if "origin" in names else names[0] if len(names) == 1 else None


def _ask(git_dir: Path, *arguments: str) -> str | None:
    answer = _git(git_dir).execute(["git", "--git-dir=.", *arguments], with_exceptions=False)
    return str(answer) or None


def _git(folder: Path) -> "Git":
    try:
        from git import Git
    except ImportError as error:  # GitPython looks for git as it is imported.
        raise GitError("git was not found. Install it, and put it on the PATH.") from error
    return Git(folder)
