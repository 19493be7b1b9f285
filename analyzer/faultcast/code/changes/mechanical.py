"""Finding the lines that only rename, annotate or restate what was there."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from faultcast.code.changes.annotations import is_path, without_annotations
from faultcast.code.changes.lines import Block, Line, Novelty
from faultcast.code.changes.tokens import Tokens, is_name
from faultcast.code.source.units import SourceFile

_WRAPPING = frozenset("(),;\\")
_BINDING = frozenset(("def", "class", "func", "fn", "function", "let", "var", "const", "for", "as", "struct"))


def mark_mechanical(blocks: Sequence[Block], files: Mapping[str, SourceFile]) -> None:
    renames = _renames(blocks, files)
    for path, group in groupby(blocks, lambda block: block.path):
        own = list(group)
        shorthands = _shorthands(own)
        for block in own:
            _mark(block, files[path].language, renames, shorthands)


def _shorthands(blocks: Sequence[Block]) -> dict[str, Tokens]:
    """New names, such as `stats = self.crawler.stats`, for what the removed lines spelt out."""
    added = (line.tokens for block in blocks for line in block.added if line.novelty == "written")
    found = {t[0]: t[2:] for t in added if t[1:2] == ["="] and len(t) > 4 and is_path(t[2:])}
    removed = (
        "".join(f"; {' '.join(tokens)} " for block in blocks for tokens in block.removed) if found else ""
    )
    return {
        name: meaning
        for name, meaning in found.items()
        if f" {' '.join(meaning)} " in removed and removed.count(f" {name} ") == removed.count(f". {name} ")
    }


def _spelt_out(tokens: Tokens, shorthands: Mapping[str, Tokens]) -> Tokens:
    if not shorthands:
        return tokens
    if tokens[1:] == ["=", *shorthands.get(tokens[0], ["?"])]:
        return []
    pairs = zip(["", *tokens], tokens, strict=False)
    return [part for before, token in pairs for part in (before != "." and shorthands.get(token)) or [token]]


def _renames(blocks: Sequence[Block], files: Mapping[str, SourceFile]) -> dict[str, str]:
    """Old name to new. The change must also define the new name, or `min` for `max` would pass for one."""
    renames: dict[str, str] = {}
    for block in blocks:
        written = [line for line in block.added if line.novelty == "written"]
        for old, line in zip(block.removed, written, strict=False):
            if len(old) == len(line.tokens):
                renames |= dict(_redefined(old, line, files[block.path]))
    return renames


def _redefined(old: Tokens, line: Line, source: SourceFile) -> Iterator[tuple[str, str]]:
    new = line.tokens
    in_use = source.functions[line.function].names.split() if line.function >= 0 else []
    for place, (was, now) in enumerate(zip(old, new, strict=True)):
        if was != now and is_name(was) and is_name(now) and was not in in_use:
            assigned = place <= 2 and new[place + 1 : place + 2] in (["="], [":="])
            before, after = new[place - 1] if place else ",", "".join(new[place + 1 : place + 2])
            parameter = line.in_signature and before in ("(", ",") and after in (",", ")", ":", "=")
            if assigned or parameter or before in _BINDING or _names_function(line, now, source):
                yield was, now


def _names_function(line: Line, name: str, source: SourceFile) -> bool:
    return line.in_signature and source.functions[line.function].name.endswith(name)


def _mark(block: Block, language: str, renames: Mapping[str, str], shorthands: Mapping[str, Tokens]) -> None:
    """The hunk is compared whole, since it may be wrapped anew, and failing that line by line."""
    written = [line for line in block.added if line.novelty == "written"]
    in_signature = any(line.in_signature for line in block.added)
    renamed = [[renames.get(token, token) for token in tokens] for tokens in block.removed]
    spelt = [_spelt_out(line.tokens, shorthands) for line in written]
    stages: list[tuple[Novelty, list[Tokens], list[Tokens]]] = [
        ("restated", block.removed, [line.tokens for line in written]),
        ("renamed", renamed, spelt),
        (
            "annotated",
            [without_annotations(tokens, language, in_signature) for tokens in renamed],
            [
                without_annotations(tokens, language, line.in_signature)
                for line, tokens in zip(written, spelt, strict=True)
            ],
        ),
    ]
    for novelty, old, new in stages:
        block.is_restated = _same(old, new)
        known = {tuple(tokens) for tokens in old} | {()}
        for line, tokens in zip(written, new, strict=True):
            if line.novelty == "written" and (block.is_restated or tuple(tokens) in known):
                line.novelty = novelty
        if block.is_restated:
            return


def _same(old: Sequence[Tokens], new: Sequence[Tokens]) -> bool:
    """Wrapping lines brings brackets and commas with it."""
    ignored = _WRAPPING if len(old) != len(new) else ()
    before, after = (
        [token.replace("'", '"') for line in lines for token in line if token not in ignored]
        for lines in (old, new)
    )
    return before == after
