"""The parent's handle on one worker. A thread that waits on it is freed by `kill` from another."""

import contextlib
import math
import pickle
from collections.abc import Callable, Sequence
from typing import IO, Any, Protocol

from faultcast.progress import Progress, silent
from faultcast.workers.messages import PROGRESS, RAISED, receive, send


class Process(Protocol):
    @property
    def pid(self) -> int: ...
    @property
    def stdin(self) -> IO[bytes] | None: ...
    @property
    def stdout(self) -> IO[bytes] | None: ...
    def poll(self) -> int | None: ...
    def kill(self) -> None: ...
    def wait(self) -> object: ...


class WorkerEnded(Exception):
    """It crashed, or was killed."""


class Worker:
    def __init__(self, process: Process) -> None:
        assert process.stdin is not None and process.stdout is not None
        self.process, self._requests, self._answers = process, process.stdin, process.stdout

    def wait_until_ready(self) -> None:
        self.answer()

    def begin(
        self, function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]], seconds: float = math.inf
    ) -> None:
        """Have it call `function` with each of `tasks`. It ends by itself long after `seconds`."""
        with contextlib.suppress(OSError):  # A dead worker shows in `answer`.
            send(self._requests, (function, tasks, seconds))

    def answer(self, progress: Progress = silent) -> Any:
        """What the next task returns. What it raises is raised here."""
        while True:
            try:
                kind, value = pickle.loads(receive(self._answers))
            except (EOFError, OSError) as error:
                raise WorkerEnded from error
            if kind == RAISED:
                raise value
            if kind != PROGRESS:
                return value
            progress(*value)

    def kill(self) -> None:
        self.process.kill()

    def close(self) -> None:
        self.kill()
        for stream in (self._requests, self._answers):
            with contextlib.suppress(OSError):
                stream.close()
        self.process.wait()
