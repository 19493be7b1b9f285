"""Telling that files have changed, without reading them."""

from collections.abc import Iterable
from pathlib import Path


def stamp_of(paths: Iterable[Path]) -> object:
    """Differs once one of the files is written, made or deleted. An idle editor starts no process for it."""
    return [_signature(path) for path in paths]


def _signature(path: Path) -> tuple[int, int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size
