"""Reading a log of any size in bounded memory."""

import codecs
import contextlib
import gzip
import io
import json
import os
import re
import zlib
from collections.abc import Generator, Iterator
from itertools import chain
from typing import IO, Any

from faultcast.code.crashes.excerpts import MARKERS, MAX_TRACE_LINES, Dated, Excerpt
from faultcast.code.crashes.formats.base import MESSAGE_LINES
from faultcast.code.crashes.times import stamp_in, time_of
from faultcast.errors import FaultcastError

MAX_LINE = 8 * 2**20
"""In characters, for a line or for one value of a JSON file."""

_CHUNK = 2**19
_DOCUMENT = re.compile(r'\s*(?:(?:```|//|#).*\n\s*)?(?:\[\s*(?=\{|\]\s*$)|(?=\{\s*\n\s*"))')
_BETWEEN = re.compile(r"[\s,\[\]]*")
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}


class CrashLog:
    """A file of stack traces: alone or among other lines, as text or JSON, gzipped or not."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.name = os.fspath(path)
        self.notices: list[str] = []
        self.span: list[float] = []
        """The times of its first and last dated lines. Like `notices`, known once it has been read."""
        self._excerpt, self._long_lines = Excerpt(), 0

    def crashes(self) -> Iterator[Dated]:
        count = 0
        try:
            with contextlib.ExitStack() as stack:
                for dated in self._read(_opened(self.name, stack)):
                    count += 1
                    yield dated
        except (gzip.BadGzipFile, EOFError, zlib.error):
            raise FaultcastError(f"{self.name} is damaged or cut short. Compress the log again.") from None
        except OSError as error:
            raise FaultcastError(f"Cannot read {self.name}: {error.strerror or error}.") from error
        if self._long_lines:
            self._note(f"lines of over {MAX_LINE >> 20} MB were left out ({self._long_lines:,})")
        if long := self._excerpt.too_long:
            self._note(f"stack traces of over {MAX_TRACE_LINES:,} lines were left out ({long:,})")
        if not count:
            self._note("no stack trace was found")

    def _note(self, what: str) -> None:
        self.notices.append(f"In {self.name}, {what}.")

    def _read(self, stream: IO[str]) -> Iterator[Dated]:
        start = stream.read(_CHUNK)
        if document := _DOCUMENT.match(start):
            start = yield from self._values(start[document.end() :], stream)
        yield from self._lines(self._chunks(start, stream))
        yield from self._excerpt.finish()

    def _values(self, text: str, stream: IO[str]) -> Generator[Dated, None, str]:
        """JSON that is not one value to a line, such as a list of events. Returns what is not JSON."""
        decoder, at = json.JSONDecoder(), 0
        while True:
            between = _BETWEEN.match(text, at)
            at = between.end() if between else at
            try:
                if at < len(text) and text[at] != "{":
                    return text[at:]
                value, at = decoder.raw_decode(text, at)
            except (ValueError, RecursionError):
                text, at = text[at:], 0
                if len(text) < MAX_LINE and (more := stream.read(max(len(text), _CHUNK))):
                    text += more
                    continue
                if text:
                    self._note(
                        f"some JSON is damaged, cut short or over {MAX_LINE >> 20} MB, and was left out"
                    )
                return text
            self._extend_span(time_of(stamp_in(value)))
            yield from self._excerpt.add_record(value)

    def _chunks(self, start: str, stream: IO[str]) -> Iterator[str]:
        """Of whole lines."""
        for chunk in chain([start], iter(lambda: stream.read(_CHUNK), "")):
            rest = "" if chunk.endswith("\n") else stream.readline(MAX_LINE)
            if len(rest) == MAX_LINE and not rest.endswith("\n"):
                self._long_lines += 1
                while rest and not rest.endswith("\n"):
                    rest = stream.readline(_CHUNK)
                chunk, rest = chunk[: chunk.rfind("\n") + 1], ""
            if text := (chunk + rest).replace("\ufeff", "").replace("\0", "").replace("\xa0", " "):
                yield text if text.endswith("\n") else text + "\n"

    def _lines(self, chunks: Iterator[str]) -> Iterator[Dated]:
        """Only those near a marker are split and looked at, which is what makes a large log quick."""
        carried, owed, text = "", 0, ""
        for chunk in chunks:
            if not text:
                self._extend_span(_first_time(chunk.split("\n", MESSAGE_LINES)[:MESSAGE_LINES]))
            text, markers = carried + chunk, _marked(chunk, len(carried))
            done = 0
            end, owed = _lines_after(text, 0, owed)
            while True:
                # The last marker among the lines that are wanted makes those after it wanted too.
                while markers and markers[-1] < end:
                    while markers and markers[-1] < end:
                        last = markers.pop()
                    end, owed = _lines_after(text, last, MESSAGE_LINES + 1)
                yield from self._add(text[done:end])
                done = _lines_before(text, markers[-1] if markers else len(text), end)
                if done > end:
                    yield from self._excerpt.finish()
                if not markers:
                    break
                end = markers[-1] + 1
            carried = text[done:][-MAX_LINE:]
        self._extend_span(_first_time(text[_lines_before(text, len(text), 0) :].split("\n")[::-1]))

    def _add(self, text: str) -> Iterator[Dated]:
        for line in text.split("\n")[:-1]:
            yield from self._excerpt.add(line)

    def _extend_span(self, moment: float | None) -> None:
        if moment is not None:
            self.span = [min([moment, *self.span]), max([moment, *self.span])]


def _opened(name: str, stack: contextlib.ExitStack) -> IO[str]:
    binary: Any = stack.enter_context(open(name, "rb"))  # noqa: SIM115
    if binary.peek(2).startswith(b"\x1f\x8b"):
        binary = io.BufferedReader(stack.enter_context(gzip.GzipFile(fileobj=binary)))
    start = binary.peek(4096)[:4096]
    encoding = next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)
    even, odd = start[::2].count(0), start[1::2].count(0)
    if encoding is None and max(even, odd) > len(start) / 4 + 4 * min(even, odd):
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    # A log that was truncated while open starts with NULs, and goes on as text.
    if encoding is None and start.strip(b"\0").count(0) > max(1, len(start) / 500):
        raise FaultcastError(f"{name} is not text. Give a log or Sentry's JSON, plain or gzipped.")
    return io.TextIOWrapper(binary, encoding or "utf-8-sig", "replace")


def _marked(text: str, offset: int) -> list[int]:
    """Where markers are, the last first."""
    found = []
    for marker in MARKERS:
        at = text.find(marker)
        while at >= 0:
            found.append(offset + at)
            at = text.find(marker, text.index("\n", at))
    return sorted(found, reverse=True)


def _lines_after(text: str, at: int, count: int) -> tuple[int, int]:
    """Where so many lines end, and how many of them the text lacks."""
    while count and at < len(text):
        at, count = text.index("\n", at) + 1, count - 1
    return at, count


def _lines_before(text: str, at: int, earliest: int) -> int:
    """Where the lines start that may hold the header of the line at `at`."""
    for _ in range(MESSAGE_LINES + 1):
        if (at := text.rfind("\n", earliest, at)) < 0:
            return earliest
    return at + 1


def _first_time(lines: list[str]) -> float | None:
    for line in lines:
        with contextlib.suppress(ValueError, RecursionError):
            line = stamp_in(json.loads(line)) if line.startswith("{") else line
        if moment := time_of(line[:100]):
            return moment
    return None
