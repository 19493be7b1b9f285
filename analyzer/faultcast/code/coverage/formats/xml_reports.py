"""Cobertura, Clover and JaCoCo, read as a stream: a large project's report has millions of elements."""

import re
from collections.abc import Iterable, Iterator
from xml.parsers import expat

import msgspec

from faultcast.code.coverage.formats.report import (
    CUT_SHORT,
    UNKNOWN,
    CoverageReport,
    Entry,
    Malformed,
    Names,
    count_in,
)
from faultcast.code.coverage.lines import FileCoverage

Attributes = dict[str, str]

_CONDITIONS = re.compile(r"\((\d{1,9})/(\d{1,9})\)")
_ABSOLUTE = re.compile(r"[/\\]|[A-Za-z]:")
_ENDED_EARLY = {
    expat.errors.codes[message]
    for message in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
}


class _Record(msgspec.Struct, array_like=True):
    """One file's element, or in Cobertura one class's."""

    name: str = ""
    lines: list[tuple[int, int, int, int]] = []
    """Its number, its hits, the branches taken and all its branches."""
    calls: list[tuple[int, int]] = []
    unreadable: int = 0


class _XmlReport(CoverageReport):
    """Each format reads the elements that it has a method for."""

    def __init__(self) -> None:
        super().__init__()
        self.text: list[str] | None = None
        self.record = _Record()
        self._names: Names = ()

    def open_record(self, names: Names, name: str = "") -> None:
        record = self.record
        if self._names:
            self.keep(self._names, msgspec.json.encode(record))
            self.has_lines = self.has_lines or bool(record.lines)
            self.counted = self.counted or any(line[1] > 1 for line in record.lines)
        else:
            self.unreadable += record.unreadable + len(record.lines)
        self._names, self.record = names, _Record(name)

    def note_time(self, stamp: str) -> None:
        """Some tools write seconds and some milliseconds; a reproducible build writes 0."""
        if stamp.isdecimal() and len(stamp) in (10, 13):
            self.written = max(self.written or 0, int(stamp[:10]))

    def end(self, tag: str) -> None:
        """Most have nothing to finish."""

    def _parse(self, records: Iterator[bytes], path: str, source: list[bytes]) -> Entry:
        entry = Entry()
        # Two classes may share a line. Merged reports list one class twice.
        branches: dict[tuple[str, int], tuple[int, int]] = {}
        for record in (msgspec.json.decode(each, type=_Record) for each in records):
            own = FileCoverage()
            for line, hits, taken, total in record.lines:
                entry.lines.note_line(line, hits)
                own.note_branches(line, taken, total)
            for line, counts in own.branches.items():
                branches[record.name, line] = max(counts, branches.get((record.name, line), counts))
            entry.lines.calls.update(record.calls)
            entry.unreadable += record.unreadable
        for (_, line), (taken, total) in branches.items():
            entry.lines.note_branches(line, taken, total)
        return entry


class _Cobertura(_XmlReport):
    def __init__(self) -> None:
        super().__init__()
        self._sources: list[str] = []
        self._method: list[tuple[int, int]] | None = None

    def on_coverage(self, attributes: Attributes) -> None:
        self.note_time(attributes.get("timestamp", ""))

    def on_source(self, attributes: Attributes) -> None:
        self.text = []

    def on_class(self, attributes: Attributes) -> None:
        name = attributes.get("filename", "")
        folders = [] if _ABSOLUTE.match(name) else self._sources
        names = tuple(f"{folder}/{name}" for folder in folders) or (name,)
        self.open_record(names if name else (), attributes.get("name", ""))

    def on_method(self, attributes: Attributes) -> None:
        self._method = []

    def on_line(self, attributes: Attributes) -> None:
        line, hits = int(attributes["number"]), count_in(attributes["hits"])
        if self._method is not None:
            self._method.append((line, hits))
        elif conditions := _CONDITIONS.search(attributes.get("condition-coverage", "")):
            self.record.lines.append((line, hits, int(conditions[1]), int(conditions[2])))
        else:
            self.record.lines.append((line, hits, 0, 0))

    def end(self, tag: str) -> None:
        if tag == "method":
            self.record.calls += sorted(self._method or ())[:1]
            self._method = None
        elif tag == "source":
            self._sources += filter(None, ["".join(self.text or ()).strip()])
            self.text = None


