"""Which names a piece of Python reads and sets, along every path through it."""

import ast
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
LOOPS = (ast.For, ast.AsyncFor, ast.While)
TRIES = (ast.Try, ast.TryStar)
WITHS = (ast.With, ast.AsyncWith)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


@dataclass
class Effect:
    needs: set[str] = field(default_factory=set)
    """May be read before it is set here."""
    sets: set[str] = field(default_factory=set)
    """Certainly set, if control goes on to the next statement."""
    goes_on: bool = True

    def then(self, later: "Effect") -> "Effect":
        needs = self.needs | (later.needs - self.sets)
        return Effect(needs, self.sets | later.sets, self.goes_on and later.goes_on)


_EFFECTS = WeakKeyDictionary[ast.stmt, Effect]()
"""Every run of lines that is tried asks about all the statements around it."""


def effect_of(statements: Sequence[ast.stmt]) -> Effect:
    total = Effect()
    for statement in statements:
        if (effect := _EFFECTS.get(statement)) is None:
            effect = _EFFECTS[statement] = _statement_effect(statement)
        total.needs |= effect.needs - total.sets
        total.sets |= effect.sets
        total.goes_on &= effect.goes_on
    return total


def _either(*ways: Effect) -> Effect:
    going = [way.sets for way in ways if way.goes_on]
    needs = set().union(*(way.needs for way in ways))
    return Effect(needs, set.intersection(*going) if going else set(), bool(going))


def _statement_effect(node: ast.stmt) -> Effect:
    if isinstance(node, ast.If):
        return plain_effect(node.test).then(_either(effect_of(node.body), effect_of(node.orelse)))
    if isinstance(node, LOOPS):
        first = node.test if isinstance(node, ast.While) else node.iter
        return plain_effect(first).then(Effect(next_round(node).needs))
    if isinstance(node, WITHS):
        # A context manager may swallow an exception, so nothing in its body is certain.
        return plain_effect(*node.items).then(Effect(effect_of(node.body).needs))
    if isinstance(node, TRIES):
        ways = _either(effect_of([*node.body, *node.orelse]), *map(handler_effect, node.handlers))
        last = effect_of(node.finalbody)
        return Effect(ways.needs | last.needs).then(ways).then(last)
    if isinstance(node, ast.Match):
        cases = (plain_effect(case.pattern).then(_guarded(case)) for case in node.cases)
        return plain_effect(node.subject).then(_either(Effect(), *cases))
    effect = plain_effect(node)
    effect.goes_on = not isinstance(node, ast.Return | ast.Raise | ast.Break | ast.Continue)
    return effect


def _guarded(case: ast.match_case) -> Effect:
    return plain_effect(case.guard).then(effect_of(case.body))


def next_round(loop: ast.For | ast.AsyncFor | ast.While) -> Effect:
    head = plain_effect(loop.test if isinstance(loop, ast.While) else loop.target)
    return _either(head.then(effect_of(loop.body)), effect_of(loop.orelse))


def handler_effect(handler: ast.ExceptHandler) -> Effect:
    caught = {handler.name} if handler.name else set()
    effect = Effect(reads(handler.type), caught).then(effect_of(handler.body))
    return Effect(effect.needs, effect.sets - caught, effect.goes_on)


def plain_effect(*nodes: ast.AST | None) -> Effect:
    """Of code with no block in it. `:=` may be skipped by `and` or `or`, so it is never certain."""
    maybe = {part.target.id for part in own_nodes(nodes) if isinstance(part, ast.NamedExpr)}
    return Effect(reads(*nodes), writes(*nodes) - maybe)


def own_nodes(nodes: Iterable[ast.AST | None]) -> Iterator[ast.AST]:
    """All that is in the nodes, but not in the functions and classes that they define."""
    pending = [node for node in nodes if node]
    while pending:
        yield (node := pending.pop())
        if isinstance(node, ast.comprehension):
            pending += [node.iter, *node.ifs]
        elif not isinstance(node, (*DEFINITIONS, ast.Lambda)):
            pending += ast.iter_child_nodes(node)


def writes(*nodes: ast.AST | None) -> set[str]:
    found: set[str | None] = set()
    parts = list(own_nodes(nodes))
    only_annotated = [part.target for part in parts if isinstance(part, ast.AnnAssign) and not part.value]
    for part in parts:
        if isinstance(part, ast.Name) and not isinstance(part.ctx, ast.Load) and part not in only_annotated:
            found.add(part.id)
        elif isinstance(part, ast.alias):
            found.add(part.asname or part.name.partition(".")[0])
        elif isinstance(part, (*DEFINITIONS, ast.ExceptHandler, ast.MatchAs, ast.MatchStar)):
            found.add(part.name)
        elif isinstance(part, ast.MatchMapping):
            found.add(part.rest)
    return {name for name in found if name}


def reads(*nodes: ast.AST | None) -> set[str]:
    """In nested functions too, whose own variables may be among them."""
    found: set[str] = set()
    pending = [node for node in nodes if node]
    while pending:
        node = pending.pop()
        if isinstance(node, _COMPREHENSIONS):
            own = writes(*(part.target for part in node.generators))
            found |= reads(node.generators[0].iter) | (reads(*ast.iter_child_nodes(node)) - own)
        elif isinstance(node, ast.Lambda):
            found |= reads(node.args) | (reads(node.body) - set(parameters(node)))
        elif isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Store):
            found.add(node.id)
        else:
            if isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name):
                found.add(node.target.id)
            pending += ast.iter_child_nodes(node)
    return found


def parameters(function: ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda) -> list[str]:
    head = function.args
    return [
        each.arg
        for each in (*head.posonlyargs, *head.args, head.vararg, *head.kwonlyargs, head.kwarg)
        if each
    ]
