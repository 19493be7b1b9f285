"""Making a function fail on entry."""

from tree_sitter import Node

from faultcast.code.source.tripwires import Edit, Tripwire, around, body_of


def _place(function: Node, statement: bytes) -> list[Edit]:
    body = body_of(function)
    if function.type == "lambda":
        return around(body, b"(%s or (" % statement, b"))")
    first = next(child for child in body.named_children if not child.is_extra)
    if first.type == "expression_statement":
        # After a docstring, which would otherwise be none.
        is_text = first.children[0].type in ("string", "concatenated_string")
        return around(first, b"", b"; " + statement) if is_text else around(first, statement + b"; ", b"")
    line = (function.text or b"")[: first.start_byte - function.start_byte].rpartition(b"\n")[2]
    return around(first, statement + (b"\n" + line if line.isspace() else b"; "), b"")


TRIPWIRE = Tripwire(b'%d and __import__("os")._exit(97)', _place, runs_on_load=True)
