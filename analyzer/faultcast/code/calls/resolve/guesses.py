"""Calls that code we cannot see may make: a framework's, or those made through reflection.

Each is credited to the code that hands the function or the class over, and most only if no call was found.
"""

from collections import defaultdict
from collections.abc import Iterator

from faultcast.code.calls.resolve.lineage import lineage
from faultcast.code.calls.resolve.names import definitions
from faultcast.code.calls.resolve.program import Program
from faultcast.code.calls.resolve.solver import Solver
from faultcast.code.source.links import facts
from faultcast.code.source.links.expressions import last_name
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.model import OUTSIDE, CallSite, CodeBlock, Space, Unit, Value, View
from faultcast.code.source.syntax import words

CALLBACK_WEIGHT = 0.5
"""A function that is handed to code we cannot see may or may not run."""

_REMOTE = 0.1
"""The weight of one among the many that a framework may pick: a table's entry, or a class's method."""

_ONLY_INSPECT = words(
    "wraps update_wrapper isinstance issubclass getattr hasattr setattr callable id type repr print cast"
    " signature getdoc getsource iscoroutinefunction property staticmethod classmethod append add TypeVar"
    " super inherits suppress raises"
)
_ONLY_WRAP = words(
    "cache lru_cache cached_property contextmanager asynccontextmanager dataclass final override deprecated"
    " total_ordering runtime_checkable inlineCallbacks no_type_check deleter"
)
_NO_FRAMEWORKS = words(
    "object ABC Protocol Generic NamedTuple TypedDict Enum IntEnum Serializable Cloneable str int tuple"
)
"""Base classes that call nothing of their subclasses."""
_WRITTEN_OUT = (facts.DEFINED, facts.COLLECTION)

Guess = tuple[int, int, float]
"""Caller, callee and weight."""


def runs(function: CodeBlock) -> bool:
    return function.scope.function >= 0 and not function.scope.flags & facts.ABSTRACT


