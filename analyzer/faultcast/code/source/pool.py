"""Worker processes, so that a parser that crashes or hangs costs one file.

Workers are fresh interpreters on every platform. Unlike multiprocessing's, they never import the
caller's main module, and they inherit no thread or lock. One thread here talks to each.
"""

import contextlib
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Generator, Iterator

import msgspec

from faultcast.code.source.limits import time_limit
from faultcast.code.source.processes import start_parser
from faultcast.code.source.units import Outcome
from faultcast.code.source.worker import Job, Options, receive, send
from faultcast.errors import FaultcastError

Batch = list[tuple[int, Job]]
"""Jobs, each with the caller's number for it."""

_TICK_SECONDS = 0.2
_START_SECONDS = 120.0
_decode_outcome = msgspec.msgpack.Decoder(Outcome).decode


def run_batches(batches: Iterator[Batch], workers: int, options: Options) -> Generator[tuple[int, Outcome]]:
    """Outcomes as they come. `batches` is drawn in this thread, and only a little ahead of the work.

    Closing the iterator ends the workers at once.
    """
    waiting: queue.SimpleQueue[Batch | None] = queue.SimpleQueue()
    finished: queue.SimpleQueue[list[tuple[int, bytes]] | Exception] = queue.SimpleQueue()
    crew: list[_Worker] = []
    under_way = 0
    looked = time.monotonic()
    try:
        while True:
            while under_way <= 2 * workers and (batch := next(batches, None)):
                waiting.put(batch)
                under_way += 1
                if len(crew) < workers:
                    crew.append(_Worker(options, waiting, finished))
                    crew[-1].start()
            if not under_way:
                return
            try:
                answers = finished.get(timeout=_TICK_SECONDS)
            except queue.Empty:
                answers = []
            if isinstance(answers, Exception):
                raise answers
            under_way -= bool(answers)
            for number, answer in answers:
                yield number, _decode_outcome(answer)
            # A long gap means that we were suspended, which is not the parser's fault.
            now = time.monotonic()
            for worker in crew:
                worker.charge(min(now - looked, 5 * _TICK_SECONDS))
            looked = now
    finally:
        for worker in crew:
            worker.stop()
            waiting.put(None)
        for worker in crew:
            if worker.is_alive():
                worker.join()


class _Worker(threading.Thread):
    def __init__(
        self,
        options: Options,
        waiting: queue.SimpleQueue[Batch | None],
        finished: queue.SimpleQueue[list[tuple[int, bytes]] | Exception],
    ) -> None:
        super().__init__(name="faultcast-parser", daemon=True)
        self._options = options
        self._waiting = waiting
        self._finished = finished
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self._seconds_left = float("inf")
        self._dismissed = False

    def charge(self, seconds: float) -> None:
        with self._lock:
            self._seconds_left -= seconds
            if self._seconds_left < 0 and self._process is not None:
                self._process.kill()

    def stop(self) -> None:
        with self._lock:
            self._dismissed = True
            if self._process is not None:
                self._process.kill()

    def run(self) -> None:
        try:
            while (batch := self._waiting.get()) is not None:
                self._finished.put(self._work(batch))
        except Exception as error:
            self._finished.put(error)
        finally:
            self._discard_process()

    def _allow(self, seconds: float) -> None:
        with self._lock:
            self._seconds_left = seconds

    def _work(self, batch: Batch) -> list[tuple[int, bytes]]:
        answers: list[tuple[int, bytes]] = []
        crashed_on = None
        while rest := batch[len(answers) :]:
            process = self._process or self._start_process()
            assert process.stdin is not None and process.stdout is not None
            try:
                self._allow(_START_SECONDS)
                send(process.stdin, msgspec.msgpack.encode([job for _, job in rest]))
                for number, (_, content) in rest:
                    self._allow(time_limit(len(content), self._options.seconds))
                    answers.append((number, receive(process.stdout)))
            except (EOFError, OSError):
                hung = self._seconds_left < 0
                self._discard_process()
                number = batch[len(answers)][0]
                # One crash may have come from outside, such as from a machine short of memory.
                if hung or crashed_on == number:
                    reason = "the parser ran out of time" if hung else "the parser crashed"
                    answers.append((number, msgspec.msgpack.encode(Outcome(reason=reason, lasting=False))))
                crashed_on = number
        self._allow(float("inf"))
        return answers

    def _start_process(self, attempts: int = 2) -> subprocess.Popen[bytes]:
        try:
            with self._lock:
                if self._dismissed:
                    raise EOFError
                self._seconds_left = _START_SECONDS
                process = self._process = start_parser()
            assert process.stdin is not None and process.stdout is not None
            send(process.stdin, msgspec.msgpack.encode(self._options))
            receive(process.stdout)
        except (EOFError, OSError) as error:
            self._discard_process()
            if attempts > 1:
                return self._start_process(attempts - 1)
            raise FaultcastError(
                f"Cannot start a parser process with {sys.executable}: {str(error) or 'it ended at once'}. "
                "Run again with FAULTCAST_DEBUG=1 to see its messages."
            ) from error
        return process

    def _discard_process(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process is not None:
            process.kill()
            with contextlib.suppress(OSError), process:
                pass
