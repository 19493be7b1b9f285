"""Whether some lines of a Python function can move to a function of their own, and with which names."""

import ast
import warnings
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from faultcast.code.source.languages.python import names
from faultcast.code.source.languages.python.names import (
    DEFINITIONS,
    LOOPS,
    TRIES,
    WITHS,
    effect_of,
    own_nodes,
)
from faultcast.code.source.tables import SignatureSyntax

Definition = ast.FunctionDef | ast.AsyncFunctionDef
_SEES_THE_FRAME = frozenset(
    {"locals", "vars", "eval", "exec", "_getframe", "currentframe", "stacklevel", "__tracebackhide__"}
)
_CONSUMERS = frozenset(
    {"any", "all", "sum", "min", "max", "next", "sorted", "tuple", "join", "extend", "sort"}
)


class _Level(NamedTuple):
    """One block on the way from a function down to some lines."""

    owner: ast.AST
    block: list[ast.stmt]
    first: int
    last: int


class PythonFunction:
    def __init__(self, node: Definition, parent: ast.AST) -> None:
        self.node, self.parent = node, parent
        self.in_class = isinstance(parent, ast.ClassDef)
        given = names.parameters(node)
        self.receiver = given[0] if self.in_class and given[:1] in (["self"], ["cls"]) else None
        self._written = names.writes(*node.body)
        self._closures = _closures(node.body)
        self._locals = self._written | set(given)
        self._shared = {
            name
            for part in ast.walk(node)
            if isinstance(part, ast.Global | ast.Nonlocal)
            for name in part.names
        }
        self._unset = {part.name for part in own_nodes(node.body) if isinstance(part, ast.ExceptHandler)}
        self._unset |= {
            part.id for part in ast.walk(node) if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Del)
        }

    def statements(self, first_line: int, last_line: int) -> list[ast.stmt]:
        levels = self._levels(first_line, last_line)
        return levels[-1].block[levels[-1].first : levels[-1].last + 1] if levels else []

    def signature(self, first_line: int, last_line: int) -> SignatureSyntax | None:
        levels, run = self._levels(first_line, last_line), self.statements(first_line, last_line)
        if not run or not self._has_a_home() or not _is_movable(run):
            return None
        effect, written = effect_of(run), names.writes(*run)
        returns = any(isinstance(part, ast.Return) for part in own_nodes(run))
        ends_function = len(levels) == 1 and run[-1] is self.node.body[-1]
        if (returns and effect.goes_on and not ends_function) or (written | names.reads(*run)) & self._shared:
            return None
        live, rescued = _needed_later(levels)
        outputs = set() if returns else written & live
        inputs = (effect.needs & self._locals) | (outputs - effect.sets)
        certain = _certainly_set(levels) | (set(names.parameters(self.node)) - self._unset)
        if inputs - certain or written & rescued or self._parts_a_closure(levels, run, written):
            return None
        if (inputs | outputs) & (self._unset - _caught(levels)) or outputs & self._unset:
            return None
        return SignatureSyntax(
            _in_order(inputs, run), _in_order(outputs, run), "result" if returns else "none"
        )

    def _has_a_home(self) -> bool:
        """The new function goes beside this one, and in a class it is called through `self` or `cls`."""
        marks = {ast.unparse(mark) for mark in self.node.decorator_list}
        reached = (
            self.receiver is not None and self.receiver not in self._written and "staticmethod" not in marks
        )
        return (reached or not self.in_class) and not getattr(self.node, "type_params", None)

    def _parts_a_closure(self, levels: list[_Level], run: list[ast.stmt], written: set[str]) -> bool:
        """A nested function sees later changes to a variable, but not to a copy of it."""
        first, last = run[0].lineno, _end(run[-1])
        loop = next((level.owner for level in levels if isinstance(level.owner, LOOPS)), None)
        if not self._closures:
            return False
        inside, repeated = _closures(run), _closures([loop])
        made_before = [node for node in self._closures - inside if node.lineno < first or node in repeated]
        if any(written & _read_later(node) for node in made_before):
            return True
        seen_here = names.reads(*inside) & self._locals & self._written
        later = (part for part in own_nodes(self.node.body) if getattr(part, "lineno", 0) > last)
        return bool(seen_here and seen_here & names.writes(*later, loop))

    def _levels(self, first_line: int, last_line: int) -> list[_Level]:
        levels: list[_Level] = []
        blocks = list(_blocks(self.node))
        while blocks:
            owner, block = blocks.pop()
            held = [at for at, s in enumerate(block) if s.lineno <= last_line and first_line <= _end(s)]
            if not held:
                continue
            levels.append(_Level(owner, block, held[0], held[-1]))
            if (block[held[0]].lineno, _end(block[held[-1]])) == (first_line, last_line):
                return levels
            blocks = list(_blocks(block[held[0]])) if len(held) == 1 else []
        return []


