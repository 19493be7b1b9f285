"""Noticing changes made outside the editor. It looks at files only, so an idle editor starts no process."""

import contextlib
import os
from collections.abc import Iterable
from pathlib import Path

from faultcast.code.history.git.repository import Repository


def stamp_of(paths: Iterable[Path]) -> object:
    """Differs once one of the files is written, made or deleted."""
    return [_signature(path) for path in paths]


def head_files(repository: Repository) -> list[Path]:
    """Those that change when HEAD moves or the clone is deepened."""
    own, common = repository.git_dir, repository.common_dir
    files = [own / "HEAD", own / "reftable/tables.list"]
    files += [common / name for name in ("packed-refs", "reftable/tables.list", "shallow")]
    with contextlib.suppress(OSError):
        files.append(common / os.fsdecode((own / "HEAD").read_bytes()).removeprefix("ref: ").strip())
    return files


def _signature(path: Path) -> tuple[int, int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size
