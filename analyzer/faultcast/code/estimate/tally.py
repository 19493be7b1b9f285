"""One walk over a file's syntax tree, which counts what the early estimate weighs."""

from dataclasses import dataclass, field

from tree_sitter import Node

from faultcast.code.estimate import expressions, imports
from faultcast.code.source.decoding import Unreadable, to_utf8
from faultcast.code.source.languages import dialect_of, is_notebook
from faultcast.code.source.lines import Lines
from faultcast.code.source.notebooks import read_notebook
from faultcast.code.source.parsing import parse
from faultcast.code.source.syntax import Syntax
from faultcast.code.source.walker import walker_for

MAX_LOOP_LEVEL = 64

_COMPREHENSIONS = {
    "list_comprehension",
    "set_comprehension",
    "dictionary_comprehension",
    "generator_expression",
}


@dataclass
class Loop:
    outer: "Loop | None"
    level: int
    has_conditional: bool = False


@dataclass
class Tally:
    loops: list[Loop] = field(default_factory=list)
    conditionals: list[int] = field(default_factory=list)
    """For each, the number of loops around it."""
    imports: set[str] = field(default_factory=set)
    namespaces: set[str] = field(default_factory=set)
    """Those that the file declares."""
    input_output: int = 0
    arithmetic: int = 0
    data_handling: int = 0
    comment_lines: int = 0

    @property
    def deepest(self) -> int:
        return max((loop.level for loop in self.loops), default=0)

    def enter_loop(self, outer: Loop | None) -> Loop:
        self.loops.append(loop := Loop(outer, outer.level + 1 if outer else 1))
        if loop.level > MAX_LOOP_LEVEL:
            raise Unreadable(f"its loops nest deeper than the limit of {MAX_LOOP_LEVEL}")
        return loop

    def add_conditional(self, loop: Loop | None) -> None:
        self.conditionals.append(loop.level if loop else 0)
        while loop:
            loop.has_conditional, loop = True, loop.outer


def tally_file(path: str, language: str, content: bytes) -> Tally:
    source = to_utf8(content)
    if is_notebook(path):
        source = read_notebook(source).source
    language, dialect = dialect_of(path, language, source)
    if dialect is None:
        raise Unreadable(f"the estimate cannot count {language}")
    walker = walker_for(dialect)
    parsed = parse(walker, source)
    inner = [*(unit.node for unit in parsed.walk.functions), *parsed.walk.scopes]
    tests = (
        [node for node in inner if walker.syntax.is_test(node)] if walker.syntax.test_word in source else []
    )
    tally = _walk(parsed.tree.root_node, language, walker.syntax, {test.id for test in tests})
    commented = bytearray(Lines(source, parsed.walk.comments).has_comment)
    for test in tests:
        first, last = test.start_point[0], test.end_point[0]
        commented[first : last + 1] = bytes(last + 1 - first)
    tally.comment_lines = commented.count(1)
    return tally


def _walk(root: Node, language: str, syntax: Syntax, left_out: set[int]) -> Tally:
    functions, lambdas, loops, cases = (
        set(kinds.split()) for kinds in (syntax.functions, syntax.lambdas, syntax.loops, syntax.cases)
    )
    conditionals = {*f"{syntax.ifs} {syntax.else_ifs} {syntax.ternaries} {syntax.guards}".split()}
    conditionals -= {"for_in_clause", "from_clause"}
    ignored = set(f"{syntax.ignored} {syntax.annotations} {syntax.comments}".split())
    tally = Tally()
    # Each node with the innermost loop around it, and whether it is part of an input or output statement.
    waiting: list[tuple[Node, Loop | None, bool]] = [(root, None, False)]
    while waiting:
        node, loop, in_transfer = waiting.pop()
        kind = node.type
        if kind in ignored or (left_out and node.id in left_out):
            continue
        if kind in functions:
            loop, in_transfer = None, False
        elif kind in lambdas:
            in_transfer = False
            if language == "ruby" and expressions.is_ruby_iteration(node):
                loop = tally.enter_loop(loop)
        elif kind in loops:
            loop = tally.enter_loop(loop)
        elif kind in _COMPREHENSIONS:
            for clause in node.named_children:
                if clause.type == "for_in_clause":
                    loop = tally.enter_loop(loop)
        elif kind in conditionals or (kind in cases and not syntax.is_catch_all(node)):
            tally.add_conditional(loop)
        elif expressions.is_transfer(node, kind, language):
            tally.input_output += not in_transfer
            in_transfer = True
        elif kind in expressions.COUNTED:
            arithmetic, data_handling = expressions.operations(node, kind)
            tally.arithmetic += arithmetic
            tally.data_handling += data_handling
        elif kind in imports.KINDS:
            tally.imports.update(imports.imported(node, kind, language))
        elif kind in imports.NAMESPACES:
            tally.namespaces.add(imports.declared(node))
        waiting += [(child, loop, in_transfer) for child in node.named_children]
    return tally
