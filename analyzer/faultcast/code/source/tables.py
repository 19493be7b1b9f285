"""What a language's `tables.py` holds: a `MUTATION`, a `REFACTORING` and an `ESTIMATE`.

Node kinds are given as in `Syntax`, which has those that all three need.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from tree_sitter import Node

from faultcast.code.source.languages import knowledge_of, language_of
from faultcast.code.source.syntax import never, text_of, words


class Mutation(NamedTuple):
    """How to make a mutant, and how to read the tests' output."""

    constants: str
    """Integers and booleans."""
    containers: str
    """What holds statements or definitions, beside `Syntax.statement_lists`."""
    compile_error: bytes
    """Matches a compiler's complaint, and no test framework's."""
    parentheses: str = "parenthesized_expression"
    carriers: str = "expression_statement"
    """They only wrap the expression that does the work."""
    canary: bytes = b"Faultcast broke this file on purpose ) (\n"
    """A whole file that no test can load."""
    never: bytes = b"false"
    """A guard's condition once it is dropped. `%s` keeps the old one, lest a variable go unused."""
    negation: bytes = b"!(%s)"
    nothing: bytes = b""
    """In place of a dropped call."""

    def refuses(self, output: bytes, clean_output: bytes) -> bool:
        """A project may test its own error messages, so only more complaints than usual count."""
        seen, usual = (len(re.findall(self.compile_error, text)) for text in (output, clean_output))
        return seen > usual


def mutation_of(path: str) -> Mutation:
    table: Mutation = knowledge_of(language_of(path) or "", "tables").MUTATION
    return table


Exit = Literal["none", "result", "error"]
"""How lines leave their function: never, always with its result, or only to pass an error on."""


class SignatureSyntax(NamedTuple):
    """What lines need in order to stand as a function of their own."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    exit: Exit = "none"


class Refactoring(NamedTuple):
    """Where variables live, and what cannot move to another function."""

    unmovable: str = ""
    """They mean something else in another function."""
    cases: str = ""
    """They hold statements after a colon."""
    clauses: str = ""
    """They stand among statements, and are none."""
    names: str = "identifier"
    members: str = ""
    """Each as KIND.FIELD: a name there is no variable."""
    declarations: str = ""
    """Each as KIND.FIELD: the names there are declared."""
    updates: str = ""
    """They set the variable in them."""
    variables: Literal["block", "var", "function", "shadowing"] = "block"
    """What a variable belongs to. With `var`, that word hoists it; with `shadowing`, each `let` is new."""
    conditions_leak: bool = False
    """A variable that is declared in a condition outlives its `if`."""
    inline_closures: bool = False
    """A closure is part of its function: `return` leaves that, and no variable is copied."""
    last_is_value: bool = False
    """A block's last statement is its value."""
    continue_ends_switch: bool = False
    most_results: int = 2
    checks_errors: bool = False
    """A caller needs an `if` to pass an error on."""
    hides_jump: Callable[[Node], bool] = never
    """Asked of calls, which may be macros."""
    returns_error: Callable[[Node, Node], bool] = lambda statement, function: False
    sets_whole: Callable[[Node], bool] = never
    """Whether setting this sets its first part, as with the field of a struct that is held by value."""
    sets: Callable[[Node, Node], bool] = lambda parent, child: False
    """For writes that are no assignment."""


class Layout(NamedTuple):
    """A project's files, from which a language tells the project's own modules from libraries."""

    name: str
    paths: list[str]
    read: Callable[[str], bytes | None]
    namespaces: set[str]
    """Those that the counted files declare."""

    def endings(self) -> set[str]:
        return {ending for path in self.paths for ending in endings(path)}

    def named_in(self, manifest: str, pattern: bytes) -> Iterator[str]:
        for path in self.paths:
            if posixpath.basename(path) == manifest and (found := re.search(pattern, self.read(path) or b"")):
                yield found[1].decode(errors="replace")

    def by_vendor(self) -> Callable[[str], bool]:
        """Namespaces are the project's if they start as one of its own does."""
        vendors = {name.partition(".")[0] for name in self.namespaces} - words("System Microsoft")
        return lambda module: module.partition(".")[0] in vendors


class EstimateKinds(NamedTuple):
    """What the early estimate counts."""

    unary: str
    imports: str
    imported: Callable[[Node], list[str]]
    """The modules of one of `imports`. One whose spelling shows it to be the project's starts with a dot."""
    own_modules: Callable[[Layout], Callable[[str], bool]]
    namespaces: str = ""
    chains: str = ""
    """Like `Syntax.operations`, with any number of operands."""
    declarations: str = ""
    declaration_lists: str = ""
    loop_clauses: str = ""
    """Those of `Syntax.guards` that are no conditionals."""
    loops_in: Callable[[Node], int] = never
    """For loops that are none of `Syntax.loops`."""
    is_transfer: Callable[[Node], bool] = never
    """For input and output that is no call."""


def endings(path: str) -> list[str]:
    parts = path.split("/")
    return ["/".join(parts[start:]) for start in range(len(parts))]


def dotted_names(node: Node) -> list[str]:
    """The qualified names among its children."""
    names = (child for child in node.named_children if child.type.endswith(("name", "identifier")))
    return [dotted(text_of(name)) for name in names]


def dotted(name: str) -> str:
    return "".join(name.split()).replace("\\", ".").lstrip(".")


def required(call: Node, callee: Node | None, loaders: str) -> str:
    """The string that is given to one of the functions `loaders`."""
    is_short = callee is not None and callee.end_byte - callee.start_byte < 20
    arguments = call.child_by_field_name("arguments")
    if not is_short or text_of(callee) not in words(loaders) or arguments is None:
        return ""
    strings = (child for child in arguments.named_children if child.type == "string")
    return text_of(next(strings, None)).strip("'\"")


RETURNING_MACRO = re.compile(r"(?i)(?:\w*_)?(?:return|bail|ensure|ready|try|goto)(?:_\w*)?")
