"""One small fault that could be put into a file."""

from typing import NamedTuple

from faultcast.code.results.probe import FaultKind


class Seed(NamedTuple):
    kind: FaultKind
    line: int
    start: int
    end: int
    replacement: bytes
    """For the bytes from `start` to `end`, which lie on one line."""
    change: str
    site: tuple[int, int]
    """The bytes of the expression that is evaluated whenever the fault is passed."""
    statement_line: int
    """Where its statement starts, which is the line that many coverage tools count."""

    def apply(self, content: bytes) -> bytes:
        return content[: self.start] + self.replacement + content[self.end :]

    def shown(self, content: bytes) -> tuple[str, str]:
        """Its line without and with it."""
        head = content[content.rfind(b"\n", 0, self.start) + 1 : self.start]
        tail = content[self.end :].partition(b"\n")[0]
        before, after = (
            (head + middle + tail).decode("utf-8-sig", "replace").strip()
            for middle in (content[self.start : self.end], self.replacement)
        )
        return before, after
