"""Parsing inside a worker process."""

import contextlib
import importlib
import sys

import msgspec

from faultcast.code.source.limits import WORKER_MEMORY_BYTES
from faultcast.code.source.units import Outcome, Skipped
from faultcast.collector import collector_paused


def prepare() -> None:
    _limit_memory()
    # A parser that is started ahead of its work should not leave these until the first file.
    for module in ("faultcast.code.source.analysis", "faultcast.code.source.native", "importlib.resources"):
        importlib.import_module(module)


def parse(name: str, content: bytes, engine: str, links: bool, max_bytes: int, details: bool) -> bytes:
    """An encoded `Outcome`, which travels faster than a pickled one."""
    from faultcast.code.source.analysis import analyse

    try:
        with collector_paused():
            result = analyse(name, content, engine=engine, links=links, max_bytes=max_bytes, details=details)
        outcome = Outcome(reason=result.reason) if isinstance(result, Skipped) else Outcome(result)
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
        outcome = Outcome(reason=f"the parser failed: {ascii(error)[:200]}", lasting=False)
    return msgspec.msgpack.encode(outcome)


def _limit_memory() -> None:
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError, OSError):
            soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
            if soft == resource.RLIM_INFINITY or soft > WORKER_MEMORY_BYTES:
                resource.setrlimit(resource.RLIMIT_DATA, (WORKER_MEMORY_BYTES, hard))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
