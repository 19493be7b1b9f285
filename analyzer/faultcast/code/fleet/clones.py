"""Bare clones, in the cache, of the URLs that a list names. No other part of a scan uses the network."""

import contextlib
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from faultcast.cache import default_folder
from faultcast.code.fleet.listing import Member, without_credentials
from faultcast.code.fleet.store import file_name
from faultcast.code.history.git import Repository
from faultcast.errors import FaultcastError

ANSWER_SECONDS = 60
_ONLINE = {
    # Not `ext`, whose URL is a command to run.
    "GIT_ALLOW_PROTOCOL": "https:http:ssh:git:file",
    "GIT_HTTP_LOW_SPEED_LIMIT": "1",
    "GIT_HTTP_LOW_SPEED_TIME": "300",
}


def remote_head(member: Member) -> str:
    """The commit that the default branch is at."""
    with tempfile.TemporaryDirectory(prefix="faultcast-") as empty:
        listing = _git(Path(empty), "ls-remote", "--", member.source, "HEAD", seconds=ANSWER_SECONDS)
    for line in listing.splitlines():
        commit, _, name = line.partition("\t")
        if name == "HEAD":
            return commit
    raise FaultcastError("It has no commit on its default branch. Push one, or take it off the list.")


@contextlib.contextmanager
def clone_of(member: Member, commit: str, *, keep: bool) -> Iterator[Path]:
    """The URL is never written to disk, since it may hold a password."""
    if keep:
        yield _updated_clone(member, commit)
        return
    with tempfile.TemporaryDirectory(prefix="faultcast-", ignore_cleanup_errors=True) as folder:
        _fetch(Path(folder), member, commit)
        yield Path(folder)


def _updated_clone(member: Member, commit: str) -> Path:
    folder = _folder(member)
    try:
        _fetch(folder, member, commit)
    except FaultcastError:
        if _is_sound(folder):
            raise
        shutil.rmtree(folder, ignore_errors=True)
        _fetch(_folder(member), member, commit)
    return folder


def _fetch(folder: Path, member: Member, commit: str) -> None:
    _git(folder, "init", "--quiet", "--bare", f"--object-format={'sha1' if len(commit) == 40 else 'sha256'}")
    _git(folder, "fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--", member.source, "HEAD")
    _git(folder, "rev-list", "--objects", "--quiet", commit)
    # With a ref, the next fetch takes only what is new.
    _git(folder, "update-ref", "HEAD", commit)


def _is_sound(folder: Path) -> bool:
    """Whether a failure was the network's, in which case the clone is worth keeping."""
    try:
        _git(folder, "fsck", "--connectivity-only")
    except FaultcastError:
        return False
    return not any(folder.glob("*.lock")) and not any(folder.glob("refs/**/*.lock"))


def _folder(member: Member) -> Path:
    folder = default_folder().absolute() / "clones-1" / f"{file_name(member.name)}.git"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def _git(folder: Path, *arguments: str, seconds: float | None = None) -> str:
    with Repository(folder, folder, None, False, "").start(*arguments, variables=_ONLINE) as process:
        try:
            output, complaint = process.communicate(timeout=seconds)
        except subprocess.TimeoutExpired:
            process.kill()
            raise FaultcastError(f"No answer in {seconds} seconds. Check the URL and the network.") from None
    if process.returncode:
        lines = complaint.decode(errors="replace").strip().splitlines() or ["no reason given"]
        cause = next((line for line in lines if line.startswith("fatal: ")), lines[0]).removeprefix("fatal: ")
        raise FaultcastError(
            f"{without_credentials(cause).rstrip('.')}. Check that `git clone` can read it without a prompt."
        )
    return output.decode(errors="replace")
