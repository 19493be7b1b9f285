"""Making a function fail on entry."""

from tree_sitter import Node

from faultcast.code.source.tripwires import Edit, Tripwire, after_brace, around, body_of


def _place(function: Node, statement: bytes) -> list[Edit]:
    body = body_of(function)
    if body.type not in ("block", "constructor_body"):
        return []  # A lambda's expression, which may or may not have a value.
    chained = [child for child in body.children if child.type == "explicit_constructor_invocation"]
    return around(chained[0], b"", statement) if chained else after_brace(body, statement)


TRIPWIRE = Tripwire(b"if (%d > 0) { java.lang.Runtime.getRuntime().halt(97); }", _place)
