"""Making a function fail on entry."""

from tree_sitter import Node

from faultcast.code.source.tripwires import Edit, Tripwire, after_brace, around, body_of


def _place(function: Node, statement: bytes) -> list[Edit]:
    body = body_of(function)
    if body.type == "statement_block":
        return after_brace(body, statement)
    return around(body, b"{ %s return (" % statement, b"); }")


# No constant condition, after which TypeScript would call the rest unreachable.
TRIPWIRE = Tripwire(
    b'if ([0].length === %d) { Object(globalThis).process?.exit(97); throw new Error("Entered"); }',
    _place,
    runs_on_load=True,
)
