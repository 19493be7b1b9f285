"""Cobertura, Clover and JaCoCo, read as a stream: a large project's report has millions of elements."""

import re
from xml.parsers import expat

from faultcast.code.coverage.formats import UNKNOWN
from faultcast.code.coverage.formats.entries import CUT_SHORT, Entry, Malformed, Report

Attributes = dict[str, str]

_CONDITIONS = re.compile(r"\((\d+)/(\d+)\)")
_ABSOLUTE = re.compile(r"[/\\]|[A-Za-z]:")
_ENDED_EARLY = {
    expat.errors.codes[message]
    for message in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
}


class _Reader:
    """Each format reads the elements that it has a method for."""

    def __init__(self) -> None:
        self.entries: dict[str, Entry] = {}
        self.entry = Entry(())
        self.stamp = ""
        self.text: list[str] | None = None

    def open_file(self, *names: str) -> None:
        self.entry = self.entries.setdefault(names[0], Entry(names))

    def end(self, tag: str) -> None:
        """Most have nothing to finish."""


class _Cobertura(_Reader):
    def __init__(self) -> None:
        super().__init__()
        self._sources: list[str] = []
        self._method: list[tuple[int, int]] | None = None

    def on_coverage(self, attributes: Attributes) -> None:
        self.stamp = attributes.get("timestamp", "")

    def on_source(self, attributes: Attributes) -> None:
        self.text = []

    def on_class(self, attributes: Attributes) -> None:
        name = attributes["filename"]
        folders = [] if _ABSOLUTE.match(name) else self._sources
        self.open_file(*([f"{folder}/{name}" for folder in folders] or [name]))

    def on_method(self, attributes: Attributes) -> None:
        self._method = []

    def on_line(self, attributes: Attributes) -> None:
        line, hits = int(attributes["number"]), _count(attributes["hits"])
        if self._method is not None:
            self._method.append((line, hits))
            return
        self.entry.lines.note_line(line, hits)
        if conditions := _CONDITIONS.search(attributes.get("condition-coverage", "")):
            self.entry.lines.note_branches(line, int(conditions[1]), int(conditions[2]))

    def end(self, tag: str) -> None:
        if tag == "method":
            self.entry.lines.calls.update(sorted(self._method or ())[:1])
            self._method = None
        elif tag == "source":
            self._sources += filter(None, ["".join(self.text or ()).strip()])
            self.text = None


class _Clover(_Reader):
    def on_coverage(self, attributes: Attributes) -> None:
        self.stamp = attributes.get("generated", "")

    def on_file(self, attributes: Attributes) -> None:
        self.open_file(attributes.get("path") or attributes["name"])

    def on_line(self, attributes: Attributes) -> None:
        line, lines = int(attributes["num"]), self.entry.lines
        true, false = (_count(attributes.get(name, "0")) for name in ("truecount", "falsecount"))
        if "count" in attributes:
            # Istanbul gives the numbers of branches taken and missed, where Clover counts each outcome.
            lines.note_line(line, _count(attributes["count"]))
            lines.note_branches(line, true, true + false)
        else:
            lines.note_line(line, true + false)
            lines.note_branches(line, bool(true) + bool(false), 2)
        if attributes.get("type") == "method":
            lines.calls[line] = _count(attributes["count"])


class _Jacoco(_Reader):
    _package = ""

    def on_sessioninfo(self, attributes: Attributes) -> None:
        self.stamp = max(self.stamp, attributes.get("dump", ""))

    def on_package(self, attributes: Attributes) -> None:
        self._package = attributes["name"]

    def on_sourcefile(self, attributes: Attributes) -> None:
        self.open_file(f"{self._package}/{attributes['name']}".lstrip("/"))

    def on_line(self, attributes: Attributes) -> None:
        """`ci` counts the instructions that ran, not how often."""
        line = int(attributes["nr"])
        ran, taken, missed = (int(attributes.get(name, 0)) for name in ("ci", "cb", "mb"))
        self.entry.lines.note_line(line, min(ran, 1))
        self.entry.lines.note_branches(line, taken, taken + missed)


def _count(text: str) -> int:
    return abs(int(text) if text.isdigit() else int(float(text)))


def _reader_for(text: str) -> _Reader:
    root = re.search(r"<(coverage|report)\b", text[:5000])
    if root is None:
        raise Malformed(UNKNOWN)
    if root[1] == "report":
        return _Jacoco()
    return _Clover() if re.search(r"<project\b", text[:5000]) else _Cobertura()


def _refuse_entities(*declaration: object) -> None:
    raise Malformed("declares XML entities, which no coverage tool does")


def parse_xml(text: str) -> Report:
    reader, parser = _reader_for(text), expat.ParserCreate()
    handlers = {name[3:]: getattr(reader, name) for name in dir(reader) if name.startswith("on_")}

    def start(tag: str, attributes: Attributes) -> None:
        if tag in handlers:
            handlers[tag](attributes)

    def characters(data: str) -> None:
        if reader.text is not None:
            reader.text.append(data)

    parser.StartElementHandler, parser.EndElementHandler = start, reader.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = characters, _refuse_entities
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise Malformed(CUT_SHORT if error.code in _ENDED_EARLY else f"is not valid XML: {error}") from error
    except (KeyError, ValueError, OverflowError) as error:
        raise Malformed(f"is damaged at line {parser.CurrentLineNumber}") from error
    return Report(list(reader.entries.values()), _seconds(reader.stamp))


def _seconds(stamp: str) -> float | None:
    """Some tools write seconds and some milliseconds; a reproducible build writes 0."""
    return int(stamp[:10]) if stamp.isdecimal() and len(stamp) in (10, 13) else None
