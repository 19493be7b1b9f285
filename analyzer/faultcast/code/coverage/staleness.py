"""Whether a report describes a file as it is now: by its lines, and by the clock."""

import base64
import hashlib
from collections.abc import Collection

from faultcast.code.coverage.formats.entries import Entry
from faultcast.code.history.git.objects import blob_id, files_at
from faultcast.code.history.git.revisions import checked_out_at
from faultcast.code.project.files import Project

_SLACK_SECONDS = 2
"""A copy or a checkout writes the report and the source in any order."""
_STRAY_SHARE = 0.04
"""Macros and source maps misplace the odd line in a fresh report."""
_HASH_COMMENTS = (".py", ".rb")


def fits(path: str, entry: Entry, measured: Collection[int], source: list[bytes]) -> bool:
    if any(line > len(source) or len(source[line - 1]) < width for line, width in entry.widths.items()):
        return False
    if not all(_has_checksum(source, line, checksum) for line, checksum in entry.checksums.items()):
        return False
    last = max(measured, default=0)
    if last > len(source) + 1 or (last > len(source) and last - 1 not in measured):
        return False
    comment = b"#" if path.endswith(_HASH_COMMENTS) else b"//"
    empty = {n for n, text in enumerate(source, 1) if not text.strip() or text.lstrip().startswith(comment)}
    if last == len(measured) and not empty.isdisjoint(measured):
        # V8's tools list every line of the file.
        return empty.issuperset(range(last + 1, len(source) + 1))
    # Some tools measure the blank lines inside a stretch of code, but none starts or ends a stretch there.
    edges = [line for line in measured if line - 1 not in measured or line + 1 not in measured]
    return len(empty.intersection(edges)) <= _STRAY_SHARE * len(edges)


def _has_checksum(source: list[bytes], line: int, checksum: str) -> bool:
    if len(checksum.rstrip("=")) != 22 or not 0 < line <= len(source) or not source[line - 1].isascii():
        return True  # Not LCOV's MD5, or of bytes in an encoding that we no longer have.
    found = (hashlib.md5(source[line - 1] + end, usedforsecurity=False).digest() for end in (b"", b"\r"))
    return checksum.rstrip("=").encode() in (base64.b64encode(each).rstrip(b"=") for each in found)


class Clock:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._listings: dict[float, dict[str, str]] = {}

    def changed_since(self, moment: float, path: str, content: bytes) -> bool:
        """A newer file is not enough: a checkout gives the same text a new time."""
        project = self._project
        try:
            place = project.root / path
            if place.stat().st_mtime <= moment + _SLACK_SECONDS or place.read_bytes() != content:
                return False  # Of another version than the one on disk, the clock knows nothing.
        except OSError:
            return False
        if project.repository is None:
            return True
        if moment not in self._listings:
            commit = checked_out_at(project.repository, moment)
            self._listings[moment] = files_at(project.repository, commit) if commit else {}
        versions = (content, content.replace(b"\r\n", b"\n"))
        return self._listings[moment].get(path) not in [blob_id(each, project.hash_name) for each in versions]
