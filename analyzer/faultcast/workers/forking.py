"""Workers copied from a process that has done their imports, for a server that replaces them often."""

import multiprocessing
import os
from multiprocessing.connection import Connection
from typing import IO

from faultcast.workers.child import serve
from faultcast.workers.processes import start_process
from faultcast.workers.worker import Process


def start_quickly(setup: str, preload: str) -> Process:
    """Takes milliseconds from the second time on, where the platform can fork."""
    if "forkserver" in multiprocessing.get_all_start_methods():
        return _Fork(setup, preload)
    return start_process(setup, quiet=False)


class _Fork:
    def __init__(self, setup: str, preload: str) -> None:
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload([setup, preload])
        near_end, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(setup, far_end))
        with near_end, far_end:
            self._process.start()
            self.stdout, self.stdin = _streams(near_end)
        self.pid = self._process.pid or 0

    def poll(self) -> int | None:
        return self._process.exitcode

    def kill(self) -> None:
        self._process.kill()

    def wait(self) -> None:
        self._process.join()


def _serve(setup: str, connection: Connection) -> None:
    serve(setup, *_streams(connection))


def _streams(connection: Connection) -> tuple[IO[bytes], IO[bytes]]:
    return open(os.dup(connection.fileno()), "rb"), open(os.dup(connection.fileno()), "wb")
