"""All the faults that could be seeded in some lines of a file."""

from bisect import bisect_left
from collections.abc import Collection, Iterator
from typing import get_args

from tree_sitter import Node

from faultcast.code.probe.seeding import barren, nodes
from faultcast.code.probe.seeding.dialects import DIALECTS
from faultcast.code.probe.seeding.operators import Edit, edits_of
from faultcast.code.probe.seeding.seed import Seed
from faultcast.code.results.probe import FaultKind
from faultcast.code.source.languages import dialect_of, is_notebook, language_of
from faultcast.code.source.parsing import parse
from faultcast.code.source.walker import walker_for

KINDS: tuple[FaultKind, ...] = get_args(FaultKind)
"""The most telling first: a subtle fault that survives says more than a gross one that is caught."""


def can_seed(path: str, content: bytes) -> bool:
    """Faults are put into the file's own bytes, so these must be ASCII-like, with line feeds."""
    is_plain = b"\0" not in content[:2000] and (b"\n" in content or b"\r" not in content)
    return language_of(path) in DIALECTS and not is_notebook(path) and is_plain


def find_faults(path: str, content: bytes, lines: Collection[int] | None = None) -> list[Seed]:
    """By line, and on each line the most telling first."""
    language, grammar = dialect_of(path, language_of(path) or "", content)
    if grammar is None or not can_seed(path, content):
        return []
    parsed = parse(walker_for(grammar), content)
    wanted = sorted(range(1, content.count(b"\n") + 2) if lines is None else lines)
    seeds = [
        _seed(edit)
        for node in _fertile(parsed.tree.root_node, wanted)
        for edit in edits_of(node, DIALECTS[language])
        if edit.node.start_point.row == edit.node.end_point.row
        and _touches(edit.node, wanted)
        # The parser may have been shown the text with macros blanked.
        and content[edit.node.start_byte : edit.node.end_byte] == edit.node.text
    ]
    return sorted(
        seeds, key=lambda seed: (seed.line, KINDS.index(seed.kind), seed.end - seed.start, seed.start)
    )


def _fertile(root: Node, lines: list[int]) -> Iterator[Node]:
    pending = [root]
    while pending:
        node = pending.pop()
        if _touches(node, lines) and not barren.is_barren(node) and not barren.is_script_start(node):
            yield node
            pending += node.named_children


def _touches(node: Node, lines: list[int]) -> bool:
    first = bisect_left(lines, node.start_point.row + 1)
    return first < len(lines) and lines[first] <= node.end_point.row + 1


def _seed(edit: Edit) -> Seed:
    statement = node = edit.node
    while (
        (parent := statement.parent) and parent.type not in nodes.BLOCKS and statement.type not in nodes.IFS
    ):
        statement = parent
    return Seed(
        kind=edit.kind,
        line=node.start_point.row + 1,
        start=node.start_byte,
        end=node.end_byte,
        replacement=edit.replacement,
        change=edit.change,
        site=edit.site.byte_range,
        statement_line=statement.start_point.row + 1,
    )
