"""A worker process: reads batches of files from standard input, and answers each file at once."""

import contextlib
import faulthandler
import gc
import importlib
import os
import signal
import sys
from typing import IO

import msgspec

from faultcast.code.source.limits import WORKER_MEMORY_BYTES, time_limit
from faultcast.code.source.units import Outcome, Skipped

_LENGTH_BYTES = 4


class Options(msgspec.Struct, frozen=True):
    engine: str
    links: bool
    max_bytes: int
    details: bool
    seconds: float


Job = tuple[str, bytes]
"""A file's name, of which only the suffix matters, and its content."""


def send(stream: IO[bytes], message: bytes) -> None:
    stream.write(len(message).to_bytes(_LENGTH_BYTES, "little") + message)
    stream.flush()


def receive(stream: IO[bytes]) -> bytes:
    header = stream.read(_LENGTH_BYTES)
    length = int.from_bytes(header, "little")
    message = stream.read(length)
    if len(header) < _LENGTH_BYTES or len(message) < length:
        raise EOFError
    return message


def main() -> None:
    # The parent answers Ctrl-C, by ending its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _limit_memory()
    # A parser that is started ahead of its work should not leave these until the first file.
    for module in ("faultcast.code.source.native", "importlib.resources"):
        importlib.import_module(module)
    from faultcast.code.source.analysis import analyse

    gc.set_threshold(100_000)
    requests, answers = sys.stdin.buffer, open(os.dup(1), "wb")  # noqa: SIM115
    os.dup2(2, 1)
    with contextlib.suppress(EOFError, OSError):
        options = msgspec.msgpack.decode(receive(requests), type=Options)
        send(answers, b"")
        while True:
            jobs = msgspec.msgpack.decode(receive(requests), type=list[Job])
            # A hung worker must not outlive a parent that was killed.
            patience = sum(time_limit(len(content), options.seconds) for _, content in jobs)
            faulthandler.dump_traceback_later(2 * patience + 5, exit=True)
            for name, content in jobs:
                try:
                    result = analyse(
                        name,
                        content,
                        engine=options.engine,
                        links=options.links,
                        max_bytes=options.max_bytes,
                        details=options.details,
                    )
                    outcome = (
                        Outcome(reason=result.reason) if isinstance(result, Skipped) else Outcome(result)
                    )
                except Exception as error:
                    sys.excepthook(type(error), error, error.__traceback__)
                    outcome = Outcome(reason=f"the parser failed: {ascii(error)[:200]}", lasting=False)
                send(answers, msgspec.msgpack.encode(outcome))
            faulthandler.cancel_dump_traceback_later()
    os._exit(0)


def _limit_memory() -> None:
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError, OSError):
            soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
            if soft == resource.RLIM_INFINITY or soft > WORKER_MEMORY_BYTES:
                resource.setrlimit(resource.RLIMIT_DATA, (WORKER_MEMORY_BYTES, hard))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
