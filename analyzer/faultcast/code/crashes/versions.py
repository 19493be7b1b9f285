"""The versions that a file has had, and what became of their functions."""

import contextlib
import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache, partial
from operator import attrgetter
from typing import NamedTuple

from faultcast.cache import Cache
from faultcast.code.history.git.diffs import work_tree_diff
from faultcast.code.history.git.groups import FileGroup
from faultcast.code.history.git.objects import blob_id
from faultcast.code.history.git.repository import GitError
from faultcast.code.history.mining.credit import Credit
from faultcast.code.history.mining.edits import CARRY, DELETE, Script, Splice, build_script
from faultcast.code.history.replay.following import follow_by_path, stretched
from faultcast.code.history.replay.reader import HistoryReader
from faultcast.code.history.views.activity import line_owners
from faultcast.code.project.files import Project
from faultcast.code.source.batch import Source, analyse_many
from faultcast.code.source.parsers import Parsers
from faultcast.code.source.units import Function, SourceFile
from faultcast.code.stacks.frames import Frame, checksum_of, name_parts

MAX_STEPS = 5_000
"""How far back the main line is searched."""
MAX_VERSIONS = 60
"""How many versions of a file are parsed in search of one frame."""


class CrashedVersion(NamedTuple):
    path: str
    commit: str | None
    """None for the file as it is now."""
    next_script: int
    """The first of the edits that came after it."""
    until: float
    """When it was replaced."""


class Versions:
    def __init__(self, project: Project, cache: Cache, parsers: Parsers) -> None:
        self._project, self._cache, self._parsers = project, cache, parsers
        self._parsed = lru_cache(256)(self._parse)
        self.today = lru_cache(2048)(self._today)
        self._holds = lru_cache(2**16)(self._has_text)

    def _today(self, path: str) -> SourceFile | None:
        """None unless it is product code."""
        file = self._parsed(CrashedVersion(path, None, 0, math.inf))
        return file if file and self._project.selection.left_out(path, file) is None else None

    def all_today(self, paths: Sequence[str]) -> dict[str, SourceFile]:
        return self._analysed(
            [source for path in paths if isinstance(source := self._project.source(path), Source)]
        )

    def parse_text(self, path: str, content: bytes) -> SourceFile | None:
        key = blob_id(content, self._project.hash_name)
        return self._analysed([Source(path, key, partial(bytes, content))]).get(path)

    @property
    def past_paths(self) -> list[str]:
        return list(self._past[0])

    def position_at(self, path: str, moment: float) -> int:
        """Among the file's versions, of the one that was current then."""
        return bisect_right(self._past[0].get(path, ()), moment, key=attrgetter("until"))

    def of(
        self, path: str, frame: Frame, position: int | None
    ) -> Iterator[tuple[CrashedVersion, SourceFile]]:
        """Those that the frame may be of: from that position or today backwards, then the later ones."""
        today = CrashedVersion(path, None, 0, math.inf)
        if position is None and self._holds(today, frame) and (file := self.today(path)):
            yield today, file  # Most frames end here, so history is not read.
        versions = [*self._past[0].get(path, ()), *([] if position is None else [today])]
        then = len(versions) if position is None else position
        parsed = 0
        for version in (*versions[: then + 1][::-1], *versions[then + 1 :]):
            if parsed < MAX_VERSIONS and self._holds(version, frame) and (file := self._parsed(version)):
                parsed += 1
                yield version, file

    def has_line(self, path: str, function: Function, checksum: int) -> bool:
        """Anywhere in today's function."""
        lines = (self._project.read(path) or b"").decode("utf-8-sig", "replace").split("\n")
        return checksum in map(checksum_of, lines[function.start_line - 1 : function.end_line])

    def successor(self, version: CrashedVersion, function: Function) -> tuple[str, int] | None:
        """The path and position of the function that holds most of its lines today, if a third are left."""
        size = function.end_line - function.start_line + 1
        files = {version.path: [False] * (function.start_line - 1) + [True] * size}
        for script in self._past[1][version.next_script :]:
            if any(edit.old_path in files for edit in script):
                follow_by_path(script, files, False, _rewrite)
                files = {path: lines for path, lines in files.items() if any(lines)}
        heirs: Counter[tuple[str, int]] = Counter()
        for path, lines in files.items():
            if file := self.today(path):
                for owner, is_own in zip(line_owners(file).tolist(), lines, strict=False):
                    # The lines of a callback count for the function around it, unless a callback is followed.
                    while owner >= 0 and file.functions[owner].parent >= 0 and function.parent < 0:
                        owner = file.functions[owner].parent
                    heirs[path, owner] += is_own and owner >= 0
        return next((heir for heir, count in heirs.most_common(1) if 3 * count >= size), None)

    @cached_property
    def _past(self) -> tuple[dict[str, list[CrashedVersion]], list[Script]]:
        """Each path's earlier versions and all the edits since, oldest first."""
        versions: dict[str, list[CrashedVersion]] = defaultdict(list)
        scripts: list[Script] = []
        for parent, moment, own in self._changes():
            for path in dict.fromkeys(edit.old_path for script in own for edit in script):
                if path and parent:
                    versions[path].append(CrashedVersion(path, parent, len(scripts), moment))
            scripts += own
        return dict(versions), scripts

    def _changes(self) -> Iterator[tuple[str | None, float, list[Script]]]:
        project, repository = self._project, self._project.repository
        if repository is None or project.revision is None:
            return
        with contextlib.suppress(GitError):  # A partial clone may lack old contents.
            if not repository.shallow:
                reader = HistoryReader(
                    repository, project.revision, project.selection.history_rules(), self._cache
                )
                for step in reader.steps(-MAX_STEPS):
                    yield step.commit.with_parent[1], step.commit.time, step.scripts
            if project.on_disk:
                patches = FileGroup().split(work_tree_diff(repository, project.revision))[0]
                yield project.revision, math.inf, [build_script(patches, Credit(()))]

    def _content(self, version: CrashedVersion) -> bytes:
        if version.commit is None:
            return self._project.read(version.path) or b""
        assert self._project.blobs
        with contextlib.suppress(OSError, UnicodeError):
            return self._project.blobs.read(f"{version.commit}:{version.path}")
        return b""

    def _has_text(self, version: CrashedVersion, frame: Frame) -> bool:
        """Much quicker than parsing."""
        text = self._content(version).decode("utf-8-sig", "replace")
        if frame.checksum:
            return frame.checksum in map(checksum_of, text.split("\n")[frame.line - 1 : frame.line])
        return name_parts(frame.function)[-1] in text

    def _parse(self, version: CrashedVersion) -> SourceFile | None:
        if version.commit is None:
            return self.all_today([version.path]).get(version.path)
        return self.parse_text(version.path, self._content(version))

    def _analysed(self, sources: list[Source]) -> dict[str, SourceFile]:
        most = self._project.settings.max_file_size
        outcomes = analyse_many(
            sources, cache=self._cache, links=False, max_bytes=most, parsers=self._parsers
        )
        return {path: file for path, file in outcomes.items() if isinstance(file, SourceFile)}


def _rewrite(splice: Splice, _file: int, before: list[list[bool]]) -> list[bool]:
    new: list[bool] = []
    for piece in splice.pieces:
        old = before[piece.file][piece.start : piece.start + piece.old]
        if piece.kind != DELETE:
            new += stretched(old, piece.new) if old and piece.kind == CARRY else old or [False] * piece.new
    return new
