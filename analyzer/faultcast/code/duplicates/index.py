"""The hashes of every file's windows, kept in the cache, which tell which files are worth comparing."""

import os
from array import array
from collections.abc import Iterable, Mapping
from pathlib import Path

import msgspec

from faultcast.cache import Cache, code_stamp, digest
from faultcast.code.duplicates.tokens import PackedTokens, Tokens
from faultcast.code.source.batch import Source
from faultcast.code.source.languages import suffix_of

MOST_FILES = 20_000
TOO_MANY_FILES = (
    f"Duplicates are not looked for in a project of more than {MOST_FILES:,} files of product code."
)


class Windows(msgspec.Struct, frozen=True, array_like=True, gc=False):
    key: str
    """Of the content."""
    shapes: bytes
    texts: bytes
    """Four bytes for each window."""

    @classmethod
    def of(cls, key: str, tokens: Tokens) -> "Windows":
        return cls(key, tokens.shape_hashes.tobytes(), tokens.text_hashes().tobytes())

    def shared(self, shapes: set[int], texts: set[int]) -> tuple[int, int]:
        """How many of these it has with the same text, and how many with the same shape."""
        if not (alike := len(shapes.intersection(array("I", self.shapes)))):
            return 0, 0
        return len(texts.intersection(array("I", self.texts))), alike


class Index:
    """One for a project, which its scans and checks share. Only a file that changed is read again."""

    def __init__(self, root: Path, cache: Cache) -> None:
        self._cache, self.slot = cache, digest(os.fsencode(root), code_stamp("code/duplicates"))
        stored = cache.get("windows", self.slot, dict[bytes, Windows]) or {}
        self._stored = {os.fsdecode(path): windows for path, windows in stored.items()}
        self._tokens: dict[tuple[str, str], Tokens] = {}

    def lacking(self, keys: Mapping[str, str]) -> list[str]:
        """The paths whose content it does not know."""
        return [
            path for path, key in keys.items() if path not in self._stored or self._stored[path].key != key
        ]

    def update(self, keys: Mapping[str, str], new: Iterable[Source]) -> dict[str, Windows]:
        """The windows of the files in `keys`, given the sources of those that it lacks."""
        added = {source.path: Windows.of(source.key, self.tokens(source)) for source in new}
        known = self._stored | added
        self._stored = {path: known[path] for path in keys if path in known}
        if added:
            self._cache.put("windows", self.slot, {os.fsencode(p): each for p, each in self._stored.items()})
        return self._stored

    def tokens(self, source: Source) -> Tokens:
        """May raise OSError."""
        if (source.path, source.key) not in self._tokens:
            self._tokens[source.path, source.key] = self._cached_tokens(source)
        return self._tokens[source.path, source.key]

    def _cached_tokens(self, source: Source) -> Tokens:
        """A changed file is compared with dozens that did not change."""
        key = digest(
            code_stamp("code/duplicates"), code_stamp("code/source"), suffix_of(source.path), source.key
        )
        if packed := self._cache.get("tokens", key, PackedTokens):
            return Tokens.unpack(packed)
        tokens = Tokens(source.path, source.load())
        self._cache.put("tokens", key, tokens.pack())
        return tokens
