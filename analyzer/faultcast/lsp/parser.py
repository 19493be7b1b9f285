"""Parsing in a process that stays warm between keystrokes, and whose crash costs one answer."""

from faultcast.code.source.limits import oversize
from faultcast.code.source.parsers import ParseOptions, Parsers
from faultcast.code.source.units import Skipped, SkippedThisTime, SourceFile

PARSE_SECONDS = 5.0


class Parser:
    """For one thread at a time."""

    def __init__(self) -> None:
        self._pool = Parsers(1)

    def parse(self, path: str, content: bytes, max_bytes: int) -> SourceFile | Skipped:
        if reason := oversize(path, len(content), max_bytes):
            return Skipped(path, reason)
        options = ParseOptions("native", links=True, max_bytes=max_bytes, details=True)
        ((_, outcome),) = self._pool.parse([(0, path, content)], options, PARSE_SECONDS)
        return outcome.file or (Skipped if outcome.lasting else SkippedThisTime)(path, outcome.reason)

    def close(self) -> None:
        self._pool.close()
