"""Parsing in a process that stays warm between keystrokes, and whose crash costs one answer."""

from collections.abc import Generator

from faultcast.code.source.languages import suffix_of
from faultcast.code.source.limits import oversize
from faultcast.code.source.pool import Batch, run_batches
from faultcast.code.source.units import Outcome, Skipped, SourceFile
from faultcast.code.source.worker import Options

PARSE_SECONDS = 5.0


class Parser:
    """For one thread at a time."""

    def __init__(self) -> None:
        self._waiting: list[Batch] = []
        self._outcomes: Generator[tuple[int, Outcome]] | None = None
        self._max_bytes = 0

    def parse(self, path: str, content: bytes, max_bytes: int) -> SourceFile | Skipped:
        if reason := oversize(path, len(content), max_bytes):
            return Skipped(path, reason)
        if self._outcomes is None or max_bytes > self._max_bytes:
            self.close()
            # The pool ends when it has no work. Paused at its last answer, it never finds out.
            batches = iter(lambda: self._waiting.pop() if self._waiting else [], None)
            options = Options("native", links=False, max_bytes=max_bytes, details=True, seconds=PARSE_SECONDS)
            self._outcomes, self._max_bytes = run_batches(batches, 1, options), max_bytes
        self._waiting[:] = [[(0, ("file" + suffix_of(path), content))]]
        try:
            _, outcome = next(self._outcomes)
        except BaseException:
            self.close()
            raise
        return outcome.file or Skipped(path, outcome.reason)

    def close(self) -> None:
        outcomes, self._outcomes = self._outcomes, None
        if outcomes is not None:
            outcomes.close()
