"""Whether a report describes a file as it is now: by its lines, and by the clock."""

import base64
import enum
import hashlib
from collections.abc import Collection

from faultcast.code.coverage.formats.report import Entry
from faultcast.code.history.git.objects import blob_id, files_at
from faultcast.code.history.git.reflog import ReflogEntry, checked_out_at, read_reflog, written_by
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


class Age(enum.Enum):
    FRESH = enum.auto()
    DOUBTFUL = enum.auto()
    """The file was written since, with the text of its commit. That may have undone an edit."""
    STALE = enum.auto()


class Clock:
    def __init__(self, project: Project) -> None:
        self._project, self._repository = project, project.repository
        self._moves = read_reflog(self._repository, "HEAD") if self._repository else []
        self._stashes = read_reflog(self._repository, "refs/stash") if self._repository else []
        self._listings: dict[float, dict[str, str]] = {}
        self._written: dict[tuple[str, ...], dict[str, set[str]]] = {}

    def age(self, moment: float, path: str, content: bytes) -> Age:
        """Of a report from `moment`. A checkout gives the same text a new time, which is no edit."""
        place, plain = self._project.root / path, content.replace(b"\r\n", b"\n")
        try:
            saved = place.stat().st_mtime
            if place.read_bytes().replace(b"\r\n", b"\n") != plain:
                # The tests ran on what the disk held, such as an edit that is not staged.
                return Age.STALE if self._project.on_disk and saved <= moment else Age.FRESH
        except OSError:
            return Age.FRESH
        versions = {blob_id(each, self._project.hash_name) for each in (content, plain)}
        if saved > moment and self._versions_in(self._stashes, moment, path) - versions:
            return Age.STALE
        if saved <= moment + _SLACK_SECONDS:
            return Age.FRESH
        commits = [move for move in self._moves if move.message.startswith("commit") and move.time > moment]
        if self._files_at(moment).get(path) not in versions or (
            self._versions_in(commits, moment, path) - versions
        ):
            return Age.STALE
        causes = [move for move in self._moves if abs(move.time - saved) <= _SLACK_SECONDS]
        if any(move.old == move.new and move.message.startswith("reset") for move in causes):
            return Age.STALE  # It writes only the files that were edited.
        is_cloned_since = not self._moves or self._moves[0].time > moment
        return Age.FRESH if causes or is_cloned_since else Age.DOUBTFUL

    def _versions_in(self, entries: list[ReflogEntry], moment: float, path: str) -> set[str]:
        """What was stashed or committed after `moment` may have been on the disk then."""
        commits = tuple(entry.new for entry in entries if entry.time >= int(moment))
        if commits not in self._written:
            self._written[commits] = written_by(self._repository, commits) if self._repository else {}
        return self._written[commits].get(path, set())

    def _files_at(self, moment: float) -> dict[str, str]:
        if self._repository and moment not in self._listings:
            commit = checked_out_at(self._repository, moment)
            self._listings[moment] = files_at(self._repository, commit) if commit else {}
        return self._listings.get(moment, {})