def find_function(source: bytes, line: int) -> PythonFunction | None:
    """The function whose `def` is on this line. None if this Python cannot parse the file."""
    pending: list[tuple[ast.AST, ast.AST]] = [(module, module)] if (module := _parse(source)) else []
    while pending:
        node, parent = pending.pop()
        if isinstance(node, Definition) and node.lineno == line:
            return PythonFunction(node, parent)
        home = node if isinstance(node, DEFINITIONS) else parent
        inside = (statement for _, block in _blocks(node) for statement in block)
        pending += [(statement, home) for statement in inside if statement.lineno <= line <= _end(statement)]
    return None


@lru_cache(maxsize=4)
def _parse(source: bytes) -> ast.Module | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source.decode("utf-8", "replace"))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def _end(node: ast.stmt) -> int:
    return node.end_lineno or node.lineno


def _closures(code: Sequence[ast.AST | None]) -> set[ast.stmt | ast.expr]:
    """The code that may read a variable long after it is made. `any(...)` and its like run it at once."""
    parts = list(own_nodes(code))
    calls = (part for part in parts if isinstance(part, ast.Call) and _word(part.func) in _CONSUMERS)
    at_once = {each for call in calls for each in (*call.args, *(key.value for key in call.keywords))}
    lazy = (*DEFINITIONS, ast.Lambda, ast.GeneratorExp)
    return {part for part in parts if isinstance(part, lazy) and part not in at_once}


def _read_later(closure: ast.AST) -> set[str]:
    """A function's default values are read when it is made, and its parameters are its own."""
    if not isinstance(closure, Definition):
        return names.reads(closure)
    in_defaults = names.reads(*_closures([closure.args, *closure.decorator_list]))
    return (names.reads(*closure.body) - set(names.parameters(closure))) | in_defaults


def _word(node: ast.AST) -> str | None:
    return getattr(node, "id", None) or getattr(node, "attr", None) or getattr(node, "arg", None)


def _blocks(node: ast.AST) -> Iterator[tuple[ast.AST, list[ast.stmt]]]:
    for name in ("body", "orelse", "finalbody"):
        yield node, getattr(node, name, [])
    for clause in (*getattr(node, "handlers", ()), *getattr(node, "cases", ())):
        yield clause, clause.body


def _is_movable(run: list[ast.stmt]) -> bool:
    for part in own_nodes(run):
        if _word(part) in _SEES_THE_FRAME or isinstance(part, (*DEFINITIONS, ast.Yield, ast.YieldFrom)):
            return False
    return not _jumps_out(run)


def _jumps_out(block: list[ast.stmt]) -> bool:
    return any(
        isinstance(statement, ast.Break | ast.Continue)
        or any(
            _jumps_out(inner)
            for owner, inner in _blocks(statement)
            if not (isinstance(owner, LOOPS) and inner is owner.body)
        )
        for statement in block
    )


def _needed_later(levels: list[_Level]) -> tuple[set[str], set[str]]:
    """The names that may be read after the lines end, and after an exception has cut them short."""
    live: set[str] = set()
    rescued: set[str] = set()
    for level in levels:
        holder = level.block[level.first]
        if isinstance(level.owner, LOOPS):
            live |= names.next_round(level.owner).needs
        after = effect_of(level.block[level.last + 1 :])
        live |= after.needs
        if level is not levels[-1] and isinstance(holder, TRIES):
            handlers = [names.handler_effect(handler) for handler in holder.handlers]
            rescued |= effect_of(holder.finalbody).needs.union(*(handler.needs for handler in handlers))
            rescued |= live if handlers else set()
            live |= rescued | effect_of(holder.orelse).needs
        elif level is not levels[-1] and isinstance(holder, WITHS):
            rescued |= live
    return live, rescued


def _certainly_set(levels: list[_Level]) -> set[str]:
    found = _caught(levels)
    for owner, block, first, _ in levels:
        found |= effect_of(block[:first]).sets
        if isinstance(owner, ast.For | ast.AsyncFor) and block is owner.body:
            found |= names.writes(owner.target)
        elif isinstance(owner, WITHS):
            found |= names.plain_effect(*owner.items).sets
        elif isinstance(owner, TRIES) and block is owner.orelse:
            found |= effect_of(owner.body).sets
        elif isinstance(owner, ast.match_case):
            found |= names.writes(owner.pattern)
    return found


def _caught(levels: list[_Level]) -> set[str]:
    return {owner.name for owner, *_ in levels if isinstance(owner, ast.ExceptHandler) and owner.name}


def _in_order(wanted: set[str], run: list[ast.stmt]) -> tuple[str, ...]:
    uses = [part for statement in run for part in ast.walk(statement) if isinstance(part, ast.Name)]
    seen = [use.id for use in sorted(uses, key=lambda use: (use.lineno, use.col_offset))]
    return tuple(name for name in dict.fromkeys([*seen, *sorted(wanted)]) if name in wanted)
