"""The blocks that a change adds, and that the project then has twice."""

import heapq
from array import array
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import pairwise
from typing import NamedTuple

from faultcast.code.duplicates.index import MOST_FILES, TOO_MANY_FILES, Index, Windows
from faultcast.code.duplicates.matching import Code, CopiedLines, copies_between
from faultcast.code.duplicates.tokens import WINDOW, Tokens
from faultcast.code.hints.change import Change
from faultcast.code.hints.suppressions import function_name_at
from faultcast.code.history.git.objects import blob_id
from faultcast.code.results.check import Hint
from faultcast.code.source.batch import Source
from faultcast.code.source.languages import is_notebook

_MOST_UNREAD_IN_HOOK = 1000
_FILES_COMPARED = 8
_LONGEST_GAP = 3
"""A diff may take a blank line or a closing brace inside a new block for an old one."""


class _Paste(NamedTuple):
    path: str
    other: str
    copy: CopiedLines


def find_pastes(change: Change, paths: Sequence[str]) -> list[Hint]:
    is_product = change.project.selection.is_product
    searched = [path for path in change.paths("after") if is_product(path) and not is_notebook(path)]
    if len(searched) > MOST_FILES:
        change.notices.append(TOO_MANY_FILES)
        return []
    sources = {path: _source(change, path) for path in searched}
    index, keys = Index(change.project.root, change.cache), {path: each.key for path, each in sources.items()}
    lacking = index.lacking(keys)
    if change.stage != "ci" and len(lacking) > _MOST_UNREAD_IN_HOOK:
        change.notices.append("Pasted code was not looked for. Run `faultcast scan` once, which indexes it.")
        return []
    search = _Search(change, sources, index, index.update(keys, (sources[path] for path in lacking)))
    pastes = [paste for path in paths if path in sources for paste in search.pastes_in(path)]
    return [search.hint(paste) for paste in search.distinct(pastes)]


def _source(change: Change, path: str) -> Source:
    def load(path: str) -> bytes:
        content = change.read("after", path) or b""
        return content if len(content) <= change.project.settings.max_file_size else b""

    key = (
        blob_id(load(path), change.project.hash_name) if path in change.touched else change.base_listing[path]
    )
    return Source(path, key, partial(load, path))


class _Search:
    def __init__(
        self, change: Change, sources: Mapping[str, Source], index: Index, windows: Mapping[str, Windows]
    ) -> None:
        self._change, self._sources, self._index, self._windows = change, sources, index, windows
        self._files = dict(change.product)
        self._codes: dict[str, Code] = {}

    def pastes_in(self, path: str) -> Iterator[_Paste]:
        code, added = self._code(path), self._change.added[path]
        gaps = (range(one, two) for one, two in pairwise(added) if two - one <= _LONGEST_GAP + 1)
        lines = set(added).union(*gaps)
        others = self._alike_files(path, lines)
        parsed = self._change.parse("after", [other for other in others if other not in self._files])
        selection = self._change.project.selection
        self._files |= {other: file for other, file in parsed.items() if not selection.left_out(other, file)}
        for other in others:
            for copy in copies_between(code, self._code(other), lines) if other in self._files else ():
                if copy.is_substantial and self._is_new(code, copy):
                    yield _Paste(path, other, copy)

    def _alike_files(self, path: str, lines: set[int]) -> list[str]:
        code = self._code(path)
        tokens = code.tokens
        windows = zip(tokens.window_starts, tokens.shape_hashes, tokens.text_hashes(), strict=True)
        own = [(shape, text) for at, shape, text in windows if lines.issuperset(_lines_of(code, at))]
        if not own:
            return []
        shapes, texts = {shape for shape, _ in own}, {text for _, text in own}
        shared = {other: each.shared(shapes, texts) for other, each in self._windows.items() if other != path}
        alike = heapq.nlargest(_FILES_COMPARED, shared, key=shared.__getitem__)
        return [path, *(other for other in alike if shared[other][1])]

    def _code(self, path: str) -> Code:
        if path not in self._codes:
            self._codes[path] = Code(self._index.tokens(self._sources[path]), self._files[path].functions)
        return self._codes[path]

    def _is_new(self, code: Code, copy: CopiedLines) -> bool:
        """A block that had a copy already is not pasted by moving, indenting or renaming it."""
        start, end = code.tokens.starts[copy.start - 1], code.tokens.starts[copy.end] - WINDOW
        windows = zip(code.tokens.window_starts, code.tokens.shape_hashes, strict=True)
        is_more = [self._growth[shape] > 0 for at, shape in windows if start <= at <= end]
        return 2 * sum(is_more) > len(is_more)

    @cached_property
    def _growth(self) -> Counter[int]:
        """For each shape of window, how many more the product code has after the change."""
        change, growth = self._change, Counter[int]()
        for path in filter(change.project.selection.is_product, change.touched):
            growth.update(array("I", self._windows[path].shapes) if path in self._windows else ())
            growth.subtract(Tokens(path, change.read("before", path) or b"").shape_hashes)
        return growth

    def distinct(self, pastes: list[_Paste]) -> list[_Paste]:
        """The longest in each function. Of two new copies, one stands for the original."""
        kept: list[_Paste] = []
        added = {path: set(lines) for path, lines in self._change.added.items()}

        def order(paste: _Paste) -> tuple[bool, int, bool]:
            path, other, copy = paste
            is_both_new = copy.other_start in added.get(other, ()) and copy.other_end in added[other]
            return is_both_new, copy.start - copy.end, (path, copy.start) < (other, copy.other_start)

        def is_told(path: str, start: int, end: int) -> bool:
            owners = self._code(path).owners
            return any(
                (copy.start <= end and start <= copy.end) or owners[start] == owners[copy.start] >= 0
                for known, _, copy in kept
                if known == path
            )

        for paste in sorted(pastes, key=order):
            path, other, copy = paste
            if not is_told(path, copy.start, copy.end) and not is_told(
                other, copy.other_start, copy.other_end
            ):
                kept.append(paste)
        return kept

    def hint(self, paste: _Paste) -> Hint:
        path, other, copy = paste
        lines = self._files[path].code_lines.count(1, copy.start - 1, copy.end)
        span = f"{copy.other_start}-{copy.other_end}"
        place = f"lines {span}" if other == path else f"`{other}:{span}`"
        name = function_name_at(self._files[other], copy.other_start)
        message = f"These {lines} lines repeat {place}" + f" (`{name}`)" * bool(name)
        message += ", with other names or values" * copy.renamed
        function = function_name_at(self._files[path], copy.start)
        return Hint(
            "duplicate", path, copy.start, message, partner=other, end_line=copy.end, function=function
        )


def _lines_of(code: Code, window: int) -> tuple[int, int]:
    return code.line_at(window), code.line_at(window + WINDOW - 1)
