"""Making a function fail on entry."""

from tree_sitter import Node

from faultcast.code.source.tripwires import Edit, Tripwire, around, body_of


def _place(function: Node, statement: bytes) -> list[Edit]:
    """The old body becomes an inner block, since C89 wants its declarations first."""
    body = body_of(function)
    return around(body.child_by_field_name("body") or body, b"{ %s " % statement, b" }")


TRIPWIRE = Tripwire(b"if (%d) { __builtin_trap(); }", _place)
