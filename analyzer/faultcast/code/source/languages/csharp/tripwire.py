"""Making a function fail on entry."""

from tree_sitter import Node

from faultcast.code.source.syntax import field_text
from faultcast.code.source.tripwires import Edit, Tripwire, after_brace


def _place(function: Node, statement: bytes) -> list[Edit]:
    for part in function.named_children:
        if part.type == "block":
            return after_brace(part, statement)
        if part.type == "arrow_expression_clause":
            return _as_block(function, part, statement)
    return []  # A lambda's expression, which may or may not have a value.


def _as_block(function: Node, clause: Node, statement: bytes) -> list[Edit]:
    is_getter = function.type in ("property_declaration", "indexer_declaration")
    returns = _has_value(function) and clause.named_children[-1].type != "throw_expression"
    opening = b"{ get " * is_getter + b"{ " + statement + b" return" * returns + b" "
    return [
        (clause.start_byte, clause.start_byte + len(b"=>"), opening),
        (function.end_byte, function.end_byte, b" }" * (1 + is_getter)),
    ]


def _has_value(function: Node) -> bool:
    if function.type == "accessor_declaration":
        return field_text(function, "name") == "get"
    result = field_text(function, "returns") or field_text(function, "type")
    is_async = any(child.text == b"async" for child in function.children)
    return result not in ("", "void") and not (is_async and "<" not in result)


# No constant condition, which would warn of unreachable code.
TRIPWIRE = Tripwire(b'if ("a".Length == %d) { global::System.Environment.Exit(97); }', _place)
