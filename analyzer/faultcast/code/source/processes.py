"""Starting worker processes. This module imports little, so that one can be started before all else."""

import contextlib
import os
import subprocess
import sys
from collections.abc import Iterator

from faultcast import version

_PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; from {} import main; main()"
_PARSER = "faultcast.code.source.worker"
_spare_parsers: list[subprocess.Popen[bytes]] = []


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@contextlib.contextmanager
def parser_warming_up() -> Iterator[None]:
    """Start a parser on another core now, for `start_parser` to hand out. That saves a hook a fifth."""
    if usable_cores() > 1:
        with contextlib.suppress(OSError):
            _spare_parsers.append(start_python(_PARSER))
    try:
        yield
    finally:
        while _spare_parsers:
            with _spare_parsers.pop() as unused:
                unused.kill()


def start_parser() -> subprocess.Popen[bytes]:
    try:
        return _spare_parsers.pop()
    except IndexError:
        return start_python(_PARSER)


def start_python(module: str) -> subprocess.Popen[bytes]:
    """A fresh interpreter that runs the `main` of one of our modules, with pipes to and from it."""
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM.format(module), *_import_path()],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=None if os.environ.get("FAULTCAST_DEBUG") else subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _import_path() -> list[str]:
    """Our own, without the current folder: it may hold the scanned code, which must never run."""
    home = os.path.dirname(os.path.dirname(os.path.abspath(version.__file__)))
    here = os.path.abspath(os.curdir)
    path = [entry for entry in map(os.path.abspath, sys.path) if entry != here]
    return path if home in path else [*path, home]
