"""Every copy in a project. Two files are compared once, and again only when one of them changes."""

import functools
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from faultcast.cache import Cache
from faultcast.code.duplicates.index import MOST_FILES, TOO_MANY_FILES, Index, Windows
from faultcast.code.duplicates.matching import Code, CopiedLines, copies_between
from faultcast.code.source.batch import Source, parsers_stamp
from faultcast.code.source.languages import is_notebook
from faultcast.code.source.units import SourceFile

MOST_LINES = 3_000_000
UNREADABLE = "Duplicates were not looked for, because a file changed or vanished during the scan."
_NEIGHBOURS = 3
"""Of the files that share a window, each is compared with so many. Those with the same text come first."""

Copies = dict[tuple[str, str], list[CopiedLines]]
"""By the path of the file, and of the other."""


def find_copies(
    root: Path, sources: Sequence[Source], files: Mapping[str, SourceFile], cache: Cache
) -> Copies | str:
    """Those among `files`, or a notice that says why they were not looked for."""
    searched = {each.path: each for each in sources if each.path in files and not is_notebook(each.path)}
    if len(searched) > MOST_FILES:
        return TOO_MANY_FILES
    if sum(files[path].metrics.loc for path in searched) > MOST_LINES:
        return f"Duplicates are not looked for in more than {MOST_LINES:,} lines of product code."
    try:
        return _search(root, searched, files, cache)
    except OSError:
        return UNREADABLE


def _search(
    root: Path, searched: Mapping[str, Source], files: Mapping[str, SourceFile], cache: Cache
) -> Copies:
    index, keys = Index(root, cache), {path: searched[path].key for path in sorted(searched)}
    windows = index.update(keys, (searched[path] for path in index.lacking(keys)))
    slot = index.slot + parsers_stamp()
    stored = cache.get("copies", slot, dict[str, list[CopiedLines]]) or {}

    @functools.lru_cache(maxsize=1024)
    def code_of(path: str) -> Code:
        return Code(index.tokens(searched[path]), files[path].functions)

    found: Copies = {}
    compared: dict[str, list[CopiedLines]] = {}
    names = {path: key[:16] + files[path].language for path, key in keys.items()}
    for path, other in _candidates(windows):
        name = names[path] if path == other else names[path] + names[other]
        if name not in compared:
            compared[name] = stored[name] if name in stored else copies_between(code_of(path), code_of(other))
        if compared[name]:
            found[path, other] = compared[name]
    if compared.keys() != stored.keys():
        cache.put("copies", slot, compared)
    return found


def _candidates(windows: Mapping[str, Windows]) -> list[tuple[str, str]]:
    """The pairs of files that share a window, the later first. A file may be paired with itself."""
    paths, every = list(windows), windows.values()
    shapes = np.frombuffer(b"".join(each.shapes for each in every), np.uint32).astype(np.uint64)
    hashes = shapes << np.uint64(32) | np.frombuffer(b"".join(each.texts for each in every), np.uint32)
    order = np.argsort(hashes, kind="stable")
    counts = np.array([len(each.shapes) // 4 for each in every], dtype=np.int64)
    shapes, files = shapes[order], np.repeat(np.arange(len(paths)), counts)[order]
    pairs: set[int] = set()
    for step in range(1, _NEIGHBOURS + 1):
        same = shapes[step:] == shapes[:-step]
        one, other = files[step:][same], files[:-step][same]
        pairs.update((np.maximum(one, other) * len(paths) + np.minimum(one, other)).tolist())
    return [(paths[pair // len(paths)], paths[pair % len(paths)]) for pair in sorted(pairs)]
