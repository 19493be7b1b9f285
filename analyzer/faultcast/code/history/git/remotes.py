"""Clones and remotes, through GitPython. It is slow to import, so nothing that a hook runs may use this."""

import os
import re
import subprocess
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from faultcast.code.history.git.repository import LOCAL_VARIABLES, GitError, require_git
from faultcast.errors import FaultcastError

if TYPE_CHECKING:
    from git import Git

ANSWER_SECONDS = 60
_CREDENTIALS = re.compile(r"\b((?:https?|ftps?)://)[^/\s]*@|(://[^/\s:@]*):[^/\s]*(?=@)", re.IGNORECASE)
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


def head_at(url: str) -> str | None:
    """The commit that a remote's default branch is at."""
    with tempfile.TemporaryDirectory(prefix="faultcast-") as empty:
        listing = _online(Path(empty), "ls-remote", "--", url, "HEAD", seconds=ANSWER_SECONDS)
    heads = (line.removesuffix("\tHEAD") for line in listing.splitlines() if line.endswith("\tHEAD"))
    return next(heads, None)


def fetch_into(folder: Path, url: str, commit: str) -> None:
    """Make or update a bare clone whose HEAD is `commit`, which must be on the default branch."""
    _online(folder, "init", "--quiet", "--bare", GIT_DEFAULT_HASH="sha1" if len(commit) == 40 else "sha256")
    # Git follows this file even where `safe.bareRepository` keeps it from looking for a bare repository.
    (folder / ".git").write_bytes(b"gitdir: .\n")
    try:
        _online(folder, "fetch", "--quiet", "--no-tags", "--", url, "HEAD")
    finally:
        (folder / "FETCH_HEAD").unlink(missing_ok=True)
    _online(folder, "rev-list", "--objects", "--quiet", commit)
    # With a ref, the next fetch takes only what is new.
    _online(folder, "update-ref", "HEAD", commit)


def is_sound(folder: Path) -> bool:
    """Whether a failure was the network's, in which case the clone is worth keeping."""
    try:
        _online(folder, "fsck", "--connectivity-only")
    except FaultcastError:
        return False
    return not any(folder.glob("*.lock")) and not any(folder.glob("refs/**/*.lock"))


def without_credentials(text: str) -> str:
    """Over HTTP the user's name goes too, since it is often a token."""
    return _CREDENTIALS.sub(lambda found: found[1] or found[2], text)


def _online(git_dir: Path, *arguments: str, seconds: float | None = None, **variables: str) -> str:
    """The output of a git that may use the network. An error holds git's own reason."""
    require_git()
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
            raise _unreadable(f"No answer in {seconds} seconds") from None
    if process.returncode:
        lines = os.fsdecode(complaint).strip().splitlines() or ["no reason given"]
        raise _unreadable(next((line for line in lines if line.startswith("fatal: ")), lines[0]))
    return os.fsdecode(output)


def _unreadable(reason: str) -> FaultcastError:
    cause = without_credentials(reason.removeprefix("fatal: ")).rstrip(".")
    return FaultcastError(f"{cause}. Check that `git clone` can read it without a prompt.")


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
