"""Naming files as the disk does, and writing them whole or not at all."""

import contextlib
import os
import re
import stat
from pathlib import Path

from faultcast.errors import FaultcastError

_OPEN_STREAM = r"/dev/std(out|err)|/(dev|proc/\w+)/fd/\d+"


def real_path(path: str | os.PathLike[str]) -> Path:
    """Absolute, without links, and in the letter case that is on disk: macOS opens a name in any case."""
    anchor, *names = Path(os.path.realpath(path)).parts
    found = Path(anchor)
    for name in names:
        if name.swapcase() != name and os.path.lexists(found / name.swapcase()):
            with contextlib.suppress(OSError):
                listed = os.listdir(found)
                if name not in listed and os.path.lexists(found / name):
                    name = next((entry for entry in listed if entry.casefold() == name.casefold()), name)
        found /= name
    return found


def replace_file(path: Path, content: bytes, *, durable: bool = False) -> None:
    """Write beside `path`, then rename, so that no reader ever sees half a file."""
    draft = path.with_name(f".{path.name[:50]}.{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            # Before the content, which may be private.
            with contextlib.suppress(OSError):
                os.chmod(draft, stat.S_IMODE(path.stat().st_mode))
            stream.write(content)
            if durable:
                stream.flush()
                os.fsync(stream.fileno())
        os.replace(draft, path)
    except BaseException:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise


def write_output(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write a file that the user asked for, creating its folder."""
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    target = Path(path)
    try:
        if re.fullmatch(_OPEN_STREAM, str(target)) or (target.exists() and not target.is_file()):
            # A device, a pipe, or the log that the shell sent /dev/stdout to, must not be renamed over.
            with open(target, "ab") as stream:
                stream.write(data)
        else:
            target = Path(os.path.realpath(target))
            target.parent.mkdir(parents=True, exist_ok=True)
            replace_file(target, data, durable=True)
    except OSError as error:
        raise FaultcastError(f"Cannot write {path}: {error.strerror or error}.") from error
