"""Telling a report's format by its content. Each reader is imported only when it is needed."""

import re
from pathlib import Path

from faultcast.code.coverage.formats.entries import Malformed, Report
from faultcast.errors import FaultcastError
from faultcast.tables.text import read_text

MAX_BYTES = 500 * 2**20
UNKNOWN = (
    "is in no format that Faultcast reads (Cobertura, LCOV, JaCoCo XML, Clover, a Go profile, "
    "Istanbul JSON, or coverage.py's JSON or data file)"
)
_SQLITE = b"SQLite format 3\0"
_JACOCO_EXEC = b"\x01\xc0\xc0"


def read_report(path: Path, name: str) -> Report:
    """`name` stands for the file in messages."""
    try:
        report = _read(path)
    except Malformed as error:
        raise FaultcastError(f"The coverage report {name} {error}. Have the tests write it again.") from error
    except OSError as error:
        raise FaultcastError(f"Cannot read the coverage report {name}: {error.strerror}.") from error
    counted = any(count > 1 for entry in report.entries for count in entry.lines.hits.values())
    for entry in report.entries:
        entry.lines.counted = counted
    return report


def _read(path: Path) -> Report:
    if not path.is_fifo():  # A pipe can be read only once.
        with path.open("rb") as stream:
            start = stream.read(len(_SQLITE))
        if start == _SQLITE:
            from faultcast.code.coverage.formats.python_data import read_data_file

            return read_data_file(path)
        if start.startswith(_JACOCO_EXEC):
            raise Malformed("is JaCoCo's raw data, where its XML report is needed")
    return _parse(read_text(path, max_bytes=MAX_BYTES).strip())


def _parse(text: str) -> Report:
    if not text:
        raise Malformed("is empty")
    if text.startswith("<"):
        from faultcast.code.coverage.formats.xml_reports import parse_xml

        return parse_xml(text)
    if text.startswith("{"):
        from faultcast.code.coverage.formats.json_reports import parse_json

        return parse_json(text)
    if re.search(r"(?m)^\s*mode:\s*(set|count|atomic)\s*$", text[:2000]):
        from faultcast.code.coverage.formats.go import parse_profile

        return parse_profile(text)
    if re.search(r"(?m)^\s*(TN|SF):", text[:2000]):
        from faultcast.code.coverage.formats.lcov import parse_lcov

        return parse_lcov(text)
    raise Malformed(UNKNOWN)
