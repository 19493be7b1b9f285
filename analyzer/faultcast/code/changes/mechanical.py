"""Finding the lines that only rename, annotate or restate what was there."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, groupby

from faultcast.code.changes.annotations import lines_without_annotations
from faultcast.code.changes.lines import CodeHunk, Line, Novelty
from faultcast.code.changes.shorthands import Shorthands
from faultcast.code.changes.tokens import Tokens, is_name, tokenise
from faultcast.code.history.git.patches import Patch
from faultcast.code.source.units import SourceFile

Read = Callable[[str], bytes | None]
"""The new content of a changed file."""

_WRAPPING = frozenset("(),;\\")
_LONGEST_STATEMENT = 5
_BINDING = frozenset(("def", "class", "func", "fn", "function", "let", "var", "const", "for", "as", "struct"))


def mark_mechanical(blocks: Sequence[CodeHunk], files: Mapping[str, SourceFile]) -> None:
    renames = _renames(blocks, files)
    for path, group in groupby(blocks, lambda block: block.path):
        own, language = list(group), files[path].language
        removed = [tokens for block in own for tokens in block.removed]
        added = [line.tokens for block in own for line in block.added if line.novelty == "written"]
        brought = Shorthands(added, removed, language)
        dropped = Shorthands(removed, list(map(brought.spell_out, added)), language)
        for block in own:
            _mark(block, language, renames, dropped, brought)


def mark_regrouped(patch: Patch, blocks: Sequence[CodeHunk], language: str, read: Read) -> None:
    """Spacing that changes the syntax tree is written code: a dedent in Python, a break after `return`."""
    quiet = [b for b in blocks if b.added and all(line.novelty != "written" for line in b.added)]
    respaced = [b for b in quiet if _bare(b.hunk.removed, language) == _bare(b.hunk.added, language)]
    if not respaced or not (content := read(patch.path)):
        return
    from faultcast.code.changes.trees import regrouped_lines

    numbers = regrouped_lines(patch, content, [block.hunk for block in respaced])
    for block in respaced:
        for line in block.added:
            if line.number in numbers and any(token[0].isalnum() or is_name(token) for token in line.tokens):
                line.novelty, block.is_restated = "written", False


def _bare(lines: Sequence[bytes], language: str) -> str:
    return "".join("".join(chain(*tokenise(lines, language))).split())


def _renames(blocks: Sequence[CodeHunk], files: Mapping[str, SourceFile]) -> dict[str, str]:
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


def _mark(
    block: CodeHunk, language: str, renames: Mapping[str, str], dropped: Shorthands, brought: Shorthands
) -> None:
    """The hunk is compared whole, since it may be wrapped anew, and failing that line by line."""
    written = [line for line in block.added if line.novelty == "written"]
    in_signature = any(line.in_signature for line in block.added)
    renamed = [[renames.get(token, token) for token in dropped.spell_out(old)] for old in block.removed]
    spelt = [brought.spell_out(line.tokens) for line in written]
    signatures = [line.in_signature for line in written]
    stages: list[tuple[Novelty, list[Tokens], list[Tokens]]] = [
        ("restated", block.removed, [line.tokens for line in written]),
        ("renamed", renamed, spelt),
        (
            "annotated",
            list(lines_without_annotations(((tokens, in_signature) for tokens in renamed), language)),
            list(lines_without_annotations(zip(spelt, signatures, strict=True), language)),
        ),
    ]
    for novelty, old, new in stages:
        block.is_restated = _same(old, new)
        known, rejoined = {tuple(tokens) for tokens in old} | {()}, set(_wrapped_statements(old))
        for line, tokens in zip(written, new, strict=True):
            is_known = tuple(tokens) in known or _unwrapped([tokens]) in rejoined
            if line.novelty == "written" and (block.is_restated or is_known):
                line.novelty = novelty
        if block.is_restated:
            return


def _wrapped_statements(lines: Sequence[Tokens]) -> Iterator[tuple[str, ...]]:
    """What may be one, as if on one line. Its end is not known, since lone closing brackets are left out."""
    for first, tokens in enumerate(lines):
        if tokens[-1:] == ["("]:
            for last in range(first + 1, min(first + _LONGEST_STATEMENT, len(lines))):
                # After a comma, an argument may have been dropped.
                if lines[last][-1:] != [","]:
                    yield _unwrapped(lines[first : last + 1])


def _unwrapped(lines: Sequence[Tokens]) -> tuple[str, ...]:
    """Without the brackets and commas that wrapping brings, or leaves alone on a line."""
    ended = (line[:-1] if line[-1:] == ["]"] else line for line in lines)
    return tuple(token for line in ended for token in line if token not in _WRAPPING)


def _same(old: Sequence[Tokens], new: Sequence[Tokens]) -> bool:
    """Brackets and commas count unless the lines were wrapped anew."""
    old, new = ([[token.replace("'", '"') for token in line] for line in side if line] for side in (old, new))
    before, after = ([_unwrapped([line]) for line in side] for side in (old, new))
    return [*chain(*old)] == [*chain(*new)] or (before != after and [*chain(*before)] == [*chain(*after)])
