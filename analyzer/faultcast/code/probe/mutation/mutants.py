"""The mutants of some lines of a file: copies of it, each with one small fault."""

from bisect import bisect_left
from collections.abc import Collection, Iterator
from typing import NamedTuple, get_args

from tree_sitter import Node

from faultcast.code.probe.mutation import unproductive
from faultcast.code.probe.mutation.nodes import Grammar
from faultcast.code.probe.mutation.operators import Edit, edits_of
from faultcast.code.results.probe import FaultKind
from faultcast.code.source.languages import dialect_of, is_notebook, knowledge_of, language_of
from faultcast.code.source.parsing import parse
from faultcast.code.source.walker import walker_for

KINDS: tuple[FaultKind, ...] = get_args(FaultKind)
"""The most telling first: a subtle mutant that survives says more than a gross one that is caught."""


class Mutant(NamedTuple):
    kind: FaultKind
    line: int
    start: int
    end: int
    replacement: bytes
    """For the bytes from `start` to `end`, which lie on one line."""
    change: str
    site: tuple[int, int]
    """The bytes of the expression that is evaluated whenever a run passes the mutation."""
    statement_line: int
    """Where its statement starts, which is the line that many coverage tools count."""

    def apply(self, content: bytes) -> bytes:
        return content[: self.start] + self.replacement + content[self.end :]

    def shown(self, content: bytes) -> tuple[str, str]:
        """Its line without and with it."""
        head = content[content.rfind(b"\n", 0, self.start) + 1 : self.start]
        tail = content[self.end :].partition(b"\n")[0]
        before, after = (
            (head + middle + tail).decode("utf-8-sig", "replace").strip()
            for middle in (content[self.start : self.end], self.replacement)
        )
        return before, after


def can_mutate(path: str, content: bytes) -> bool:
    """Mutations are put into the file's own bytes, so these must be ASCII-like, with line feeds."""
    is_plain = b"\0" not in content[:2000] and (b"\n" in content or b"\r" not in content)
    return knowledge_of(language_of(path) or "", "tables") is not None and not is_notebook(path) and is_plain


def find_mutants(path: str, content: bytes, lines: Collection[int] | None = None) -> list[Mutant]:
    """By line, and on each line the most telling first."""
    language, dialect = dialect_of(path, language_of(path) or "", content)
    if dialect is None or not can_mutate(path, content):
        return []
    parsed = parse(walker_for(dialect), content)
    grammar = Grammar(parsed.walker.syntax, knowledge_of(language, "tables").MUTATION)
    wanted = sorted(range(1, content.count(b"\n") + 2) if lines is None else lines)
    mutants = [
        _mutant(grammar, edit)
        for node in _worth_mutating(grammar, parsed.tree.root_node, wanted)
        for edit in edits_of(grammar, node)
        if edit.node.start_point.row == edit.node.end_point.row
        and _touches(edit.node, wanted)
        # The parser may have been shown the text with macros blanked.
        and content[edit.node.start_byte : edit.node.end_byte] == edit.node.text
    ]
    return sorted(
        mutants,
        key=lambda mutant: (mutant.line, KINDS.index(mutant.kind), mutant.end - mutant.start, mutant.start),
    )


def _worth_mutating(grammar: Grammar, root: Node, lines: list[int]) -> Iterator[Node]:
    pending = [root]
    while pending:
        node = pending.pop()
        if (
            _touches(node, lines)
            and not unproductive.is_unproductive(grammar, node)
            and not unproductive.is_script_start(grammar, node)
        ):
            yield node
            pending += node.named_children


def _touches(node: Node, lines: list[int]) -> bool:
    first = bisect_left(lines, node.start_point.row + 1)
    return first < len(lines) and lines[first] <= node.end_point.row + 1


def _mutant(grammar: Grammar, edit: Edit) -> Mutant:
    statement = node = edit.node
    while (parent := statement.parent) and not grammar.is_block(parent) and not grammar.is_if(statement):
        statement = parent
    return Mutant(
        kind=edit.kind,
        line=node.start_point.row + 1,
        start=node.start_byte,
        end=node.end_byte,
        replacement=edit.replacement,
        change=edit.change,
        site=edit.site.byte_range,
        statement_line=statement.start_point.row + 1,
    )
