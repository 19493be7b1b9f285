"""Finding the stack traces among a log's lines, whatever was wrapped around each line."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from faultcast.code.crashes.formats import (
    dotnet,
    go,
    java,
    loggers,
    php,
    python,
    ruby,
    rust,
    sanitizers,
    sentry,
    v8,
)
from faultcast.code.crashes.formats.base import MESSAGE_LINES, TYPE, UNKNOWN, Crash, TraceFormat
from faultcast.code.crashes.times import stamp_in, time_of

FORMATS: tuple[TraceFormat, ...] = (python, rust, sanitizers, v8, java, dotnet, go, ruby, php)
MAX_TRACE_LINES = 20_000

_OWN_MARKERS = sorted({marker for each in FORMATS for marker in each.MARKERS})
MARKERS = (*_OWN_MARKERS, *sentry.MARKERS, *loggers.MARKERS, "\\tat ", "\\t/", "#011", "]: at ", "\\n\\t")
"""With their spellings in JSON and in syslog. The lines that are far from all of them are never looked at."""

_MARKED = re.compile("|".join(map(re.escape, MARKERS)) + "|^at ")
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_ISO = r"\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[-+][\d:]+)"
_COMPOSE = r"([\w.@-]+) +\|(?: |$)"
_KUBECTL = r"(\[pod/\S+\]) "
_SYSLOG = rf"(?:{_ISO}|[A-Z][a-z][a-z] [ \d]\d [\d:.]+) ((?:\S+ )?[\w./@-]+\[[\w.]+\]):(?: |$)"
_CONTAINER = rf"{_ISO}(?: (stdout|stderr) [FP])?(?: |$)"
_PREFIX = re.compile(f"(?:{_COMPOSE}|{_KUBECTL})?(?:{_SYSLOG}|{_CONTAINER})?")
"""Its groups tell which process wrote the line."""
_ESCAPED = re.compile(r"\\n(?:\\t|  |#\d|Traceback|goroutine|\S{1,200}:in )|#012")
_ESCAPES = re.compile(r'\\[nrt"\\]|#01[125]')
_UNESCAPED = {"\\n": "\n", "\\t": "\t", '\\"': '"', "\\\\": "\\", "#012": "\n", "#011": "\t"}
_LINE_KEYS = ("log", "MESSAGE", "textPayload", "message")
"""Where Docker, journald and cloud services put one line of a program's output."""
_STREAM_KEYS = ("stream", "_PID", "logStreamName", "container_name")
_TYPE_KEYS = ("type", "kind", "class", "name", "ClassName", "error.type", "exception.type", "exception_class")
_TYPE = re.compile(TYPE)
_BATCH_LINES, _LINE_END, _DEEPEST = 5_000, 500, 12

Dated = tuple[Crash, float | None]


@dataclass
class _Stream:
    """The lines of one process, which a log may mix with others'."""

    lines: list[str] = field(default_factory=list)
    stamps: list[str] = field(default_factory=list)
    """For each line, the text that may hold its time."""
    start: int = 0
    """Where the next search begins."""
    done: int = 0
    """Where the last trace ended."""
    seen: int = 0
    """How many of the lines were there at the last search."""


