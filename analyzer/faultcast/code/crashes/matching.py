"""Which of today's functions a frame is. Its path is another machine's, and its line an older version's."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from faultcast.code.crashes.versions import CrashedVersion, Versions
from faultcast.code.project.files import Project
from faultcast.code.source.languages import language_of
from faultcast.code.source.units import Function, SourceFile
from faultcast.code.stacks.frames import CLOSURE, TOP_LEVEL, Frame, NameIndex, name_parts
from faultcast.code.stacks.paths import Candidates, FramePathIndex, is_runtime
from faultcast.code.stacks.source_maps import SCRIPTS, SourceMaps

_BUILT = re.compile(r"/(?:dist|build|lib|out)(?:/(?:cjs|esm))?/(?!.*/(?:dist|build|lib|out)/)")
_CACHED = 4096


class CrashSite(NamedTuple):
    path: str
    function: str
    line: int
    """Where the function starts."""


class Located(NamedTuple):
    sites: tuple[CrashSite, ...]
    """The project's functions in a stack, innermost first. Empty if the innermost is not known."""
    lost: Frame | None = None
    """The innermost frame in one of the project's files, if none of today's functions is that."""


class CrashMatcher:
    def __init__(self, project: Project, versions: Versions, maps: SourceMaps) -> None:
        self._project, self._versions, self._maps = project, versions, maps
        self._paths = [path for path in project.paths() if language_of(path)]
        self._index = FramePathIndex(self._paths, project.root.name)
        self._in_source = lru_cache(_CACHED)(self._original)
        self._files = lru_cache(_CACHED)(self._candidates)
        self._by_name_alone = lru_cache(_CACHED)(self._only_namesake)
        self._by_version = lru_cache(_CACHED)(self._in_version)
        self._parsed = lru_cache(16)(
            lambda path, text: versions.parse_text(path, text.encode(errors="replace"))
        )

    def locate(self, stack: Sequence[Frame], moment: float | None, most: int) -> Located:
        """At `most` so many sites."""
        frames = [self._in_source(frame) for frame in dict.fromkeys(stack)]
        sites: dict[CrashSite, None] = {}
        for frame in frames:
            paths, is_certain = self._files(frame.file, "" if frame.file else frame.function)
            if not paths:
                continue
            found = {self._site(path, frame, frames, moment, is_certain) for path in paths} - {None}
            if len(found) == 1 and (site := found.pop()):
                sites[site] = None
            elif (is_certain or found) and not sites:
                return Located((), frame)
            if len(sites) == most:
                break
        return Located(tuple(sites))

    def _original(self, frame: Frame) -> Frame:
        if original := self._maps.original(frame):
            # The name in the stack may be minified, but the map often holds the source of that build.
            is_ours = original.text and self._files(original.file, "").paths
            file = self._parsed(original.file, original.text) if is_ours else None
            return Frame(_name_at(file, original.line) if file else "", original.file, original.line)
        if frame.file.endswith(SCRIPTS) and frame.function and not self._index.find(frame.file).paths:
            # Compiled, with no map: the name may still be found in the file that it was compiled from.
            stem = posixpath.splitext(_BUILT.sub("/src/", frame.file.replace("\\", "/")))[0]
            for file_name in (stem + suffix for suffix in (".ts", ".tsx", ".mts", ".js", ".jsx")):
                paths = self._index.find(file_name).paths
                if len(paths) == 1 and (file := self._versions.today(paths[0])) and _named(file, frame):
                    return Frame(frame.function, paths[0])
        return frame

    def _candidates(self, file: str, function: str) -> Candidates:
        if not file:
            return self._by_name(function)
        found = self._index.find(file)
        if not found.is_certain and not is_runtime(file) and language_of(file):
            earlier = self._past_index.find(file)
            found = earlier if earlier.is_certain or not found.paths else found
        return found._replace(paths=[path for path in found.paths if self._may_be_product(path)])

    def _may_be_product(self, path: str) -> bool:
        """A file that is gone is judged by its path."""
        if not self._project.selection.is_product(path):
            return False
        return self._versions.today(path) is not None or path not in self._path_set

    def _by_name(self, function: str) -> Candidates:
        functions, index, by_class = self._names
        if positions := index.find(function):
            return Candidates([functions[position][0] for position in positions], False)
        # The method may have had another name then.
        paths = by_class.get("".join(name_parts(function)[-2:-1]), set())
        return Candidates(list(paths) if len(paths) == 1 else [], False)

    @cached_property
    def _path_set(self) -> set[str]:
        return set(self._paths)

    @cached_property
    def _past_index(self) -> FramePathIndex:
        return FramePathIndex(self._versions.past_paths, self._project.root.name)

    @cached_property
    def _names(self) -> tuple[list[tuple[str, str]], NameIndex, dict[str, set[str]]]:
        files = self._versions.all_today(
            [path for path in self._paths if self._project.selection.is_product(path)]
        )
        functions = [(path, function.name) for path, file in files.items() for function in file.functions]
        by_class = defaultdict(set)
        for path, name in functions:
            if len(parts := name_parts(name)) > 1:
                by_class[parts[-2]].add(path)
        return functions, NameIndex(functions), by_class

    def _site(
        self, path: str, frame: Frame, stack: list[Frame], moment: float | None, is_certain: bool
    ) -> CrashSite | None:
        if frame.function == TOP_LEVEL:
            return CrashSite(path, TOP_LEVEL, 1) if is_certain and self._versions.today(path) else None
        if (site := self._by_name_alone(path, frame)) or not (frame.function or is_certain):
            return site
        neighbours = tuple(other for other in stack if other.file == frame.file and other.line)
        position = None if moment is None else self._versions.position_at(path, moment)
        return self._by_version(path, frame, neighbours, position, is_certain)

    def _only_namesake(self, path: str, frame: Frame) -> CrashSite | None:
        named = _named(file, frame) if (file := self._versions.today(path)) else []
        if not file or len(named) != 1 or _has_closures(file, named[0], frame):
            return None
        is_same = not frame.checksum or self._versions.has_line(path, named[0], frame.checksum)
        return _site_of(path, named[0]) if is_same else None

    def _in_version(
        self, path: str, frame: Frame, neighbours: tuple[Frame, ...], position: int | None, is_certain: bool
    ) -> CrashSite | None:
        """`neighbours` are the stack's frames in the same file. Their lines tell which version ran."""
        today, newest = self._versions.today(path), None
        is_named = bool(today and _named(today, frame))
        for version, file in self._versions.of(path, frame, position):
            if not frame.function or _named(file, frame):
                if all(_agrees(file, other) for other in neighbours):
                    return self._followed(version, file, frame)
                newest = newest or (version, file)
        if frame.checksum:  # No commit has this line there.
            return self._in_version(path, frame._replace(checksum=0), neighbours, position, is_certain)
        if is_named or not frame.function:
            return _site_in(path, today, frame) if today else None
        if newest:
            return self._followed(*newest, frame)
        # A runtime may call a nameless function after the place where it is kept or inlined.
        site = (
            self._in_version(path, frame._replace(function=""), neighbours, position, True)
            if is_certain
            else None
        )
        return site if site and (frame.function.endswith(CLOSURE) or site.function.endswith(")")) else None

    def _followed(self, version: CrashedVersion, file: SourceFile, frame: Frame) -> CrashSite | None:
        """From the frame's function in that version to today's."""
        path, today, function = version.path, self._versions.today(version.path), _function(file, frame)
        if version.commit is None or function is None:
            return _site_in(path, file, frame) if today else None
        namesakes = [own for own in today.functions if own.name == function.name] if today else []
        if len(namesakes) == 1:
            return _site_of(path, namesakes[0])
        heir = self._versions.successor(version, function)
        if heir and (holder := self._versions.today(heir[0])):
            return _site_of(heir[0], holder.functions[heir[1]])
        return _site_in(path, today, frame) if today and namesakes else None