class _Clover(_XmlReport):
    def on_coverage(self, attributes: Attributes) -> None:
        self.note_time(attributes.get("generated", ""))

    def on_file(self, attributes: Attributes) -> None:
        name = attributes.get("path") or attributes.get("name")
        self.open_record((name,) if name else ())

    def on_line(self, attributes: Attributes) -> None:
        line = int(attributes["num"])
        true, false = (count_in(attributes.get(name, "0")) for name in ("truecount", "falsecount"))
        if "count" in attributes:
            # Istanbul gives the numbers of branches taken and missed, where Clover counts each outcome.
            self.record.lines.append((line, count_in(attributes["count"]), true, true + false))
        else:
            self.record.lines.append((line, true + false, bool(true) + bool(false), 2))
        if attributes.get("type") == "method":
            self.record.calls.append((line, count_in(attributes["count"])))


class _Jacoco(_XmlReport):
    by_package = True
    _module = _package = ""

    def on_sessioninfo(self, attributes: Attributes) -> None:
        self.note_time(attributes.get("dump", ""))

    def on_group(self, attributes: Attributes) -> None:
        self._module = attributes.get("name", "")

    def on_package(self, attributes: Attributes) -> None:
        self._package = attributes.get("name", "")

    def on_sourcefile(self, attributes: Attributes) -> None:
        name = attributes.get("name")
        self.open_record((f"{self._package}/{name}".lstrip("/"), self._module) if name else ())

    def on_line(self, attributes: Attributes) -> None:
        """`ci` counts the instructions that ran, not how often."""
        ran, taken, missed = (int(attributes.get(name, 0)) for name in ("ci", "cb", "mb"))
        self.record.lines.append((int(attributes["nr"]), min(ran, 1), taken, taken + missed))

    def _parse(self, records: Iterator[bytes], path: str, source: list[bytes]) -> Entry:
        entry = super()._parse(records, path, source)
        if not path.endswith(".java"):  # Kotlin numbers inlined and made-up code from the file's end on.
            entry.lines.hits = {line: hits for line, hits in entry.lines.hits.items() if line <= len(source)}
        return entry


def _report_for(head: str) -> _XmlReport:
    root = re.search(r"<(coverage|report)\b", head)
    if root is None:
        raise Malformed(UNKNOWN)
    if root[1] == "report":
        return _Jacoco()
    return _Clover() if re.search(r"<project\b", head) else _Cobertura()


def _refuse_entities(*declaration: object) -> None:
    raise Malformed("declares XML entities, which no coverage tool does")


def read_xml(head: str, pieces: Iterable[str]) -> CoverageReport:
    report, parser = _report_for(head), expat.ParserCreate()
    handlers = {name[3:]: getattr(report, name) for name in dir(report) if name.startswith("on_")}

    def start(tag: str, attributes: Attributes) -> None:
        try:
            if tag in handlers:
                handlers[tag](attributes)
        except (KeyError, ValueError):
            report.record.unreadable += 1

    def characters(data: str) -> None:
        if report.text is not None:
            report.text.append(data)

    parser.StartElementHandler, parser.EndElementHandler = start, report.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = characters, _refuse_entities
    try:
        for piece in pieces:
            parser.Parse(piece, False)
        parser.Parse("", True)
    except expat.ExpatError as error:
        raise Malformed(CUT_SHORT if error.code in _ENDED_EARLY else f"is not valid XML: {error}") from error
    report.open_record(())
    return report
