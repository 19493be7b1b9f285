"""One walk over a file's syntax tree, which counts what the early estimate weighs."""

import re
from dataclasses import dataclass, field

from tree_sitter import Node

from faultcast.code.source.decoding import Unreadable, to_utf8
from faultcast.code.source.languages import dialect_of, is_notebook, knowledge_of
from faultcast.code.source.lines import Lines
from faultcast.code.source.notebooks import read_notebook
from faultcast.code.source.parsing import parse
from faultcast.code.source.syntax import Syntax, field_text, is_a, text_of, words
from faultcast.code.source.tables import EstimateKinds, dotted_names
from faultcast.code.source.walker import walker_for

MAX_LOOP_LEVEL = 64

_COMPARISONS = words("== != === !== <> < > <= >= <=> =~ !~ in is instanceof") | {"not in", "is not"}
_TRANSFER = re.compile(
    r"""v?[fde]?print(?:f|ln)?|pprint|f?scan(?:f|ln)|f?puts|f?gets|f?(?:put|get)c(?:har)?|getline|perror
    |input|f?open|openfile|createfile|file_(?:get|put)_contents|f(?:get|put)csv|recv(?:from)?|send(?:to|all)
    |[fp]?(?:read|write)(?:_?(?:all|to))?
        (?:_?(?:lines?|ln|file|text|bytes?|string|end|exact|rows?|csv|key))?(?:sync|async)?""",
    re.VERBOSE | re.IGNORECASE,
)
_CHANNELS = words("console log logger _logger logging stdout stderr stdin $stdout $stderr $stdin")
_NOT_LOGGING = re.compile(r"get|is|set|add|remove|new|with", re.IGNORECASE)


@dataclass
class Loop:
    outer: "Loop | None"
    level: int
    has_conditional: bool = False


@dataclass
class FileCounts:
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


def count_file(path: str, language: str, content: bytes) -> FileCounts:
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
    table = knowledge_of(language, "tables").ESTIMATE
    found = _walk(parsed.tree.root_node, walker.syntax, table, {test.id for test in tests})
    commented = bytearray(Lines(source, parsed.walk.comments).has_comment)
    for test in tests:
        first, last = test.start_point[0], test.end_point[0]
        commented[first : last + 1] = bytes(last + 1 - first)
    found.comment_lines = commented.count(1)
    return found


def _walk(root: Node, syntax: Syntax, table: EstimateKinds, left_out: set[int]) -> FileCounts:
    ignored = words(f"{syntax.ignored} {syntax.annotations} {syntax.comments}")
    conditionals = words(f"{syntax.ifs} {syntax.else_ifs} {syntax.ternaries} {syntax.guards}")
    conditionals -= words(table.loop_clauses)
    found = FileCounts()
    # Each node with the innermost loop around it, and whether it is part of an input or output statement.
    waiting: list[tuple[Node, Loop | None, bool]] = [(root, None, False)]
    while waiting:
        node, loop, in_transfer = waiting.pop()
        kind = node.type
        if kind in ignored or (left_out and node.id in left_out):
            continue
        for _ in range(kind in words(syntax.loops) or table.loops_in(node)):
            loop = found.enter_loop(loop)
        if kind in words(syntax.functions):
            loop, in_transfer = None, False
        elif kind in words(syntax.lambdas):
            in_transfer = False
        elif kind in conditionals or (kind in words(syntax.cases) and not syntax.is_catch_all(node)):
            found.add_conditional(loop)
        elif _calls_transfer(node) if kind in words(syntax.calls) else table.is_transfer(node):
            found.input_output += not in_transfer
            in_transfer = True
        elif kind in words(table.imports):
            found.imports.update(filter(None, table.imported(node)))
        elif kind in words(table.namespaces):
            found.namespaces.add(next(iter(dotted_names(node)), ""))
        else:
            arithmetic, data_handling = _operations(node, syntax, table)
            found.arithmetic += arithmetic
            found.data_handling += data_handling
        waiting += [(child, loop, in_transfer) for child in node.named_children]
    return found


def _operations(node: Node, syntax: Syntax, table: EstimateKinds) -> tuple[int, int]:
    """The node's arithmetic and logic operators, and its comparisons, assignments and declarations."""
    if is_a(node, table.declarations):
        return 0, 1
    if is_a(node, table.declaration_lists):
        names = node.children_by_field_name("declarator") or node.children_by_field_name("name")
        return 0, sum(map(_declares_data, names))
    if not is_a(node, syntax.operations, table.chains, syntax.assignments, table.unary):
        return 0, 0
    tokens = [child.type for child in node.children if not child.is_named and child.type not in "()"]
    if is_a(node, syntax.operations, table.chains):
        comparisons = sum(token in _COMPARISONS for token in tokens)
        return len(tokens) - comparisons, comparisons
    if is_a(node, syntax.assignments):
        return sum(token.endswith("=") and token not in ("=", ":=") for token in tokens), 1
    if "++" in tokens or "--" in tokens:
        return 1, 1
    # A minus before a number is part of the number. A `!` after a value is C#'s word on null.
    first, last = node.children[0].type, node.children[-1]
    return first in ("!", "not", "~") or (first == "-" and not text_of(last)[:1].isdigit()), 0


def _declares_data(declarator: Node) -> bool:
    """Not so in a C prototype. Java's declarators are counted for themselves."""
    while declarator.type in ("pointer_declarator", "reference_declarator") and declarator.named_child_count:
        declarator = declarator.named_children[-1]
    if declarator.type == "function_declarator":
        return field_text(declarator, "declarator").startswith("(")  # A pointer to a function.
    return declarator.type != "variable_declarator"


def _calls_transfer(call: Node) -> bool:
    """Input or output, told by the last two names of a chain such as `self.logger.info`."""
    parts = map(
        call.child_by_field_name, ("receiver", "object", "scope", "function", "macro", "method", "name")
    )
    chain = ".".join(text_of(part)[-80:] for part in parts if part is not None)
    receiver, name = ["", *re.split(r"\s*(?:\??\.|->|::)\s*", chain)][-2:]
    is_channel = receiver.lower() in _CHANNELS and not _NOT_LOGGING.match(name)
    return is_channel or _TRANSFER.fullmatch(name) is not None