class Guesses:
    def __init__(self, program: Program, solver: Solver) -> None:
        self._solver = solver
        self._blocks = [block for unit in program.units for block in unit.blocks]
        named = (b for b in self._blocks if b.scope.function >= 0 or b.scope.name[:1].isupper())
        self._names = {block.scope.name for block in named} - {""}
        self._callbacks: list[Guess] = []
        self._handed_on: list[tuple[int, Value, float]] = []
        self._named: list[tuple[int, Space, float]] = []
        self._made: dict[Space, dict[int, float]] = defaultdict(dict)
        self._uncertain: dict[CodeBlock, dict[int, float]] = defaultdict(dict)
        self._partly_unknown: set[tuple[int, CodeBlock]] = set()
        self._extends_framework: set[int] = set()
        self._defined: dict[tuple[Space, str], list[CodeBlock]] = {}
        self._frameworks = {block.space for block in self._blocks if _has_framework(block)}
        self.overrides = list(self._overrides())
        self.routes: set[int] = set()
        self.imports: set[tuple[int, int]] = set()

    def note_call(self, call: CallSite, is_followed: bool) -> None:
        site, node = call.site, call.block.node
        for value in call.values:
            if type(value) is View and site.flags & facts.BY_NAME:
                self._named.append((node, value.space, site.weight))
            elif type(value) is View and value.is_type:
                self._made[value.space].setdefault(node, site.weight)
            elif value is OUTSIDE and type(site.callee) is list and _is_super(site.callee[1:2]):
                self._extends_framework.add(node)
        given = [*site.arguments, *site.keywords.values()] if site.keywords else site.arguments
        if site.flags & facts.IMPLICIT or not self._may_hand_over(call.block, given, is_followed):
            return
        name = last_name(
            call.block.unit.sites[site.callee].site.callee if type(site.callee) is int else site.callee
        )
        if (not is_followed and name in _ONLY_INSPECT) or (
            site.flags & facts.DECORATOR and name in _ONLY_WRAP
        ):
            return
        for expression in given:
            for value in self._handed(call.block, expression, takes_objects=not is_followed):
                if type(value) is CodeBlock and site.flags & facts.ROUTE:
                    self.routes.add(value.node)
                elif type(value) is CodeBlock and not is_followed and not site.flags & facts.DECORATOR:
                    self._callbacks.append((node, value.node, site.weight * CALLBACK_WEIGHT))
                else:
                    self._handed_on.append((node, value, site.weight))

    def note_uncertain(self, call: CallSite, functions: list[CodeBlock]) -> None:
        for function in functions:
            self._uncertain[function].setdefault(call.block.node, call.site.weight / len(functions))
            if OUTSIDE in call.values:
                self._partly_unknown.add((call.block.node, function))

    def note_tables(self, unit: Unit) -> None:
        """Such as `action.sa_handler = on_signal`, or a list or map of functions outside all functions."""
        held = [(unit.blocks[store.scope], store.value) for store in unit.links.member_stores]
        if unit.dialect.prototypes:
            # There, top-level stores define methods and exports.
            held = [(block, value) for block, value in held if block.scope.kind == facts.FUNCTION]
        for block in unit.blocks:
            if block.scope.kind != facts.FUNCTION:
                bound = (value for values in block.scope.bindings.values() for value in values)
                held += [
                    (block, value) for value in bound if type(value) is list and value[0] == facts.COLLECTION
                ]
        for block, expression in held:
            weight = 1.0 if block.scope.kind == facts.FUNCTION else _REMOTE / CALLBACK_WEIGHT
            self._handed_on += [(block.node, value, weight) for value in self._handed(block, expression)]

    def _may_hand_over(self, block: CodeBlock, arguments: list[Expression], is_followed: bool) -> bool:
        """A quick no for most calls, where `_handed` would find nothing."""
        if not is_followed and block.unit.dialect.prototypes:
            return True
        for argument in arguments:
            kind = type(argument)
            if kind is str:
                if argument in self._names:
                    return True
            elif kind is list:
                if argument[0] in _WRITTEN_OUT or (
                    argument[0] == facts.MEMBER and argument[2] in self._names
                ):
                    return True
            elif kind is int and not is_followed:
                return True
        return False

    def _handed(self, block: CodeBlock, expression: Expression, takes_objects: bool = False) -> list[Value]:
        """Functions, classes and new objects. Most arguments are data, so only likely names are evaluated."""
        operator = expression[0] if type(expression) is list else None
        if expression is None or operator == facts.BUILT_IN:
            return []
        if operator == facts.COLLECTION:
            found = []
            for element in expression[2]:
                found += self._handed(block, element, takes_objects and type(element) is int)
            return found
        if type(expression) is int:
            made = block.unit.sites[expression].values if takes_objects else ()
            return [value.space.exact for value in made if _is_handed(value, False)] if made else []
        # In JavaScript a framework is given an object, or a module, whose members it calls.
        takes_objects = takes_objects and block.unit.dialect.prototypes
        if not (takes_objects or operator == facts.DEFINED or last_name(expression) in self._names):
            return []
        return [
            value
            for value in self._solver.settled(block, expression)
            if (runs(value) if type(value) is CodeBlock else _is_handed(value, takes_objects))
        ]

    def calls(self, called: set[int]) -> Iterator[Guess]:
        """`called` are the functions to which a call was found."""
        yield from self._callbacks
        called = called | self.routes | {callee for _, callee, _ in self._callbacks}
        guessed = set(called)
        for caller, callee, weight in self._last_resorts(called):
            if caller != callee:
                guessed.add(callee)
                yield caller, callee, weight
        for block in self._blocks:
            if block.scope.flags & facts.HANDED_ON and runs(block) and block.node not in guessed:
                yield block.unit.blocks[block.scope.parent].node, block.node, CALLBACK_WEIGHT

    def _last_resorts(self, called: set[int]) -> Iterator[Guess]:
        opened = list(self._named)
        for caller, value, weight in self._handed_on:
            if type(value) is CodeBlock:
                if value.node not in called:
                    yield caller, value.node, weight * CALLBACK_WEIGHT
            elif not value.is_type or value.space not in self._made or self._is_framework(value.space):
                opened.append((caller, value.space, weight))
        for space, makers in self._made.items():
            if self._is_framework(space):
                opened += [(maker, space, weight) for maker, weight in makers.items()]
            for name in space.dialect.special_methods:
                for cell in self._solver.names.members(space.exact, name):
                    for method in (m for m in definitions(cell) if runs(m) and m.node not in called):
                        yield from (
                            (maker, method.node, weight * _REMOTE) for maker, weight in makers.items()
                        )
        hooks: dict[Space, list[int]] = {}
        for caller, space, weight in dict.fromkeys(opened):
            if space not in hooks:
                hooks[space] = list(self._hooks(space, called))
            yield from ((caller, hook, weight * _REMOTE) for hook in hooks[space])
        for caller, space, _ in self._named:
            files = {block.unit.first_node for blocks in space.definers.values() for block in blocks}
            self.imports.update((caller, file) for file in files if file != caller)
        yield from self._unseen_overrides()

    def _unseen_overrides(self) -> Iterator[Guess]:
        """Where an object is partly unknown, or its class is made only by the project's users."""
        bases = dict(self.overrides)
        for method in filter(runs, bases):
            is_made = method.unit.blocks[method.scope.parent].space in self._made
            base, seen = method, {method}
            while (base := bases.get(base, method)) not in seen:
                seen.add(base)
                for caller, weight in self._uncertain.get(base, {}).items():
                    is_possible = not is_made or (caller, base) in self._partly_unknown
                    if is_possible and caller not in self._uncertain.get(method, ()):
                        yield caller, method.node, weight * _REMOTE

    def _is_framework(self, space: Space) -> bool:
        return not self._frameworks.isdisjoint(lineage(space, True))

    def _hooks(self, space: Space, called: set[int]) -> Iterator[int]:
        """Of a class or a module, the functions that only a framework can be calling."""
        seen: set[str] = set()
        for ancestor in lineage(space, True) if space.is_class else [space]:
            for name in [name for name in ancestor.definers if name not in seen]:
                seen.add(name)
                for function in self._functions(ancestor, name):
                    if name == facts.CONSTRUCTOR:
                        yield from [function.node] * (space not in self._made)
                    elif function.node in self._extends_framework or not (
                        function.node in called
                        or name.startswith("_")
                        or function.scope.flags & facts.PRIVATE
                    ):
                        yield function.node

    def _functions(self, space: Space, name: str) -> list[CodeBlock]:
        if space.dialect.prototypes:
            values = self._solver.settled_cells(self._solver.names.own(space, name))
            return [value for value in values if type(value) is CodeBlock and runs(value)]
        if (found := self._defined.get((space, name))) is None:
            cells = self._solver.names.own(space, name)
            found = self._defined[space, name] = [f for cell in cells for f in definitions(cell) if runs(f)]
        return found

    def _overrides(self) -> Iterator[tuple[CodeBlock, CodeBlock]]:
        for method in self._blocks:
            scope = method.scope
            space = method.unit.blocks[scope.parent].space if scope.function >= 0 else None
            if not (space and space.is_class and space.bases) or space.dialect.structural:
                continue
            inherited = (
                base
                for ancestor in lineage(space, True)[1:]
                for block in ancestor.definers.get(scope.name, ())
                for base in definitions(block.cell(scope.name))
                if not space.dialect.overloads or len(base.scope.parameters) == len(scope.parameters)
            )
            base = next(inherited, None) if scope.name != facts.CONSTRUCTOR else None
            if base and base.scope.function >= 0:
                yield method, base


def _has_framework(block: CodeBlock) -> bool:
    names = (last_name(base) for base in block.scope.bases)
    is_foreign = block.space is not None and block.space.is_class and block.space.has_outside_base
    return is_foreign and any(
        name not in _NO_FRAMEWORKS and not name.endswith(("Error", "Exception")) for name in names
    )


def _is_handed(value: Value, takes_objects: bool) -> bool:
    return type(value) is View and value.space.is_class and (value.is_type or takes_objects)


def _is_super(owners: list[Expression]) -> bool:
    """Python's `super()` is also a call."""
    owner = owners[0] if owners else None
    if type(owner) is list and owner[0] == facts.EITHER:
        owner = owner[1]
    return type(owner) is list and owner[0] == facts.SUPER
