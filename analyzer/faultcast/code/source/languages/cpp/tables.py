"""C++, for mutants, refactoring and the early estimate."""

import re

from tree_sitter import Node

from faultcast.code.source.languages.c import tables as c
from faultcast.code.source.syntax import field_text

_STREAM = re.compile(rb"(?:std::)?w?c(?:out|err|log|in)\s*[<>]")


def _is_transfer(node: Node) -> bool:
    shifts = node.type == "binary_expression" and field_text(node, "operator") in ("<<", ">>")
    return shifts and _STREAM.match(node.text or b"") is not None


MUTATION = c.MUTATION._replace(
    parentheses="parenthesized_expression condition_clause", never=b"false && (%s)"
)
REFACTORING = c.REFACTORING._replace(
    unmovable=f"{c.REFACTORING.unmovable} co_await_expression co_return_statement co_yield_statement",
    members="qualified_identifier.name",
    declarations="declaration.declarator for_range_loop.declarator",
)
ESTIMATE = c.ESTIMATE._replace(namespaces="namespace_definition", is_transfer=_is_transfer)
