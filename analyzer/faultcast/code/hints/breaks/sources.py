"""One family of languages on one side of a change. A file is read only when something asks for it."""

import functools
import re
from collections import defaultdict
from collections.abc import Collection, Iterable

import msgspec

from faultcast.code.hints.change import Change, Side
from faultcast.code.history.git.searching import search
from faultcast.code.source.decoding import Unreadable, to_utf8
from faultcast.code.source.interfaces.model import Definition
from faultcast.code.source.interfaces.reader import Reader, add_member, members_of
from faultcast.code.source.languages import (
    dialect_of,
    family_of,
    is_manifest,
    is_notebook,
    knowledge_of,
    language_of,
    suffixes,
)
from faultcast.code.source.links import facts
from faultcast.code.source.links.model import Unit
from faultcast.code.source.parsing import parse
from faultcast.code.source.roles import role_of
from faultcast.code.source.walker import walker_for

_search = functools.lru_cache(maxsize=8)(search)
"""An editor asks again at each keystroke."""


def last_name(qualified: str) -> str:
    return re.split(r"[:\\]", qualified)[-1]


class Sources:
    def __init__(self, change: Change, side: Side, family: str) -> None:
        self.change, self.side, self.family = change, side, family
        self.language: type[Reader] = knowledge_of(family, "interface").READER
        self._suffixes = tuple(
            sorted(s for s in suffixes() if family_of(language_of(s) or "") == family and not is_notebook(s))
        )
        self._files: dict[str, Reader | None] = {}
        self._shared: dict[str, Definition | None] = {}

    def text(self, path: str) -> bytes:
        try:
            return to_utf8(self.change.read(self.side, path) or b"")
        except Unreadable:
            return b""

    def load(self, paths: Iterable[str]) -> None:
        """Only what a worker has parsed safely is parsed here."""
        wanted = [path for path in paths if path not in self._files]
        parsed = self.change.parse(self.side, wanted) if wanted else {}
        for path in wanted:
            is_sound = path in parsed and not parsed[path].damaged
            self._files[path] = _read(path, self.text(path)) if is_sound else None

    def file(self, path: str) -> Reader | None:
        self.load([path])
        return self._files[path]

    def matches(self, pattern: str) -> dict[str, set[str]]:
        """By path, the whole words that match."""
        change, globs = self.change, tuple(f"*{suffix}" for suffix in self._suffixes)
        assert change.project.repository and change.base
        found = dict(_search(change.project.repository, change.base, pattern, globs))
        if self.side == "after":
            words = re.compile(rf"(?m)(?<!\w)(?:{pattern})(?!\w)")
            for path in (path for path in change.touched if path.endswith(self._suffixes)):
                found[path] = {each[0] for each in words.finditer(self.text(path).decode(errors="replace"))}
        return {path: words for path, words in found.items() if words and role_of(path) != "vendored"}

    # Modules.

    @functools.cached_property
    def paths(self) -> list[str]:
        return self.change.paths(self.side)

    @functools.cached_property
    def _units(self) -> dict[str, Unit]:
        """Empty ones, which are enough for the call graph's rules of which file an import means."""
        from faultcast.code.calls.graph import Outline
        from faultcast.code.calls.resolve.program import Program

        empty = msgspec.msgpack.encode(facts.Links([facts.Scope(facts.FILE, -1, "")]))
        own = (path for path in self.paths if path.endswith(self._suffixes))
        outlines = {path: Outline(language_of(path) or "", empty, []) for path in own}
        manifests = {path: self.text(path) for path in self.paths if is_manifest(path)}
        return {unit.path: unit for unit in Program(outlines, manifests).units}

    def imported(self, importer: str, specifier: str) -> str | None:
        unit = self._units.get(importer)
        found = list(unit.finder.loads(unit, specifier)) if unit and specifier else []
        return found[0].path if len(found) == 1 else None

    # The namespace that all files share.

    @functools.cached_property
    def _declarers(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for path, heads in sorted(self.matches(f"{self.language.declares}[A-Za-z0-9_]+").items()):
            for name in {self.language.key(last_name(head.split()[-1])) for head in heads}:
                found[name].append(path)
        return found

    def declarers(self, qualified: str) -> Collection[str]:
        """The files that may define it."""
        return self._declarers.get(last_name(qualified).rstrip("?!"), ())

    def shared(self, qualified: str) -> Definition | None:
        if qualified not in self._shared:
            self.load(paths := self.declarers(qualified))
            files = filter(None, map(self.file, paths))
            found = [each for file in files for name, each in file.shared if name == qualified]
            self._shared[qualified] = _merged(found, self.language.has_class_side) if found else None
        return self._shared[qualified]


def _merged(pieces: list[Definition], can_reopen: bool) -> Definition:
    first = pieces[0]
    if len(pieces) == 1:
        return first
    whole = Definition(first.name, first.path, first.line, first.end_line, is_mixin=first.is_mixin)
    if can_reopen and all(piece.members is not None for piece in pieces):
        whole.members, whole.is_open = {}, any(piece.is_open for piece in pieces)
        for piece in pieces:
            whole.bases += piece.bases
            for key, member in members_of(piece).items():
                add_member(whole.members, key, member)
    return whole


@functools.lru_cache(maxsize=256)
def _read(path: str, text: bytes) -> Reader | None:
    language, dialect = dialect_of(path, language_of(path) or "", text)
    parsed = parse(walker_for(dialect or language), text)
    if parsed.tree.root_node.has_error:
        return None
    reader: type[Reader] = knowledge_of(language, "interface").READER
    return reader(path, parsed.tree.root_node, parsed.source)
