"""Code that runs without a call being written: properties, descriptors, operators and visitors."""

from collections.abc import Iterator

import msgspec

from faultcast.code.calls.resolve.evaluation import distinct
from faultcast.code.calls.resolve.lineage import descendants, lineage
from faultcast.code.calls.resolve.names import definitions
from faultcast.code.calls.resolve.program import Program
from faultcast.code.calls.resolve.solver import Solver
from faultcast.code.source.links import facts
from faultcast.code.source.links.model import CodeBlock, Space, Unit, Values, View

_decode = msgspec.msgpack.Decoder(list[facts.Access]).decode


class HiddenCalls:
    def __init__(self, program: Program, solver: Solver) -> None:
        self._solver = solver
        self._found: dict[tuple[Values, str], list[list[CodeBlock]]] = {}
        self._members: dict[tuple[View, str], Values] = {}
        blocks = [block for unit in program.units for block in unit.blocks]
        functions = [block.scope for block in blocks if block.scope.function >= 0]
        self._operators = {scope.name for scope in functions if scope.name.startswith("__")}
        self._getters = {scope.name for scope in functions if scope.flags & facts.GETTER}
        for block in blocks if "__get__" in self._operators else ():
            if block.scope.kind == facts.CLASS:
                for name, values in block.scope.bindings.items():
                    made = [value for value in values if type(value) is int]
                    if made and self._descriptors(block, solver.settled(block, made[0])):
                        self._getters.add(name)

    def run_by(self, unit: Unit) -> Iterator[tuple[CodeBlock, facts.Expression, list[CodeBlock], float]]:
        """For each access that runs functions: its scope, its owner, those functions and its weight."""
        solver = self._solver
        for name, packed in unit.links.accesses.items():
            if name not in self._operators and name not in self._getters and not _is_dispatch(name):
                continue
            for access in _decode(packed):
                block = unit.blocks[access.scope]
                key = solver.settled(block, access.owner), name
                if key not in self._found:
                    self._found[key] = self._groups(block, *key)
                for functions in self._found[key]:
                    yield block, None if _is_dispatch(name) else access.owner, functions, access.weight

    def _groups(self, block: CodeBlock, owners: Values, name: str) -> list[list[CodeBlock]]:
        """The getters that may run, and the descriptors' methods."""
        if _is_dispatch(name):
            return [found] if (found := self._dispatched(owners, name)) else []
        on_classes = block.unit.language != "python"
        owners = tuple(owner for owner in owners if type(owner) is View and (on_classes or not owner.is_type))
        values: Values = ()
        for owner in owners:
            if (owner, name) not in self._members:
                self._members[owner, name] = self._solver.members(block, (owner,), name)
            values += self._members[owner, name]
        values = distinct(values)
        functions = [value for value in values if type(value) is CodeBlock]
        if name not in self._operators:
            functions = [function for function in functions if function.scope.flags & facts.GETTER]
        return [group for group in (functions, self._descriptors(block, values)) if group]

    def _dispatched(self, owners: Values, name: str) -> list[CodeBlock]:
        views = [owner for owner in owners if type(owner) is View]
        if name == facts.STANDARD_VISIT:
            name = "visit_"
            views = [view for view in views if _inherits_visit(view.space)]
        prefix, found = name.removesuffix(facts.ANY_ENDING), {}
        for view in views:
            below = descendants(view.space) if view.is_open else ()
            for space in (*lineage(view.space, True), *below):
                for member in space.definers:
                    if member.startswith(prefix):
                        for cell in self._solver.names.own(space, member):
                            found.update(dict.fromkeys(definitions(cell)))
        return list(found)

    def _descriptors(self, block: CodeBlock, values: Values) -> list[CodeBlock]:
        objects = tuple(value for value in values if type(value) is View and not value.is_type)
        found = self._solver.members(block, objects, "__get__") if objects else ()
        return [value for value in found if type(value) is CodeBlock]


def _is_dispatch(name: str) -> bool:
    return name.endswith(facts.ANY_ENDING) or name == facts.STANDARD_VISIT


def _inherits_visit(space: Space) -> bool:
    ancestors = lineage(space, True)
    return any(ancestor.has_outside_base for ancestor in ancestors) and not any(
        "visit" in ancestor.definers for ancestor in ancestors
    )
