"""One pass over a syntax tree, which sorts its nodes into functions and counts their tokens.

This loop is where the time goes: it touches each node once, and as few attributes as it can.
"""

import functools

from tree_sitter import Language, Node, Parser, TreeCursor

from faultcast.code.source.decisions import Decisions, Role
from faultcast.code.source.languages import knowledge_of
from faultcast.code.source.syntax import Syntax

# What the loop does with a node. Structures are also set aside for `Decisions`.
_INNER, _IDENTIFIER, _IGNORED, _LITERAL, _STRUCTURE, _TEMPLATE = range(6)
_COMMENT, _DOCSTRING, _FUNCTION, _LAMBDA, _SCOPE, _DECIDING_TOKEN = range(6, 12)

_OPENING_BRACE = ord("{")
_QUOTES = frozenset(b"'\"")
_ALL_KINDS = 1 << 16
# A bracket pair counts once. Separators are left out, so that no formatter changes a count.
UNCOUNTED_TOKENS = frozenset({")", "]", "}", ",", ";", ":", "end", "then", "\n", "\0", "", "</", "/>"})


class CodeUnit:
    """The code of one function without the functions inside it, or the code outside all functions."""

    __slots__ = ("identifiers", "literals", "node", "operators", "structures")

    def __init__(self, node: Node) -> None:
        self.node = node
        self.operators: list[int] = []
        self.identifiers: list[bytes] = []
        self.literals: list[bytes] = []
        self.structures: list[Node] = []


class Walk:
    __slots__ = ("comments", "functions", "outside", "scopes")

    def __init__(self, root: Node) -> None:
        self.outside = CodeUnit(root)
        self.functions: list[CodeUnit] = []
        self.scopes: list[Node] = []
        self.comments: list[tuple[int, int]] = []


