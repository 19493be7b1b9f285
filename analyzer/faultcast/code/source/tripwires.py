"""How a language makes a function fail on entry, which shows whether a test runs it."""

from collections.abc import Callable
from typing import NamedTuple

from tree_sitter import Node

Edit = tuple[int, int, bytes]
"""The first and the end byte, and what takes their place."""


def after_brace(body: Node, statement: bytes) -> list[Edit]:
    return [(body.start_byte + 1, body.start_byte + 1, b" " + statement)]


def around(node: Node, before: bytes, after: bytes) -> list[Edit]:
    return [(node.start_byte, node.start_byte, before), (node.end_byte, node.end_byte, after)]


def body_of(function: Node) -> Node:
    return function.child_by_field_name("body") or function.named_children[-1]


def first_in_body(function: Node, statement: bytes) -> list[Edit]:
    return after_brace(body_of(function), statement)


class Tripwire(NamedTuple):
    statement: bytes
    """With 1 for `%d` it ends the process, so that no test takes it for an error that it expects.

    With 0 it does nothing, and needs no import either way.
    """
    place: Callable[[Node, bytes], list[Edit]] = first_in_body
    runs_on_load: bool = False
    """A statement may stand outside any function."""
