"""The lines of code that a change adds and removes, hunk by hunk."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

import msgspec

from faultcast.code.changes.annotations import continues_signature
from faultcast.code.changes.tokens import Tokens, tokenise
from faultcast.code.history.git.patches import Hunk, Patch
from faultcast.code.history.mining.edits import CARRY, DELETE, Splice
from faultcast.code.history.mining.lines import inert_lines
from faultcast.code.source.units import Function, SourceFile

Novelty = Literal["written", "annotated", "renamed", "restated", "moved", "inert"]
"""All but the first are mechanical. The last two take no blame; lone brackets and imports are inert."""

_IMPORT = re.compile(
    rb"\s*(?:import\b|from\s+\S+\s+import\b|#\s*include\b|(?:pub )?use\s+[\w\\]|using\s+[\w.]+;|package\s"
    rb"|require(?:_relative)?\s+['\"]|\} from\s|(?:const|var|let)\s.*=\s*require\()"
)
_SIGNATURE_SLACK = 4
"""Lines that a signature may have beyond one for each parameter."""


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


class CodeHunk(msgspec.Struct, gc=False):
    """The code of one hunk."""

    path: str
    hunk: Hunk
    added: list[Line]
    removed: list[Tokens]
    """Without the lines that moved elsewhere."""
    shifts_statements: bool = False
    """It moves statements to another place."""
    is_restated: bool = False


def read_blocks(
    patches: Sequence[Patch], splices: Sequence[Sequence[Splice]], files: Mapping[str, SourceFile]
) -> list[CodeHunk]:
    """`splices` is the edit script of `patches`. Only the `files` count, and not the tests inside them."""
    carried = [piece for file in splices for splice in file for piece in splice.pieces if piece.kind == CARRY]
    moved = {(piece.file, piece.start + offset) for piece in carried for offset in range(piece.old)}
    blocks = []
    for place, patch in enumerate(patches):
        if source := files.get(patch.path):
            owners = _owners(source)
            for hunk, splice in zip(patch.hunks, splices[place], strict=True):
                gone = [line for n, line in enumerate(hunk.removed, hunk.start) if (place, n) not in moved]
                blocks.append(_block(patch.path, hunk, splice, gone, source, owners))
    return blocks


def _block(
    path: str, hunk: Hunk, splice: Splice, gone: list[bytes], source: SourceFile, owners: list[int]
) -> CodeHunk:
    carried = [piece.kind == CARRY for piece in splice.pieces for _ in range(piece.new)]
    shifts = any(piece.kind == DELETE and not piece.old for piece in splice.pieces)
    is_respaced = all(carried) and not gone and len(hunk.added) == len(hunk.removed)
    # History ignores all spacing, but that inside a string is part of the program.
    if is_respaced and _texts(hunk.removed, source.language) != _texts(hunk.added, source.language):
        carried, gone = [False] * len(carried), hunk.removed
    inert = inert_lines(gone) or bytes(len(gone))
    code = [line for line, idle in zip(gone, inert, strict=True) if not (idle or _IMPORT.match(line))]
    removed = list(filter(None, tokenise(code, source.language)))
    return CodeHunk(path, hunk, list(_added(path, hunk, carried, source, owners)), removed, shifts)


def _texts(lines: list[bytes], language: str) -> list[str]:
    return [token[1:-1] for tokens in tokenise(lines, language) for token in tokens if token[0] in "\"'`"]


def _owners(source: SourceFile) -> list[int]:
    owners = [-1] * (len(source.code_lines) + 1)
    for index, function in enumerate(source.functions):
        owners[function.start_line : function.end_line + 1] = [index] * (
            function.end_line + 1 - function.start_line
        )
    return owners


def _added(
    path: str, hunk: Hunk, carried: list[bool], source: SourceFile, owners: list[int]
) -> Iterator[Line]:
    importing = listing_parameters = False
    inert = inert_lines(hunk.added) or bytes(len(hunk.added))
    rows = zip(hunk.added, tokenise(hunk.added, source.language), carried, inert, strict=True)
    for number, (text, tokens, moved, idle) in enumerate(rows, hunk.new_start + 1):
        if source.code_lines[number - 1 : number] != b"\1" or not tokens:
            continue
        function = source.functions[owners[number]] if owners[number] >= 0 else None
        if function and function.is_test:
            continue
        imported = importing or bool(_IMPORT.match(text)) or (not function and _is_list_item(tokens, source))
        importing = imported and tokens[-1] in ("(", "{", ",")
        novelty: Novelty = "moved" if moved else "inert" if imported or idle else "written"
        in_signature = function is not None and (
            listing_parameters or _in_signature(tokens, number, function, source.language)
        )
        listing_parameters = in_signature and source.language == "python" and tokens[-1] == ","
        yield Line(path, number, text, tokens, owners[number], in_signature, novelty)


def _in_signature(tokens: Tokens, number: int, function: Function, language: str) -> bool:
    depth = number - function.start_line
    is_near = language == "python" and depth <= function.metrics.parameters + _SIGNATURE_SLACK
    return depth == 0 or (is_near and continues_signature(tokens))


def _is_list_item(tokens: Tokens, source: SourceFile) -> bool:
    """Go's imports, alone on their lines, are bare strings."""
    return source.language == "go" and len(tokens) <= 2 and tokens[-1].startswith('"')
