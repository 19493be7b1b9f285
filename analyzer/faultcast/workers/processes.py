"""Starting worker processes. This module imports little, so that one can be started before all else.

A worker is a fresh interpreter. Unlike multiprocessing's, it never imports the caller's main module,
and it inherits no thread or lock.
"""

import contextlib
import os
import subprocess
import sys
from collections.abc import Iterator

from faultcast import version

_PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; from faultcast.workers.child import main; main({!r})"
_spares: dict[str, subprocess.Popen[bytes]] = {}


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@contextlib.contextmanager
def warming_up(setup: str) -> Iterator[None]:
    """Start a worker on another core now, for `start_process` to hand out. That saves a hook a fifth."""
    if usable_cores() > 1 and setup not in _spares:
        with contextlib.suppress(OSError):
            _spares[setup] = start_process(setup)
    try:
        yield
    finally:
        if unused := _spares.pop(setup, None):
            with unused:
                unused.kill()


def start_process(setup: str, *, quiet: bool = True) -> subprocess.Popen[bytes]:
    """`setup` names a module whose `prepare` the worker calls first, or is empty."""
    return _spares.pop(setup, None) or subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM.format(setup), *_import_path()],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL if quiet and not os.environ.get("FAULTCAST_DEBUG") else None,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _import_path() -> list[str]:
    """Our own, without the current folder: it may hold the scanned code, which must never run."""
    home = os.path.dirname(os.path.dirname(os.path.abspath(version.__file__)))
    here = os.path.abspath(os.curdir)
    path = [entry for entry in map(os.path.abspath, sys.path) if entry != here]
    return path if home in path else [*path, home]
