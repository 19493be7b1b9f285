"""Bare clones, in the cache, of the URLs that a list names. No other part of a scan uses the network."""

import contextlib
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from faultcast.cache import default_folder
from faultcast.code.fleet.listing import Member
from faultcast.code.fleet.store import file_name
from faultcast.code.history.git.remotes import fetch_into, head_at, is_sound
from faultcast.errors import FaultcastError


def remote_head(member: Member) -> str:
    """The commit that the default branch is at."""
    if commit := head_at(member.source):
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
        if is_sound(folder):
            raise
        shutil.rmtree(folder, ignore_errors=True)
        fetch_into(_folder(member), member.source, commit)
    return folder


def _folder(member: Member) -> Path:
    folder = default_folder().absolute() / "clones-1" / f"{file_name(member.name)}.git"
    folder.mkdir(parents=True, exist_ok=True)
    return folder
