"""Making a function fail on entry."""

from tree_sitter import Node

from faultcast.code.source.tripwires import Edit, Tripwire, around


def _place(function: Node, statement: bytes) -> list[Edit]:
    body = function.child_by_field_name("body")
    if body is None:
        return around(function.children[-1], b"; " + statement, b"")
    if body.type in ("body_statement", "block_body"):
        return around(body, statement, b"")
    return around(body, b"(" + statement, b")")  # def name = value


TRIPWIRE = Tripwire(b"::Kernel.exit!(97) if %d > 0; ", _place, runs_on_load=True)
