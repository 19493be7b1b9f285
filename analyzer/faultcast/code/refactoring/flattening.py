"""Finding the `if` whose removal takes a level off a function's deepest code."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from tree_sitter import Node

from faultcast.code.refactoring.body import Body
from faultcast.code.refactoring.exits import always_leaves, unwrapped
from faultcast.code.results.plan import Step
from faultcast.code.source.syntax import is_a

DEEP, _FEWEST_LINES, _LONGEST_GUARD, _MOST_TRIES = 4, 8, 6, 10


class _Lift(NamedTuple):
    test: Node
    block: Node
    """What moves one level out."""
    advice: str


def flattening_step(body: Body, path: str) -> Step | None:
    structures = body.structures
    if (before := body.nesting_of(structures)) < DEEP:
        return None
    count = bisect_left(range(len(structures)), before, key=lambda count: body.nesting_of(structures[:count]))
    deepest = structures[count - 1].start_byte
    every = (lift for block in body.blocks() for lift in _lifts(body, block))
    lifts = [lift for lift in every if lift.block.start_byte <= deepest < lift.block.end_byte]
    lifts.sort(key=lambda lift: (-_size(body, lift.block), lift.test.start_byte))
    for lift in lifts[:_MOST_TRIES]:
        size, after = _size(body, lift.block), _nesting_after(body, lift)
        if size >= _FEWEST_LINES and after < before:
            message = (
                f"{lift.advice} {size} lines move one level out, and nesting falls from {before} to {after}."
            )
            return Step(
                "flatten", path, body.name, body.first_line(lift.test), body.last_line(lift.test), message
            )
    return None


def _lifts(body: Body, block: list[Node]) -> Iterator[_Lift]:
    for statement in block:
        test = unwrapped(statement)
        taken = test.child_by_field_name("consequence") or test.child_by_field_name("body")
        if not is_a(test, body.syntax.ifs) or taken is None or "modifier" in test.type:
            continue
        line, others = body.first_line(test), test.children_by_field_name("alternative")
        if not others:
            if statement == block[-1] and (jump := _jump_past(body, statement)):
                yield _Lift(test, taken, f"Invert the test on line {line} and {jump} early.")
        elif (other := _plain_else(body, others)) is not None:
            if always_leaves(body, taken) and _size(body, taken) <= _LONGEST_GUARD:
                yield _Lift(
                    test, other, f"Drop the else of the test on line {line}: its first branch leaves."
                )
            elif always_leaves(body, other) and _size(body, other) <= _LONGEST_GUARD:
                yield _Lift(
                    test, taken, f"Invert the test on line {line}, so that its short else comes first."
                )


def _plain_else(body: Body, branches: list[Node]) -> Node | None:
    branch, syntax = branches[0], body.syntax
    if branch.type == "else_clause":
        branch = [child for child in branch.named_children if not child.is_extra][-1]
    return None if is_a(branch, syntax.ifs, syntax.else_ifs) else branch


def _jump_past(body: Body, last: Node) -> str | None:
    """The word that skips the last statement of a function or a loop."""
    block = body.parent_of(last)
    if block is not None and block.type == "statement_list":
        block = body.parent_of(block)
    owner = body.parent_of(block) if block else None
    if owner is None or owner.child_by_field_name("body") != block:
        return None
    if is_a(owner, body.syntax.loops):
        return "go to the next round"
    return "return" if owner == body.node else None


def _size(body: Body, block: Node) -> int:
    inside = body.statements_of(block)
    return body.code_lines(body.first_line(inside[0]), body.last_line(inside[-1])) if inside else 0


def _nesting_after(body: Body, lift: _Lift) -> int:
    start, end = lift.block.byte_range
    structures = body.structures
    elsewhere = [node for node in structures if not (start <= node.start_byte and node.end_byte <= end)]
    above = {node.id for node in body.around(lift.test)}
    lifted = [node for node in structures if node.id in above or start <= node.start_byte < end]
    return max(body.nesting_of(elsewhere), body.nesting_of(lifted))
