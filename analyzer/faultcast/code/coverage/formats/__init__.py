"""Telling a report's format by its content. Each reader is imported only when it is needed."""

import contextlib
import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from faultcast.code.coverage.formats.report import UNKNOWN, CoverageReport, Malformed
from faultcast.errors import FaultcastError
from faultcast.tables.text import stream_text

MAX_BYTES = 500 * 2**20
_SQLITE = b"SQLite format 3\0"
_JACOCO_EXEC = b"\x01\xc0\xc0"


def read_report(path: Path, name: str, root: Path) -> CoverageReport:
    """`name` stands for the file in messages, and `root` is the project's."""
    try:
        return _read(path, root)
    except Malformed as error:
        raise FaultcastError(f"The coverage report {name} {error}. Have the tests write it again.") from error
    except OSError as error:
        raise FaultcastError(f"Cannot read the coverage report {name}: {error.strerror}.") from error


def _read(path: Path, root: Path) -> CoverageReport:
    if not path.is_fifo():  # A pipe can be read only once.
        with path.open("rb") as stream:
            start = stream.read(len(_SQLITE))
        if start == _SQLITE:
            from faultcast.code.coverage.formats.python_data import DataFile

            return DataFile(path, root)
        if start.startswith(_JACOCO_EXEC):
            raise Malformed("is JaCoCo's raw data, where its XML report is needed")
    with contextlib.closing(stream_text(path, max_bytes=MAX_BYTES)) as pieces:
        head = "".join(itertools.islice(pieces, 2)).lstrip()  # The first may end after one short line.
        return _parse(head, itertools.chain([head], pieces))


def _parse(head: str, pieces: Iterator[str]) -> CoverageReport:
    if not head:
        raise Malformed("is empty")
    if head.startswith("<"):
        from faultcast.code.coverage.formats.xml_reports import read_xml

        return read_xml(head, pieces)
    if head.startswith("{"):
        from faultcast.code.coverage.formats.json_reports import read_json

        return read_json(pieces)
    if mode := re.search(r"(?m)^[ \t]*mode:[ \t]*(set|count|atomic)[ \t]*$", head):
        from faultcast.code.coverage.formats.go import GoProfile

        return GoProfile(pieces, counts=mode[1] != "set")
    if re.search(r"(?m)^[ \t]*(TN|[SK]F):", head):
        from faultcast.code.coverage.formats.lcov import Tracefile

        return Tracefile(pieces)
    raise Malformed(UNKNOWN)
