"""The lines of code that a change adds, each with how much of it is really new."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

import msgspec

from faultcast.code.changes.annotations import continues_signature, without_annotations
from faultcast.code.changes.tokens import Tokens, is_name, tokenise
from faultcast.code.history.edits import CARRY, Splice
from faultcast.code.history.lines import inert_lines
from faultcast.code.history.patches import Hunk, Patch
from faultcast.code.source.units import SourceFile

Novelty = Literal["written", "annotated", "renamed", "restated", "moved", "inert"]
"""All but the first are mechanical. The last two take no blame; lone brackets and imports are inert."""

_IMPORT = re.compile(
    rb"\s*(?:import\b|from\s+\S+\s+import\b|#\s*include\b|(?:pub )?use\s+[\w\\]|using\s+[\w.]+;|package\s"
    rb"|require(?:_relative)?\s+['\"]|\} from\s|(?:const|var|let)\s.*=\s*require\()"
)
_WRAPPING = frozenset("(),;\\")
_BINDING = frozenset(("def", "class", "func", "fn", "function", "let", "var", "const", "for", "as", "struct"))
_LONGEST_SIGNATURE = 40


class Line(msgspec.Struct, gc=False):
    path: str
    number: int
    """In the new file, from 1."""
    text: bytes
    tokens: Tokens
    function: int
    """Its place among the file's functions, or -1."""
    in_signature: bool
    novelty: Novelty

    @property
    def takes_blame(self) -> bool:
        return self.novelty not in ("moved", "inert")


class Block(msgspec.Struct, gc=False):
    """The code of one hunk."""

    path: str
    added: list[Line]
    removed: list[Tokens]
    """Without the lines that moved elsewhere."""
    is_mechanical: bool = False


def read_blocks(
    patches: Sequence[Patch], splices: Sequence[Sequence[Splice]], files: Mapping[str, SourceFile]
) -> list[Block]:
    """`splices` is the edit script of `patches`. Only the `files` count, and not the tests inside them."""
    carried = [piece for file in splices for splice in file for piece in splice.pieces if piece.kind == CARRY]
    moved = {(piece.file, piece.start + offset) for piece in carried for offset in range(piece.old)}
    blocks = []
    for place, patch in enumerate(patches):
        if source := files.get(patch.path):
            owners = _owners(source)
            for hunk, splice in zip(patch.hunks, splices[place], strict=True):
                gone = [line for n, line in enumerate(hunk.removed, hunk.start) if (place, n) not in moved]
                inert = inert_lines(gone) or bytes(len(gone))
                code = [
                    line for line, idle in zip(gone, inert, strict=True) if not (idle or _IMPORT.match(line))
                ]
                removed = tokenise(code, source.language)
                added = list(_added(patch.path, hunk, splice, source, owners))
                blocks.append(Block(patch.path, added, list(filter(None, removed))))
    renames = _renames(blocks, files)
    for block in blocks:
        _mark_mechanical(block, files[block.path].language, renames)
    return blocks


def _owners(source: SourceFile) -> list[int]:
    owners = [-1] * (len(source.code_lines) + 1)
    for index, function in enumerate(source.functions):
        owners[function.start_line : function.end_line + 1] = [index] * (
            function.end_line + 1 - function.start_line
        )
    return owners


def _added(path: str, hunk: Hunk, splice: Splice, source: SourceFile, owners: list[int]) -> Iterator[Line]:
    kinds = [piece.kind for piece in splice.pieces for _ in range(piece.new)]
    importing, inert = False, inert_lines(hunk.added) or bytes(len(hunk.added))
    rows = zip(hunk.added, tokenise(hunk.added, source.language), kinds, strict=True)
    for number, (text, tokens, kind) in enumerate(rows, hunk.new_start + 1):
        if source.code_lines[number - 1 : number] != b"\1" or not tokens:
            continue
        owner = owners[number]
        function = source.functions[owner] if owner >= 0 else None
        if function and function.is_test:
            continue
        imported = importing or bool(_IMPORT.match(text)) or (not function and _is_list_item(tokens, source))
        importing = imported and tokens[-1] in "({,"
        depth = number - function.start_line if function else _LONGEST_SIGNATURE
        in_signature = depth == 0 or (
            depth < _LONGEST_SIGNATURE and source.language == "python" and continues_signature(tokens)
        )
        blameless = imported or inert[number - hunk.new_start - 1]
        novelty: Novelty = "moved" if kind == CARRY else "inert" if blameless else "written"
        yield Line(path, number, text, tokens, owner, in_signature, novelty)


def _is_list_item(tokens: Tokens, source: SourceFile) -> bool:
    """Go's imports, alone on their lines, are bare strings."""
    return source.language == "go" and len(tokens) <= 2 and tokens[-1].startswith('"')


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


def _mark_mechanical(block: Block, language: str, renames: Mapping[str, str]) -> None:
    """The hunk is compared whole, since it may be wrapped anew, and failing that line by line."""
    written = [line for line in block.added if line.novelty == "written"]
    in_signature = any(line.in_signature for line in block.added)
    renamed = [[renames.get(token, token) for token in tokens] for tokens in block.removed]
    stages: list[tuple[Novelty, list[Tokens], list[Tokens]]] = [
        ("restated", block.removed, [line.tokens for line in written]),
        ("renamed", renamed, [line.tokens for line in written]),
        (
            "annotated",
            [without_annotations(tokens, language, in_signature) for tokens in renamed],
            [without_annotations(line.tokens, language, line.in_signature) for line in written],
        ),
    ]
    for novelty, old, new in stages:
        block.is_mechanical = _same(old, new)
        known = {tuple(tokens) for tokens in old} | {()}
        for line, tokens in zip(written, new, strict=True):
            if line.novelty == "written" and (block.is_mechanical or tuple(tokens) in known):
                line.novelty = novelty
        if block.is_mechanical:
            return


def _same(old: Sequence[Tokens], new: Sequence[Tokens]) -> bool:
    """Wrapping lines brings brackets and commas with it."""
    ignored = _WRAPPING if len(old) != len(new) else ()
    before, after = (
        [token.replace("'", '"') for line in lines for token in line if token not in ignored]
        for lines in (old, new)
    )
    return before == after
