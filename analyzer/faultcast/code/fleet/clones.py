"""Bare clones, in the cache, of the URLs that a list names. No other part of a scan uses the network."""

import contextlib
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from faultcast.cache import default_folder
from faultcast.code.fleet.listing import Member, without_credentials
from faultcast.code.fleet.store import file_name
from faultcast.code.history.git.repository import GitError, require_git
from faultcast.code.remotes import run_online
from faultcast.errors import FaultcastError

ANSWER_SECONDS = 60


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
    """The URL is not kept on disk, since it may hold a password."""
    if keep:
        yield _updated_clone(member, commit)
        return
    with tempfile.TemporaryDirectory(prefix="faultcast-", ignore_cleanup_errors=True) as folder:
        fetch_into(Path(folder), member.source, commit)
        yield Path(folder)


def _updated_clone(member: Member, commit: str) -> Path:
    folder = _folder(member)
    try:
        fetch_into(folder, member.source, commit)
    except FaultcastError:
        if _is_sound(folder):
            raise
        shutil.rmtree(folder, ignore_errors=True)
        fetch_into(_folder(member), member.source, commit)
    return folder


def fetch_into(folder: Path, url: str, commit: str) -> None:
    """Make or update a bare clone whose HEAD is `commit`, which must be on the default branch."""
    _git(folder, "init", "--quiet", "--bare", GIT_DEFAULT_HASH="sha1" if len(commit) == 40 else "sha256")
    # Git follows this file even where `safe.bareRepository` keeps it from looking for a bare repository.
    (folder / ".git").write_bytes(b"gitdir: .\n")
    try:
        _git(folder, "fetch", "--quiet", "--no-tags", "--", url, "HEAD")
    finally:
        (folder / "FETCH_HEAD").unlink(missing_ok=True)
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


def _git(folder: Path, *arguments: str, seconds: float | None = None, **variables: str) -> str:
    require_git()
    try:
        return run_online(folder, *arguments, seconds=seconds, variables=variables)
    except GitError as error:
        cause = without_credentials(str(error)).rstrip(".")
        raise FaultcastError(f"{cause}. Check that `git clone` can read it without a prompt.") from None
