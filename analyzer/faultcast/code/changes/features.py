"""The columns that the model of changes reads, as far as they come from the change alone."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from faultcast.code.changes.lines import CodeHunk, Line
from faultcast.code.changes.tokens import KINDS, Tokens, count_kinds
from faultcast.code.source.languages import language_of
from faultcast.code.source.roles import role_of
from faultcast.code.source.units import SourceFile
from faultcast_models.model import Array

Columns = dict[str, Array]

_TOOLING = re.compile(
    r"(?:^|/)(?:scripts?|tools?|ci|\.github|misc|support|build)/|^[^/]*(?:setup|conf|file)\b"
)
_AROUND = (
    "condition",
    "logic",
    "error_path",
    "text_handling",
    "concurrency",
    "call",
    "string",
    "declaration",
)
_FUNCTION_METRICS = ("loc", "cyclomatic", "cognitive", "nesting", "parameters")


def scored(block: CodeHunk) -> list[Line]:
    return [line for line in block.added if line.takes_blame]


def text_columns(
    blocks: Sequence[CodeHunk], lines: Sequence[Line], files: Mapping[str, SourceFile], file_of: Array
) -> Columns:
    """One row for each of the blocks' scored `lines`."""
    block_of = np.repeat(np.arange(len(blocks)), [len(scored(block)) for block in blocks])
    kinds = count_kinds([line.tokens for line in lines])
    written = np.array([line.novelty == "written" for line in lines])
    columns = _of_lines(blocks, lines, kinds) | _of_blocks(blocks, block_of, kinds)
    columns |= _of_functions(lines, file_of, list(files.values()))
    columns |= {
        "mechanical": ~written,
        "file_added": np.bincount(file_of)[file_of],
        "file_loc": np.array([file.metrics.loc for file in files.values()])[file_of],
        "tooling": np.array([bool(_TOOLING.search(path)) for path in files])[file_of],
    }
    columns["file_new_share"] = columns["file_added"] / np.maximum(columns["file_loc"], 1)
    return columns


def _of_lines(blocks: Sequence[CodeHunk], lines: Sequence[Line], kinds: Array) -> Columns:
    fresh: list[Tokens] = []
    for block in blocks:
        known = {token for tokens in block.removed for token in tokens}
        fresh += [[token for token in line.tokens if token not in known] for line in scored(block)]
    copies = Counter(tuple(line.tokens) for line in lines)
    new_kinds, tokens = count_kinds(fresh), kinds.sum(axis=1)
    texts = [line.text[:400].expandtabs(4).rstrip() for line in lines]
    return {
        **dict(zip(KINDS, kinds.T, strict=True)),
        "tokens": tokens,
        "new_tokens": new_kinds.sum(axis=1),
        "new_share": new_kinds.sum(axis=1) / tokens,
        "new_logic": new_kinds[:, :3].sum(axis=1),
        "width": np.array([len(text.lstrip()) for text in texts]),
        "indent": np.array([len(text) - len(text.lstrip()) for text in texts]),
        "copies": np.array([copies[tuple(line.tokens)] for line in lines]),
        "signature": np.array([line.in_signature for line in lines]),
        "continued": np.array([line.tokens[-1] == "," for line in lines]),
    }


def _of_blocks(blocks: Sequence[CodeHunk], block_of: Array, kinds: Array) -> Columns:
    added = np.bincount(block_of, minlength=len(blocks))
    columns = {
        "block_added": added[block_of],
        "block_removed": np.array([len(block.removed) for block in blocks])[block_of],
    }
    for kind in _AROUND:
        holding = np.bincount(block_of, kinds[:, KINDS.index(kind)] > 0, minlength=len(blocks))
        columns[f"block_{kind}"] = (holding / np.maximum(added, 1))[block_of]
    return columns


def _function_rows(lines: Sequence[Line], file_of: Array, files: Sequence[SourceFile]) -> Array:
    """For each line, its function's number through the files; -1 outside one."""
    own = np.array([line.function for line in lines], dtype=np.int64)
    firsts = np.cumsum([0, *(len(file.functions) for file in files)])
    return np.where(own < 0, -1, own + firsts[file_of])


def _of_functions(lines: Sequence[Line], file_of: Array, files: Sequence[SourceFile]) -> Columns:
    rows = _function_rows(lines, file_of, files)
    metrics = [function.metrics for file in files for function in file.functions]
    columns = {
        f"function_{name}": np.array([*(getattr(each, name) for each in metrics), 0])[rows]
        for name in _FUNCTION_METRICS
    }
    added = np.bincount(rows + 1)[rows + 1]
    share = np.where(rows < 0, 0, added / columns["function_loc"].clip(1))
    return columns | {"in_function": rows >= 0, "function_new_share": share}


def change_facts(
    blocks: Sequence[CodeHunk], lines: Sequence[Line], columns: Columns, paths: Sequence[str]
) -> dict[str, float]:
    """`paths` are all that the change touches."""
    removed = sum(len(block.removed) for block in blocks)
    written = [line for line in lines if line.novelty == "written"]
    moved = sum(line.novelty == "moved" for block in blocks for line in block.added)
    return {
        "added": len(lines),
        "written": len(written),
        "removed_share": removed / (removed + len(lines)),
        "moved_share": moved / (moved + len(lines)),
        "files": len({line.path for line in written}),
        "functions": len({(line.path, line.function) for line in written if line.function >= 0}),
        "blocks": sum(any(line.novelty == "written" for line in block.added) for block in blocks),
        "tests": sum(role_of(path) == "test" for path in paths),
        "other_files": sum(not language_of(path) and role_of(path) != "test" for path in paths),
        "mechanical_share": columns["mechanical"].mean(),
        "condition_share": (columns["condition"] > 0).mean(),
        "typing_share": (columns["typing"] > 0).mean(),
        "signature_share": columns["signature"].mean(),
    }
