"""Every copy in a project. Two files are compared once, and again only when one of them changes."""

import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from faultcast.cache import Cache
from faultcast.code.duplicates.candidates import choose_candidates
from faultcast.code.duplicates.index import MOST_FILES, TOO_MANY_FILES, Index
from faultcast.code.duplicates.matching import Code, CopiedLines, copies_between
from faultcast.code.source.batch import Source, parsers_stamp
from faultcast.code.source.languages import is_notebook
from faultcast.code.source.units import SourceFile
from faultcast.output.terminal import first_few

MOST_LINES = 3_000_000
UNREADABLE = "Duplicates were not looked for, because a file changed or vanished during the scan."
_REPETITIVE = "Too repetitive to search for duplicates: {}. If that is generated code, exclude it."

Copies = dict[tuple[str, str], list[CopiedLines]]
"""By the path of the file, and of the other."""


class Search(NamedTuple):
    copies: Copies | None
    """None if they were not looked for."""
    notice: str = ""
    """What was left out, and why."""


def find_copies(
    root: Path, sources: Sequence[Source], files: Mapping[str, SourceFile], cache: Cache
) -> Search:
    """Among `files`."""
    searched = {each.path: each for each in sources if each.path in files and not is_notebook(each.path)}
    if len(searched) > MOST_FILES:
        return Search(None, TOO_MANY_FILES)
    if sum(files[path].metrics.loc for path in searched) > MOST_LINES:
        return Search(
            None, f"Duplicates are not looked for in more than {MOST_LINES:,} lines of product code."
        )
    try:
        return _search(root, searched, files, cache)
    except OSError:
        return Search(None, UNREADABLE)


def _search(
    root: Path, searched: Mapping[str, Source], files: Mapping[str, SourceFile], cache: Cache
) -> Search:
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
    pairs, repetitive = choose_candidates(windows)
    for path, other in pairs:
        name = names[path] if path == other else names[path] + names[other]
        if name not in compared:
            compared[name] = stored[name] if name in stored else copies_between(code_of(path), code_of(other))
        if compared[name]:
            found[path, other] = compared[name]
    if compared.keys() != stored.keys():
        cache.put("copies", slot, compared)
    return Search(found, _REPETITIVE.format(first_few(repetitive, 3)) if repetitive else "")