class Excerpt:
    """Takes consecutive lines of a log, and gives each trace once it is whole."""

    def __init__(self, depth: int = 0) -> None:
        self.too_long = 0
        self._depth, self._added = depth, 0
        self._streams: dict[str, _Stream] = defaultdict(_Stream)

    def add(self, line: str, stream: str = "", stamp: str = "", depth: int = 0) -> Iterator[Dated]:
        if "\x1b" in line:
            line = _COLOUR.sub("", line)
        stamp = stamp or line[:100]
        if (prefix := _PREFIX.match(line)) and prefix.end():
            line, stream = line[prefix.end() :], stream + "".join(filter(None, prefix.groups()))
        if self._depth + depth < _DEEPEST:
            if (record := _json_in(line)) is not None:
                yield from self.add_record(record, stream, stamp, depth + 1)
                return
            if ("\\n" in line or "#012" in line) and _ESCAPED.search(line) and _MARKED.search(line):
                text = _ESCAPES.sub(lambda escape: _UNESCAPED.get(escape[0], ""), line)
                if crashes := self._in_text(_without_later_fields(text)):
                    yield from ((crash, time_of(stamp)) for crash in crashes)
                    return
        own = self._streams[stream]
        # Only a message makes a line this long, and what stands before and after it is kept.
        own.lines.append(
            (line if len(line) <= 2 * _LINE_END else line[:_LINE_END] + line[-_LINE_END:]).rstrip()
        )
        own.stamps.append(stamp)
        self._added += 1
        if self._added % _BATCH_LINES == 0:
            yield from self._search(is_over=False)

    def add_record(self, record: Any, stream: str = "", stamp: str = "", depth: int = 0) -> Iterator[Dated]:
        """A JSON value: an event, a line of output, a logger's entry, or a collection of those."""
        if self._depth + depth >= _DEEPEST:
            return
        if isinstance(record, list):
            for item in record:
                yield from self.add_record(item, stream, stamp, depth + 1)
        if not isinstance(record, dict):
            return
        stamp = stamp_in(record) or stamp
        crashes = sentry.read(record)
        line = next((record[key] for key in _LINE_KEYS if isinstance(record.get(key), str)), None)
        is_line = line is not None and "\n" not in line.rstrip()
        if crashes is None:
            crashes = self._in_fields({k: v for k, v in record.items() if not (is_line and v is line)}, depth)
        if crashes:
            yield from ((crash, time_of(stamp)) for crash in crashes)
        elif line is not None and is_line:
            stream += "".join(str(record.get(key, ""))[:100] for key in _STREAM_KEYS)
            yield from self.add(line.rstrip(), stream, stamp, depth + 1)
        else:
            yield from self._in_collections(record, stream, stamp, depth + 1)

    def finish(self) -> Iterator[Dated]:
        """The next line will not follow the last."""
        return self._search(is_over=True)

    def _in_collections(self, record: dict[str, Any], stream: str, stamp: str, depth: int) -> Iterator[Dated]:
        for value in record.values() if depth < _DEEPEST else ():
            if isinstance(value, list):
                yield from self.add_record(value, stream, stamp, depth)
            elif isinstance(value, dict) and (crashes := sentry.read(value)):
                yield from ((crash, time_of(stamp_in(value) or stamp)) for crash in crashes)
            elif isinstance(value, dict):
                yield from self._in_collections(value, stream, stamp, depth + 1)

    def _in_fields(self, record: dict[str, Any], depth: int) -> list[Crash]:
        """Those of one field, since loggers repeat a trace in several. The longest tells most."""
        found = []
        for value in record.values():
            if isinstance(value, list | dict) and (crash := loggers.read(value)) and crash.frames:
                return [crash]
            if isinstance(value, list) and all(isinstance(item, str) for item in value):
                value = "\n".join(item.rstrip("\n") for item in value)
            if isinstance(value, str) and _MARKED.search(value):
                found.append(self._in_text(value))
            elif isinstance(value, dict) and depth < _DEEPEST:
                found.append(self._in_fields(value, depth + 1))
        best = max(found, key=lambda crashes: sum(len(crash.frames) for crash in crashes), default=[])
        if any(crash.type == UNKNOWN for crash in best):
            names = (str(record.get(key))[:200] for key in _TYPE_KEYS)
            kind = next(filter(_TYPE.fullmatch, names), UNKNOWN)
            return [crash._replace(type=kind) if crash.type == UNKNOWN else crash for crash in best]
        return best

    def _in_text(self, text: str) -> list[Crash]:
        inner = Excerpt(self._depth + _DEEPEST // 3)
        found = [crash for line in text.split("\n") for crash, _ in inner.add(line)]
        found += (crash for crash, _ in inner.finish())
        self.too_long += inner.too_long
        return found

    def _search(self, *, is_over: bool) -> Iterator[Dated]:
        for name, stream in list(self._streams.items()):
            lines = stream.lines
            has_ended = is_over or len(lines) == stream.seen
            # A trace near the end may go on, so it waits for more lines.
            safe = len(lines) if has_ended else max(len(lines) - 2 * MESSAGE_LINES, stream.start)
            resume = safe
            for crashes, start, end in _traces(lines, stream.start):
                if end > safe:
                    resume = min(start, safe)
                    break
                moment = _time_above(stream.stamps, start, stream.done) if crashes else None
                yield from ((crash, moment) for crash in crashes)
                stream.done = end
            if len(lines) - resume > MAX_TRACE_LINES:
                self.too_long, resume = self.too_long + 1, len(lines)
            # The header of the next trace may lie above the place where the search resumes.
            dropped = max(resume - MESSAGE_LINES, 0)
            del lines[:dropped], stream.stamps[:dropped]
            stream.start, stream.seen = resume - dropped, len(lines)
            stream.done = max(stream.done - dropped, 0)
            if has_ended:
                del self._streams[name]


def _json_in(line: str) -> Any:
    start = line.find('{"', 0, 200)
    if start < 0 or not line.rstrip().endswith(("}", "},")):
        return None
    try:
        return json.loads(line[start:].rstrip(", "))
    except (ValueError, RecursionError):
        return None


def _without_later_fields(text: str) -> str:
    """In logfmt, the closing quote and more fields follow the trace's last line."""
    earlier, _, last = text.rpartition("\n")
    return earlier + "\n" + re.split(r'"(?: \w+=|$)', last, maxsplit=1)[0]


def _traces(lines: Sequence[str], at: int) -> Iterator[tuple[list[Crash], int, int]]:
    """With the positions of their first line and of the one after their last."""
    while at < len(lines):
        readers = FORMATS if _MARKED.search(lines[at]) else ()
        if found := next(filter(None, (each.read(lines, at) for each in readers)), None):
            yield found[0], at, found[1]
        at = max(found[1] if found else 0, at + 1)


def _time_above(stamps: Sequence[str], start: int, earliest: int) -> float | None:
    positions = range(start, max(start - MESSAGE_LINES, earliest) - 1, -1)
    return next(filter(None, (time_of(stamps[position]) for position in positions)), None)
