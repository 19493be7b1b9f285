"""Let values flow between cells until nothing changes.

A cell is filled when it is first read, so most assignments are never evaluated. Whoever read a cell is
evaluated again when it grows, and a cell holds only so many values: that bounds the work on any program.
"""

from collections import deque

from faultcast.code.calls.resolve.evaluation import MAX_VALUES, Evaluator, argument, space_of
from faultcast.code.calls.resolve.names import definitions
from faultcast.code.calls.resolve.overloads import Overloads
from faultcast.code.calls.resolve.program import Program
from faultcast.code.source.links import facts
from faultcast.code.source.links.facts import Expression, Store
from faultcast.code.source.links.model import (
    OUTSIDE,
    CallSite,
    Cell,
    CodeBlock,
    Collection,
    Flow,
    Gathering,
    Values,
    View,
)

MAX_CELL_VALUES = 16
MAX_NESTED_READS = 24
"""Beyond this a cell is filled later, from the queue, so the stack stays shallow."""
_ROOM = {Cell: MAX_CELL_VALUES, CallSite: MAX_VALUES, Gathering: 4 * MAX_VALUES}


class Solver(Evaluator):
    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self._program = program
        self._overloads = Overloads(self.evaluate)
        self._queue: deque[Flow] = deque()
        self._reader: Flow | None = None
        self._depth = 0
        self._stores_done: set[tuple[int, object]] = set()

    def solve(self) -> None:
        for unit in self._program.units:
            for stores, is_item in ((unit.links.member_stores, False), (unit.links.item_stores, True)):
                for store in stores:
                    self._queue.append(Flow(unit.blocks[store.scope], store.owner, (store, is_item)))
        self._drain()
        for unit in self._program.units:
            known = self._program.member_names
            # A method that nothing in the project has needs no look at its receiver.
            can_skip = not unit.dialect.closure_methods
            for call in unit.sites:
                callee = call.site.callee
                if not call.unread or (can_skip and is_unknown_method(callee, known)):
                    continue
                call.unread = False
                self._queue.append(Flow(call.block, callee, call))
                self._drain()

    def settled(self, block: CodeBlock, expression: Expression) -> Values:
        """The expression's values once everything that it depends on has been evaluated."""
        while True:
            try:
                values = self.evaluate(block, expression)
            except RecursionError:
                self._reader, self._depth = None, 0
                return ()
            if not self._queue:
                return values
            self._drain()

    def settled_cells(self, cells: list[Cell]) -> Values:
        self.read_all(cells)
        self._drain()
        return self.read_all(cells)

    def _drain(self) -> None:
        queue = self._queue
        while queue:
            flow = queue.popleft()
            flow.queued = False
            try:
                self._run(flow)
            except RecursionError:
                # One expression nested beyond all reason stays unresolved.
                self._reader, self._depth = None, 0

    def read(self, cell: Cell) -> Values:
        if cell.unread:
            self._fill(cell)
        # A fixed cell may be shared by all programs, and must not keep this one alive.
        if not cell.fixed and self._reader is not None:
            if cell.readers is None:
                cell.readers = [self._reader]
            else:
                cell.readers.append(self._reader)
        return cell.values

    def _fill(self, cell: Cell) -> None:
        cell.unread = False
        run = self._run if self._depth < MAX_NESTED_READS else self._queue.append
        if type(cell) is CallSite:
            run(Flow(cell.block, cell.site.callee, cell))
            return
        block, sources, cell.sources = cell.block, cell.sources or [], None
        if block is not None:
            scope, name = block.scope, cell.name
            declared, bound = scope.declared.get(name), scope.bindings.get(name, ())
            if declared is None and len(bound) == 1 and not sources and _is_definition(bound[0]):
                cell.values = self.evaluate(block, bound[0])
                cell.fixed = type(cell.values[0]) is CodeBlock and not block.unit.dialect.prototypes
                return
            if declared is not None:
                self._run(Flow(block, declared, cell))
                if declared == [facts.BUILT_IN] or any(map(_says_enough, cell.values)):
                    cell.fixed = True
                    return
            sources += [(block, value) for value in bound]
            if scope.kind == facts.FUNCTION and name in scope.parameters:
                position = scope.parameters.index(name)
                block.inputs += ((cell, position),)
                sources += [
                    (call.block, argument(call, position, scope.parameters)) for call in block.callers
                ]
        for origin, expression in sources:
            if expression is not None:
                run(Flow(origin, expression, cell))

    def _run(self, flow: Flow) -> None:
        target = flow.target
        kind = type(target)
        if kind is Cell and len(target.values) >= MAX_CELL_VALUES:
            return
        reader, self._reader = self._reader, flow
        self._depth += 1
        values = self.evaluate(flow.block, flow.expression)
        if values and kind is CallSite:
            values = self._callees(target, values)
        self._depth -= 1
        self._reader = reader
        if not values:
            return
        if kind is tuple:
            self._store(flow.block, values, *target)
            return
        known = target.values
        if known or len(values) > 1:
            values = tuple(dict.fromkeys(known + values))[len(known) : _ROOM[kind]]
            if not values:
                return
        target.values = known + values
        if target.readers:
            for waiting in target.readers:
                if not waiting.queued:
                    waiting.queued = True
                    self._queue.append(waiting)
            target.readers = None
        if kind is CallSite:
            for callee in values:
                if type(callee) is CodeBlock:
                    callee.callers.append(target)
                    for cell, position in callee.inputs:
                        self._supply(cell, target.block, argument(target, position, callee.scope.parameters))

    def _callees(self, call: CallSite, values: Values) -> Values:
        """Calling a class runs its constructor, and calling an object its call operator."""
        dialect = call.block.unit.dialect
        for value in values:
            if type(value) is View and value.space.is_class:
                if value.is_type:
                    for name in dialect.constructors:
                        values += self.read_all(self.names.members(value, name))
                elif dialect.call_operator and not call.site.flags & facts.NEW:
                    values += self.read_all(self.names.members(value, dialect.call_operator))
        if dialect.overloads and len(values) > 1:
            return self._overloads.choose(call, values)
        return values

    def _supply(self, cell: Cell, block: CodeBlock, expression: Expression) -> None:
        if expression is None:
            return
        if cell.unread:
            cell.add_source(block, expression)
        elif not cell.fixed:
            self._queue.append(Flow(block, expression, cell))

    def _store(self, block: CodeBlock, owners: Values, store: Store, is_item: bool) -> None:
        for owner in owners:
            if (id(store), owner) in self._stores_done:
                continue
            self._stores_done.add((id(store), owner))
            if is_item:
                cells = self.containers.homes(owner, store.key) if type(owner) is Collection else ()
            else:
                cells = self._member_homes(owner, store.key)
            for cell in cells:
                self._supply(cell, block, store.value)

    def _member_homes(self, owner: object, key: str | int | None) -> tuple[Cell, ...]:
        if type(owner) is CodeBlock and owner.unit.dialect.prototypes:
            owner = space_of(owner).itself
        if type(owner) is not View:
            return ()
        space = owner.space
        if not isinstance(key, str):
            if key is None or key >= len(space.fields):
                return ()
            key = space.fields[key]
        cells = self.names.own(space, key)
        if not cells:
            return (self.names.stored(space, key),)
        # Replacing a defined function, as a test's patch does, says nothing about the program.
        return tuple(cell for cell in cells if space.dialect.prototypes or not definitions(cell))


def is_unknown_method(callee: Expression, known: set[str]) -> bool:
    return type(callee) is list and callee[0] == facts.MEMBER and callee[2] not in known


def _is_definition(expression: Expression) -> bool:
    return type(expression) is list and expression[0] == facts.DEFINED


def _says_enough(declared: object) -> bool:
    """Another library's type, or an interface that nothing claims, may still hold one of our objects."""
    if type(declared) is View:
        return not declared.space.is_interface or bool(declared.space.subtypes)
    return declared is not OUTSIDE