class Walker:
    """A language's `Syntax`, turned into tables by node kind."""

    def __init__(self, syntax: Syntax) -> None:
        self.syntax = syntax
        self.grammar = Language(syntax.grammar())
        self.parser = Parser(self.grammar)
        self.kind_names = [
            self.grammar.node_kind_for_id(kind) or "" for kind in range(self.grammar.node_kind_count)
        ]
        self._named: dict[str, list[int]] = {}
        self._tokens: dict[str, list[int]] = {}
        self._actions = [_INNER] * _ALL_KINDS
        for kind, name in enumerate(self.kind_names):
            if self.grammar.node_kind_is_named(kind):
                self._named.setdefault(name, []).append(kind)
            else:
                self._tokens.setdefault(name, []).append(kind)
                self._actions[kind] = _IGNORED if name in UNCOUNTED_TOKENS else -kind
        roles = self._roles()
        for kind in roles:
            self._actions[kind] = _STRUCTURE
        for kind in self._token_kinds(syntax.short_circuit_tokens):
            self._actions[kind], roles[kind] = _DECIDING_TOKEN, Role.GUARD
        for action, names in (
            (_IDENTIFIER, syntax.identifiers),
            (_LITERAL, syntax.literals),
            (_TEMPLATE, syntax.templates),
            (_COMMENT, syntax.comments),
            (_DOCSTRING, syntax.docstrings),
            (_IGNORED, f"{syntax.ignored} {syntax.annotations}"),
            (_FUNCTION, syntax.functions),
            (_LAMBDA, syntax.lambdas),
            (_SCOPE, syntax.scopes),
        ):
            for kind in self.kinds(names):
                self._actions[kind] = action
        self._interpolations = self.kinds(syntax.interpolations)
        self.decisions = Decisions(syntax, roles, self._token_kinds(syntax.short_circuits))

    def kinds(self, names: str) -> frozenset[int]:
        """A name that this grammar lacks is passed over, so that dialects can share one `Syntax`."""
        return frozenset(kind for name in names.split() for kind in self._named.get(name, ()))

    def _token_kinds(self, names: str) -> frozenset[int]:
        return frozenset(kind for name in names.split() for kind in self._tokens.get(name, ()))

    def _roles(self) -> dict[int, int]:
        syntax = self.syntax
        names_by_role = {
            Role.IF: syntax.ifs,
            Role.ELSE_IF: syntax.else_ifs,
            Role.BLOCK: f"{syntax.loops} {syntax.catches}",
            Role.TERNARY: syntax.ternaries,
            Role.SWITCH: syntax.switches,
            Role.CASE: syntax.cases,
            Role.GUARD: syntax.guards,
            Role.BINARY: syntax.binaries,
            Role.JUMP: syntax.jumps,
            Role.LAMBDA: syntax.lambdas,
            Role.IRREGULAR: syntax.irregular,
        }
        return {kind: role for role, names in names_by_role.items() for kind in self.kinds(names)}

    def walk(self, root: Node, source: bytes) -> Walk:
        found = Walk(root)
        cursor = root.walk()
        self._fill(found.outside, cursor, found, source)
        # The list grows as nested functions turn up.
        for unit in found.functions:
            self._fill(unit, cursor, found, source)
        found.functions.sort(key=lambda unit: (unit.node.start_byte, -unit.node.end_byte))
        found.comments.sort()
        return found

    def outermost_functions(self, root: Node, source: bytes) -> list[Node]:
        """Far quicker than a whole walk."""
        found = Walk(root)
        self._fill(found.outside, root.walk(), found, source)
        return [unit.node for unit in found.functions]

    def _fill(self, unit: CodeUnit, cursor: TreeCursor, found: Walk, source: bytes) -> None:
        actions = self._actions
        operators, identifiers, literals = unit.operators, unit.identifiers, unit.literals
        structures = unit.structures
        down, forward, up = cursor.goto_first_child, cursor.goto_next_sibling, cursor.goto_parent
        # The commonest actions are tested first, and as numbers, which is quicker than by name.
        # `roots` grows by the code inside strings.
        roots = [unit.node]
        for root in roots:
            cursor.reset(root)
            more = down()
            while more:
                node: Node = cursor.node  # type: ignore[assignment]
                action = actions[node.kind_id]
                if action == 0:  # _INNER
                    if down():
                        continue
                    if text := source[node.start_byte : node.end_byte]:
                        literals.append(text)
                elif action == 1:  # _IDENTIFIER
                    identifiers.append(source[node.start_byte : node.end_byte])
                elif action == 2:  # _IGNORED
                    pass
                elif action < 0:  # An operator, as minus its kind.
                    operators.append(-action)
                elif action == 4:  # _STRUCTURE
                    structures.append(node)
                    if down():
                        continue
                elif action == 3:  # _LITERAL
                    literals.append(source[node.start_byte : node.end_byte])
                elif action == _TEMPLATE:
                    literals.append(text := source[node.start_byte : node.end_byte])
                    if _OPENING_BRACE in text:
                        roots += [part for part in node.children if part.kind_id in self._interpolations]
                elif action == _DOCSTRING and _QUOTES.isdisjoint(
                    source[node.start_byte : node.start_byte + 3]
                ):
                    if down():
                        continue
                elif self._note(node, action, unit, found) and down():
                    continue
                while not forward():
                    if not up():
                        more = False
                        break

    def _note(self, node: Node, action: int, unit: CodeUnit, found: Walk) -> bool:
        """Deal with the rarer kinds of node. True if the walk is to go into it."""
        syntax = self.syntax
        if action == _COMMENT or (action == _DOCSTRING and syntax.is_docstring(node)):
            found.comments.append(node.byte_range)
            return False
        elif (action == _FUNCTION and syntax.is_function(node)) or (
            action == _LAMBDA and unit is found.outside and syntax.stands_alone(node)
        ):
            found.functions.append(CodeUnit(node))
            return False
        elif action == _SCOPE:
            found.scopes.append(node)
        elif action == _LAMBDA:
            unit.structures.append(node)
        elif action == _DECIDING_TOKEN:
            unit.operators.append(node.kind_id)
            unit.structures.append(node)
        return True


@functools.cache
def walker_for(dialect: str) -> Walker:
    """`dialect` is a language, or a further module in its folder, such as `typescript.tsx`."""
    language, _, module = dialect.partition(".")
    return Walker(knowledge_of(language, module or "syntax").SYNTAX)
