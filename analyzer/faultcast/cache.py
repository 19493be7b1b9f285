"""A cache on disk that is always safe to delete, damage, share or fill.

Each entry is one file, replaced atomically and guarded by a checksum. Any failure is a miss.
"""

import contextlib
import functools
import hashlib
import os
import time
import zlib
from pathlib import Path
from typing import TypeVar

import msgspec

from faultcast.files import replace_file
from faultcast.version import __version__

T = TypeVar("T")

_CHECKSUM_BYTES = 4
_DAY = 86_400
_KEPT_DAYS = 30


def digest(*parts: str | bytes) -> str:
    """A cache key made from `parts`."""
    hasher = hashlib.blake2b(digest_size=20)
    for part in parts:
        data = part.encode("utf-8", "surrogatepass") if isinstance(part, str) else part
        hasher.update(len(data).to_bytes(8, "little"))
        hasher.update(data)
    return hasher.hexdigest()


@functools.cache
def code_stamp(package: str) -> str:
    """Identify the code of one of our packages, so that its entries go stale when it changes.

    Content rather than times: CI installs Faultcast anew on each run and restores the cache.
    """
    folder = os.path.normpath(os.path.join(os.path.dirname(__file__), package))
    return f"{__version__}-{_folder_checksum(folder):08x}"


@functools.cache
def _folder_checksum(folder: str) -> int:
    checksum = 0
    for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
        if not entry.is_dir():
            checksum = zlib.crc32(_read(entry.path), checksum)
        elif entry.name != "__pycache__":
            checksum = zlib.crc32(_folder_checksum(entry.path).to_bytes(_CHECKSUM_BYTES), checksum)
    return checksum


def _read(path: str) -> bytes:
    with open(path, "rb", buffering=0) as stream:
        return stream.read()


def default_folder() -> Path:
    if override := os.environ.get("FAULTCAST_CACHE"):
        return Path(override)
    import platformdirs

    return platformdirs.user_cache_path("faultcast", appauthor=False)


def _checksum(key: str, data: bytes | memoryview) -> bytes:
    """Of the key too, so that a sound entry under the wrong name is not believed."""
    return zlib.crc32(data, zlib.crc32(key.encode())).to_bytes(_CHECKSUM_BYTES, "little")


class Cache:
    """Typed values under a kind and a key. With no folder, it keeps nothing."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder

    @classmethod
    def open(cls, enabled: bool = True) -> "Cache":
        return cls(default_folder() / "entries-1" if enabled else None)

    def get(self, kind: str, key: str, shape: type[T]) -> T | None:
        if self.folder is None:
            return None
        try:
            data = memoryview(_read(os.path.join(self.folder, kind, key[:2], key)))
            if _checksum(key, data[_CHECKSUM_BYTES:]) != data[:_CHECKSUM_BYTES]:
                return None
            return msgspec.msgpack.decode(data[_CHECKSUM_BYTES:], type=shape)
        except (OSError, msgspec.DecodeError):
            return None

    def put(self, kind: str, key: str, value: object) -> None:
        if self.folder is None:
            return
        # UnicodeError: text that came from bytes which are not UTF-8 is simply not cached.
        with contextlib.suppress(OSError, UnicodeError):
            data = msgspec.msgpack.encode(value)
            folder = self.folder / kind / key[:2]
            folder.mkdir(parents=True, exist_ok=True)
            replace_file(folder / key, _checksum(key, data) + data)

    def prune(self) -> None:
        """Drop entries unused for a month. Looks at most once a week."""
        if self.folder is None:
            return
        marker, now = self.folder / "pruned", time.time()
        with contextlib.suppress(OSError):
            if marker.exists() and now - marker.stat().st_mtime < 7 * _DAY:
                return
            marker.touch()
            for entry in self.folder.glob("*/*/*"):
                status = entry.stat()
                if now - max(status.st_atime, status.st_mtime) > _KEPT_DAYS * _DAY:
                    entry.unlink()
