"""What a language's `syntax.py` says of its grammar, and ways to read a node.

Node kinds are given as one string, separated by spaces.
"""

import functools
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from tree_sitter import Node, Parser

Span = tuple[int, int]
Repair = Callable[[bytes, list[Span]], bytes]
"""From a text and its errors to another text. Every byte keeps its place."""


@functools.cache
def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def is_a(node: Node, *kinds: str) -> bool:
    """`kinds` as a language's tables list them."""
    return node.is_named and node.type in words(" ".join(kinds))


def text_of(node: Node | None) -> str:
    return "" if node is None or node.text is None else node.text.decode("utf-8", "replace")


def field_text(node: Node, field: str) -> str:
    return text_of(node.child_by_field_name(field))


def own_name(node: Node) -> str:
    return field_text(node, "name")


def descendants(node: Node) -> Iterator[Node]:
    """The node and all named ones in it, in the order of the text."""
    pending = [node]
    while pending:
        yield (node := pending.pop())
        pending += reversed(node.named_children)


def ancestors(node: Node, top: Node) -> Iterator[Node]:
    """From the node's parent up to `top`, which is the last."""
    while node != top and node.parent is not None:
        yield (node := node.parent)


def has_body(node: Node) -> bool:
    return node.child_by_field_name("body") is not None


def has_default_label(node: Node) -> bool:
    first = node.child(0)
    return first is not None and first.type == "default"


def always(node: Node) -> bool:
    return True


def never(node: Node) -> bool:
    return False


def unchanged(source: bytes) -> bytes:
    return source


class Syntax(NamedTuple):
    grammar: Callable[[], object]
    """The grammar wheel's `language` function."""
    functions: str
    """Each has its own entry, if `is_function` agrees."""
    identifiers: str
    literals: str
    """Counted as one operand, whatever is inside."""
    ifs: str
    loops: str
    scopes: str = ""
    """Classes and the like, which qualify the names inside them."""
    lambdas: str = ""
    """Counted in the function around them."""
    stands_alone: Callable[[Node], bool] = always
    """Whether a lambda outside any function has its own entry."""
    templates: str = ""
    """Strings that may hold code, in children of the kinds `interpolations`."""
    interpolations: str = ""
    comments: str = "comment"
    docstrings: str = ""
    """Statements that are comments if `is_docstring` agrees."""
    ignored: str = ""
    """Neither operator nor operand, with all that they hold."""
    annotations: str = ""
    """Ignored too, and a function starts after them."""
    else_ifs: str = ""
    ternaries: str = ""
    catches: str = ""
    switches: str = ""
    cases: str = ""
    guards: str = ""
    """Other decisions, which nest nothing: a comprehension's clauses, a case's condition."""
    binaries: str = "binary_expression"
    """Decisions if their `operator` field is one of `short_circuits`."""
    short_circuits: str = "&& ||"
    short_circuit_tokens: str = ""
    """Tokens that are a decision wherever they stand, such as `||=`."""
    jumps: str = ""
    """`goto`, and `break` or `continue`, which count if they name a label."""
    statement_lists: str = "block"
    calls: str = "call_expression"
    constructions: str = ""
    operations: str = "binary_expression"
    """An operator between two operands."""
    assignments: str = "assignment_expression"
    returns: str = "return_statement"
    throws: str = "throw_statement"
    breaks: str = "break_statement"
    continues: str = "continue_statement"
    function_name: Callable[[Node], str] = own_name
    """Empty for an anonymous function."""
    scope_name: Callable[[Node], str] = own_name
    is_function: Callable[[Node], bool] = has_body
    is_docstring: Callable[[Node], bool] = never
    is_catch_all: Callable[[Node], bool] = has_default_label
    is_test: Callable[[Node], bool] = never
    """Asked of functions and scopes; what lies inside a test is one too."""
    test_word: bytes = b"test"
    """Only in files that hold this."""
    extra_decisions: Callable[[Node], int] | None = None
    """Asked of the kinds `irregular`, for decisions that no kind of node stands for."""
    irregular: str = ""
    count_parameters: Callable[[Node], int] | None = None
    """By default, the named children of the `parameters` field."""
    prepare: Callable[[bytes], bytes] = unchanged
    """Blanks what would mislead the parser. Every byte keeps its place."""
    reveal: Callable[[Node, bytes, Parser], list[Span]] | None = None
    """Given the root, what to blank so that code which the grammar takes for plain tokens is parsed."""
    repairs: tuple[Repair, ...] = ()
    """Tried in turn after errors. Each is kept if it helps."""
    fallback: str = ""
    """The dialect whose grammar is tried if errors remain."""
    blocks: Literal["braces", "keywords", "indentation"] = "braces"
    semicolons: bool = True
    """Every statement needs one."""
    opening: bytes = b""
    """What must come before a statement for it to parse alone."""
    links_as: str = ""
    """The language whose call sites this grammar's trees have, if not the file's."""
    error_tolerance: float = 0.0
    """A file with no whole function is skipped if errors touch more than this share of its lines."""

    @property
    def exits(self) -> str:
        return f"{self.returns} {self.throws} {self.breaks} {self.continues}"
