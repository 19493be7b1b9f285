"""Which nodes of the eleven grammars compute, handle data, or do input and output."""

import re

from tree_sitter import Node

from faultcast.code.source.syntax import field_text, text_of


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_BINARY = _words("binary binary_expression binary_operator boolean_operator comparison_operator let_chain")
_UNARY = _words(
    "unary unary_expression unary_operator unary_op_expression not_operator update_expression "
    "prefix_unary_expression postfix_unary_expression inc_statement dec_statement"
)
_ASSIGNMENTS = _words(
    "assignment assignment_expression assignment_statement augmented_assignment named_expression "
    "augmented_assignment_expression compound_assignment_expr operator_assignment short_var_declaration "
    "reference_assignment_expression"
)
_DECLARATIONS = _words(
    "variable_declarator let_declaration const_item static_item field_definition public_field_definition "
    "property_element const_element static_variable_declaration"
)
_DECLARATION_LISTS = _words("declaration field_declaration var_spec const_spec")
COUNTED = _BINARY | _UNARY | _ASSIGNMENTS | _DECLARATIONS | _DECLARATION_LISTS

_COMPARISONS = _words("== != === !== <> < > <= >= <=> =~ !~ in is instanceof") | {"not in", "is not"}

_CALLS = _words(
    "call call_expression method_invocation invocation_expression function_call_expression "
    "member_call_expression scoped_call_expression macro_invocation"
)
_STREAM = re.compile(rb"(?:std::)?w?c(?:out|err|log|in)\s*[<>]")
_TRANSFER = re.compile(
    r"""v?[fde]?print(?:f|ln)?|pprint|f?scan(?:f|ln)|f?puts|f?gets|f?(?:put|get)c(?:har)?|getline|perror
    |input|f?open|openfile|createfile|file_(?:get|put)_contents|f(?:get|put)csv|recv(?:from)?|send(?:to|all)
    |[fp]?(?:read|write)(?:_?(?:all|to))?
        (?:_?(?:lines?|ln|file|text|bytes?|string|end|exact|rows?|csv|key))?(?:sync|async)?""",
    re.VERBOSE | re.IGNORECASE,
)
_CHANNELS = _words("console log logger _logger logging stdout stderr stdin $stdout $stderr $stdin")
_NOT_LOGGING = re.compile(r"get|is|set|add|remove|new|with", re.IGNORECASE)
_RUBY_ITERATORS = re.compile(
    r"each(?:_\w+)?|times|upto|downto|step|loop|map|flat_map|select|reject|reduce|inject"
)


def operations(node: Node, kind: str) -> tuple[int, int]:
    """The node's arithmetic and logic operators, and its comparisons, assignments and declarations."""
    if kind in _DECLARATIONS:
        return 0, 1
    if kind in _DECLARATION_LISTS:
        names = node.children_by_field_name("declarator") or node.children_by_field_name("name")
        return 0, sum(map(_declares_data, names))
    tokens = [child.type for child in node.children if not child.is_named and child.type not in "()"]
    if kind in _BINARY:
        comparisons = sum(token in _COMPARISONS for token in tokens)
        return len(tokens) - comparisons, comparisons
    if kind in _ASSIGNMENTS:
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


def is_transfer(node: Node, kind: str, language: str) -> bool:
    """Input or output, told by the name that is called."""
    if kind in _CALLS:
        receiver, name = _callee(node)
        is_channel = receiver.lower() in _CHANNELS and not _NOT_LOGGING.match(name)
        return is_channel or _TRANSFER.fullmatch(name) is not None
    if kind == "binary_expression" and language == "cpp":
        return field_text(node, "operator") in ("<<", ">>") and _STREAM.match(node.text or b"") is not None
    if kind == "identifier" and language == "ruby":
        return node.text == b"gets"
    return kind in ("echo_statement", "print_intrinsic")


def _callee(call: Node) -> tuple[str, str]:
    """The last two names of a chain such as `self.logger.info`."""
    parts = map(
        call.child_by_field_name, ("receiver", "object", "scope", "function", "macro", "method", "name")
    )
    chain = ".".join(text_of(part)[-80:] for part in parts if part is not None)
    receiver, name = ["", *re.split(r"\s*(?:\??\.|->|::)\s*", chain)][-2:]
    return receiver, name


def is_ruby_iteration(block: Node) -> bool:
    """Ruby loops with `each` and its like, and seldom with `for`."""
    call = block.parent
    return call is not None and _RUBY_ITERATORS.fullmatch(field_text(call, "method")) is not None
