"""Making a function fail on entry."""

from tree_sitter import Node

from faultcast.code.source.tripwires import Edit, Tripwire, after_brace, around, body_of


def _place(function: Node, statement: bytes) -> list[Edit]:
    body = body_of(function)
    if body.type == "compound_statement":
        return after_brace(body, statement)
    return around(body, b"((%s) ?: (" % statement.removesuffix(b";"), b"))")


TRIPWIRE = Tripwire(b"%d and exit(97);", _place, runs_on_load=True)
