"""Cyclomatic and cognitive complexity, flow branches and nesting, from a function's structures."""

from typing import Final, NamedTuple

from tree_sitter import Node

from faultcast.code.source.syntax import Syntax


class Role:
    """What a kind of node means for control flow."""

    IF: Final = 0
    ELSE_IF: Final = 1
    BLOCK: Final = 2
    TERNARY: Final = 3
    SWITCH: Final = 4
    CASE: Final = 5
    GUARD: Final = 6
    BINARY: Final = 7
    JUMP: Final = 8
    LAMBDA: Final = 9
    IRREGULAR: Final = 10


class ControlFlow(NamedTuple):
    decisions: int = 0
    edges: int = 0
    """The edges that leave decision points: two each, but one for a case and one more for its switch."""
    cognitive: int = 0
    nesting: int = 0


_STRAIGHT = ControlFlow()

_Span = tuple[int, int, int]
"""A structure that nests what it holds: its start, its negated end (for sorting) and its role."""


class Decisions:
    def __init__(self, syntax: Syntax, roles: dict[int, int], short_circuits: frozenset[int]) -> None:
        self._syntax = syntax
        self._roles = roles
        self._short_circuits = short_circuits

    def count(self, structures: list[Node]) -> ControlFlow:
        """`structures` lists each node before those inside it."""
        if not structures:
            return _STRAIGHT
        two_way = cases = switches = cognitive = 0
        spans: list[_Span] = []
        else_ifs: set[int] = set()
        for node in structures:
            role = self._roles[node.kind_id]
            if role == Role.BINARY:
                if operator := self._short_circuit(node):
                    two_way += 1
                    cognitive += not self._continues_run(node, operator)
            elif role <= Role.ELSE_IF:
                two_way += 1
                if role == Role.ELSE_IF or node.id in else_ifs:
                    cognitive += 1
                else:
                    spans.append((node.start_byte, -node.end_byte, role))
                cognitive += self._plain_elses(node, else_ifs)
            elif role == Role.CASE:
                cases += not self._syntax.is_catch_all(node)
            elif role == Role.GUARD:
                two_way += 1
                cognitive += 1
            elif role == Role.JUMP:
                cognitive += _names_label(node)
            elif role == Role.IRREGULAR:
                extra = self._syntax.extra_decisions(node) if self._syntax.extra_decisions else 0
                two_way += extra
                cognitive += bool(extra)
            else:
                spans.append((node.start_byte, -node.end_byte, role))
                switches += role == Role.SWITCH
                two_way += role <= Role.TERNARY
        nested_cost, nesting = _nest(spans)
        edges = 2 * two_way + cases + min(switches, cases)
        return ControlFlow(two_way + cases, edges, cognitive + nested_cost, nesting)

    def _short_circuit(self, node: Node) -> int:
        """The kind of a binary node's operator if it short-circuits, else 0."""
        operator = node.child_by_field_name("operator")
        return operator.kind_id if operator is not None and operator.kind_id in self._short_circuits else 0

    def _continues_run(self, node: Node, operator: int) -> bool:
        """`a and b and c` is one thought, and costs one cognitive point."""
        kind = node.kind_id
        return operator in [self._short_circuit(side) for side in node.children if side.kind_id == kind]

    def _plain_elses(self, node: Node, else_ifs: set[int]) -> int:
        """Count an `if`'s `else`, unless it only leads to another `if`, which is noted instead."""
        count = 0
        for branch in node.children_by_field_name("alternative"):
            if branch.type == "else_clause" and branch.named_child_count:
                branch = branch.named_children[-1]
            role = self._roles.get(branch.kind_id)
            if role == Role.IF:
                else_ifs.add(branch.id)
            elif role != Role.ELSE_IF and branch.is_named and not branch.is_extra:
                count += 1
        return count


def _names_label(jump: Node) -> bool:
    return jump.type == "goto_statement" or any(
        "label" in child.type or "identifier" in child.type for child in jump.named_children[:1]
    )


def _nest(spans: list[_Span]) -> tuple[int, int]:
    """The cognitive cost of the structures, each 1 plus its depth, and the deepest nesting of blocks."""
    cost = deepest = 0
    around: list[tuple[int, int]] = []
    for start, negated_end, role in sorted(spans):
        while around and around[-1][0] <= start:
            around.pop()
        blocks = around[-1][1] if around else 0
        if role != Role.LAMBDA:
            cost += 1 + len(around)
            blocks += role != Role.TERNARY
        deepest = max(deepest, blocks)
        around.append((-negated_end, blocks))
    return cost, deepest
