"""What the syntax trees of a file's two versions show, where its lines alone would mislead."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from tree_sitter import Node

from faultcast.code.history.git.patches import Hunk, Patch
from faultcast.code.source.languages import dialect_of, is_notebook, language_of
from faultcast.code.source.limits import MAX_BYTES
from faultcast.code.source.walker import walker_for

_READ_BY_A_TOOL = re.compile(rb"#!|//go:|// \+build|/// <reference|#.*(?:coding[:=]|frozen_string_literal)")
"""Comments that change what the program does."""

_Token = tuple[bytes, str, int]
"""Its text, its parent's kind, and a hash of the statements and brackets around it."""


def has_same_tree(patch: Patch, content: bytes) -> bool:
    """Whether only comments, docstrings and spacing differ. `content` is the new version."""
    if not (patch.old_path and patch.new_path) or language_of(patch.old_path) != language_of(patch.new_path):
        return False
    if not patch.hunks:
        return patch.old_blob == patch.new_blob
    roots = _parse_both(patch, content)
    if roots is None or any(root.has_error for root in roots):
        return False
    pending: list[tuple[Node | None, Node | None]] = [roots]
    while pending:
        old, new = pending.pop()
        if old is None or new is None or old.type != new.type or _own_text(old) != _own_text(new):
            return False
        if old.text != new.text or old.descendant_count != new.descendant_count:
            pending += zip_longest(_parts(old), _parts(new))
    return True


def regrouped_lines(patch: Patch, content: bytes, respaced: Sequence[Hunk]) -> set[int]:
    """Of hunks that change only spacing, the new lines whose code now stands elsewhere in the tree.

    A block that was wrapped in a new `if` or `try` stands where it stood: the new line is the change.
    """
    roots = _parse_both(patch, content)
    if roots is None:
        return set()
    before, after = (
        _tokens(root, _Rows(patch, respaced, old)) for root, old in zip(roots, (True, False), strict=True)
    )
    found = set()
    for place, new in after.items():
        pairs = list(zip_longest(before.get(place, ()), new, fillvalue=(0, None)))
        if all(token is None or token[1] != "ERROR" for pair in pairs for _, token in pair):
            found |= {row + 1 for (_, was), (row, now) in pairs if now and was != now}
    return found


class _Rows:
    """Names the rows of one side so that a row which both sides have has one name."""

    def __init__(self, patch: Patch, respaced: Sequence[Hunk], old: bool) -> None:
        self._hunks, self._old, self._respaced = patch.hunks, old, {hunk.new_start for hunk in respaced}
        self._starts = [self._rows(hunk).start for hunk in patch.hunks]
        self._wanted = [row for hunk in respaced for row in self._rows(hunk)]

    def _rows(self, hunk: Hunk) -> range:
        start, lines = (hunk.start, hunk.removed) if self._old else (hunk.new_start, hunk.added)
        return range(start, start + len(lines))

    def name(self, row: int) -> int | None:
        """The row in the new version. Those of a respaced hunk share its first; other hunks' have none."""
        if not (count := bisect_right(self._starts, row)):
            return row
        hunk = self._hunks[count - 1]
        if row in (rows := self._rows(hunk)):
            return hunk.new_start if hunk.new_start in self._respaced else None
        return row - rows.stop + hunk.new_start + len(hunk.added)

    def first_wanted(self, node: Node) -> int | None:
        """The node's first row in a respaced hunk."""
        at = bisect_left(self._wanted, node.start_point[0])
        return next((row for row in self._wanted[at : at + 1] if row <= node.end_point[0]), None)


def _tokens(root: Node, rows: _Rows) -> dict[int | None, list[tuple[int, _Token]]]:
    """Those of each respaced hunk, with their rows."""
    found: dict[int | None, list[tuple[int, _Token]]] = {}
    pending = [(root, "", 0)]
    while pending:
        node, parent, around = pending.pop()
        if (row := rows.first_wanted(node)) is None:
            continue
        if parts := _parts(node):
            # What opens with a keyword or a bracket can be told by its first line.
            if not parts[0].is_named and (name := rows.name(parts[0].start_point[0])) is not None:
                around = hash((around, node.type, name))
            pending += [(part, parent if parent == "ERROR" else node.type, around) for part in parts[::-1]]
        elif text := _own_text(node):
            found.setdefault(rows.name(row), []).append((row, (text, parent, around)))
    return found


def _parse_both(patch: Patch, content: bytes) -> tuple[Node, Node] | None:
    """The old version is the new one with the patch undone."""
    language = language_of(patch.path)
    if not language or is_notebook(patch.path) or b"\0" in content or len(content) > MAX_BYTES:
        return None
    if (dialect := dialect_of(patch.path, language, content)[1]) is None:
        return None
    lines = content.removesuffix(b"\n").split(b"\n")
    earlier = list(lines)
    for hunk in reversed(patch.hunks):
        earlier[hunk.new_start : hunk.new_start + len(hunk.added)] = hunk.removed
    old, new = (b"\n".join([*side, b""]).replace(b"\r\n", b"\n") for side in (earlier, lines))
    parser = walker_for(dialect).parser
    return parser.parse(old).root_node, parser.parse(new).root_node


def _parts(node: Node) -> list[Node]:
    return [] if _is_text(node) else [child for child in node.children if not _is_remark(child)]


def _is_text(node: Node) -> bool:
    """Its spacing is part of the program."""
    kind = node.type
    is_literal = any(word in kind for word in ("string", "char", "rune", "heredoc", "nowdoc", "regex"))
    return node.is_named and is_literal and kind not in ("concatenated_string", "chained_string")


def _is_remark(node: Node) -> bool:
    if node.type.endswith("comment"):
        return not _READ_BY_A_TOOL.match(node.text or b"")
    # A docstring. In JavaScript, where such a statement may be "use strict", a string has other parts.
    string = node.child(0) if node.type == "expression_statement" and node.child_count == 1 else None
    kinds = {part.type for part in string.children} if string and string.type == "string" else set()
    return node.type == "line_continuation" or ("string_start" in kinds and "interpolation" not in kinds)


def _own_text(node: Node) -> bytes:
    """What none of its children holds."""
    return (node.text or b"") if _is_text(node) else b" ".join(b" ".join(_gaps(node)).split())


def _gaps(node: Node) -> Iterator[bytes]:
    text, start, done = node.text or b"", node.start_byte, 0
    for child in node.children:
        yield text[done : child.start_byte - start]
        done = child.end_byte - start
    yield text[done:]