def _site_of(path: str, function: Function) -> CrashSite:
    return CrashSite(path, function.name, function.start_line)


def _site_in(path: str, file: SourceFile, frame: Frame) -> CrashSite | None:
    if function := _function(file, frame):
        return _site_of(path, function)
    is_outside = not frame.function and 0 < frame.line <= len(file.code_lines)
    return CrashSite(path, TOP_LEVEL, 1) if is_outside else None


def _function(file: SourceFile, frame: Frame) -> Function | None:
    """By name first, and by line where the name does not tell."""
    around = [function for function in file.functions if _holds(function, frame.line)]
    if named := _named(file, frame):
        function = min(named, key=lambda own: (not _holds(own, frame.line), abs(own.start_line - frame.line)))
        is_within = frame.function.endswith(CLOSURE) and function in around and _is_nameless(around[-1])
        return around[-1] if is_within else function
    return around[-1] if around else None


def _named(file: SourceFile, frame: Frame) -> list[Function]:
    """Those whose qualified name has the longest ending in common with the frame's."""
    wanted = name_parts(frame.function)[::-1]
    by_length = defaultdict(list)
    for function in file.functions:
        if wanted[0] and wanted[0] in function.name and not _is_nameless(function):
            own = name_parts(function.name)[::-1]
            own = own[1:] if own[0] == "constructor" != wanted[0] else own
            shared = next(
                (n for n, pair in enumerate(zip(own, wanted, strict=False)) if len(set(pair)) > 1), None
            )
            by_length[min(len(own), len(wanted)) if shared is None else shared].append(function)
    return by_length[longest] if (longest := max(by_length, default=0)) else []


def _agrees(file: SourceFile, frame: Frame) -> bool:
    """Whether the frame could come from this version of the file."""
    named = _named(file, frame)
    return any(_holds(own, frame.line) for own in named) if named else frame.line <= len(file.code_lines)


def _has_closures(file: SourceFile, function: Function, frame: Frame) -> bool:
    return frame.function.endswith(CLOSURE) and any(
        _is_nameless(own) and _holds(function, own.start_line) for own in file.functions
    )


def _name_at(file: SourceFile, line: int) -> str:
    around = [function for function in file.functions if _holds(function, line)]
    named = [function.name for function in around if not _is_nameless(function)]
    if not named:
        return "" if around else TOP_LEVEL
    return named[-1] + CLOSURE * _is_nameless(around[-1])


def _holds(function: Function, line: int) -> bool:
    return function.start_line <= line <= function.end_line


def _is_nameless(function: Function) -> bool:
    return function.name.endswith(")")
