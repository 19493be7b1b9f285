"""The values of an expression, given what the cells hold so far."""

from collections.abc import Callable, Iterable

from faultcast.code.calls.resolve.containers import Containers
from faultcast.code.calls.resolve.lineage import lineage
from faultcast.code.calls.resolve.names import Names, nearest
from faultcast.code.calls.resolve.program import Program
from faultcast.code.source.links import facts
from faultcast.code.source.links.facts import Expression
from faultcast.code.source.links.model import (
    OUTSIDE,
    Accessor,
    CallSite,
    Cell,
    Cells,
    CodeBlock,
    Collection,
    Gathering,
    Space,
    Value,
    Values,
    View,
)

MAX_VALUES = 64
"""The most values that one expression keeps."""
_MANY_CELLS = 4
_GATHER = -1
"""(_GATHER, view, name): an operator that only the resolver writes."""


class Evaluator:
    def __init__(self, program: Program) -> None:
        self.names = Names(program)
        self.containers = Containers()
        self._operators: dict[int, Callable[[CodeBlock, Expression], Values]] = {
            _GATHER: lambda block, part: self._through_getters(self.members(block, (part[1],), part[2])),
            facts.INSTANCE: self._instance,
            facts.OBJECT: self._instance,
            facts.DEFINED: self._defined,
            facts.IMPORT: self._import,
            facts.EITHER: self._either,
            facts.WITHIN: lambda block, part: self.evaluate(block.unit.blocks[part[1]], part[2]),
            facts.COLLECTION: lambda block, part: (self.containers.literal(block, part),),
            facts.ITEM: self._item,
            facts.EACH: self._each,
            facts.SUPER: lambda block, part: (space_of(block.unit.blocks[part[1]]).inherited,),
            facts.SUBTYPE: self._subtype,
            facts.DECORATED: self._wrappers,
            facts.BUILT_IN: lambda block, part: (OUTSIDE,),
        }

    def read(self, cell: Cell) -> Values:
        raise NotImplementedError

    def read_all(self, cells: Iterable[Cell]) -> Values:
        values: Values = ()
        for cell in cells:
            values += cell.values if cell.fixed else self.read(cell)
        return values

    def evaluate(self, block: CodeBlock, expression: Expression) -> Values:
        kind = type(expression)
        if kind is str:
            cells = block.seen.get(expression) or self.names.visible(block, expression)
            values = self.read(cells[0]) if len(cells) == 1 else self.read_all(cells)
            return self._through_getters(values) if block.unit.dialect.implicit_this else values
        if kind is list:
            if expression[0] != facts.MEMBER:
                return self._operators[expression[0]](block, expression)
            owners = self.evaluate(block, expression[1])
            return self.members(block, owners, expression[2], reads=True) if owners else ()
        if kind is int:
            return self._result(block.unit.sites[expression])
        return ()

    def members(self, block: CodeBlock, owners: Values, name: str, *, reads: bool = False) -> Values:
        """With `reads`, a getter stands for what it returns."""
        values: Values = ()
        for owner in owners:
            kind = type(owner)
            if kind is CodeBlock:
                dialect = owner.unit.dialect
                if dialect.closure_methods:
                    values += (owner,)
                    continue
                if not dialect.prototypes:
                    continue
                owner, kind = space_of(owner).itself, View
            if kind is View:
                cells = owner.members.get(name) or self.names.members(owner, name)
                if not reads:
                    values += self._view_members(block, owner, name, cells)
                elif len(cells) >= _MANY_CELLS and owner.space.is_class and name in owner.members:
                    values += self.read(_gathering(block, owner, name))
                else:
                    values += self._through_getters(self._view_members(block, owner, name, cells))
            elif kind is Collection:
                values += (self.containers.method(owner, name),)
            else:
                values += (OUTSIDE,)
        if block.unit.dialect.extension_methods and OUTSIDE in values:
            values += self._extensions(block, owners, name)
        return distinct(values) if len(owners) > 1 else values

    def _extensions(self, block: CodeBlock, owners: Values, name: str) -> Values:
        """Those for the project's own types are already among the types' members."""
        prefix = (
            facts.ON_COLLECTION if any(type(owner) is Collection for owner in owners) else facts.ON_OBJECT
        )
        return tuple(
            function
            for function in self.read_all(self.names.visible(block, prefix + name))
            if type(function) is CodeBlock
            and not any(type(kind) is View for kind in self.read(function.cell(facts.EXTENDED)))
        )

    def _view_members(self, block: CodeBlock, view: View, name: str, cells: Cells) -> Values:
        if len(cells) == 1:
            values = self.read(cells[0])
        else:
            is_namespace = view.space.is_shared and not view.space.is_class
            values = self.read_all(nearest(cells, block.unit) if is_namespace else cells)
        if values:
            return values
        if name == "prototype" and view.is_type:
            return (view.space.exact,)
        if not cells and view.space.is_shared and not view.space.is_class:
            return (OUTSIDE,)
        if not any(cell.block for cell in cells) and any(
            ancestor.has_outside_base for ancestor in lineage(view.space, False)
        ):
            return (OUTSIDE,)
        return ()

    def _through_getters(self, values: Values) -> Values:
        for value in values:
            if type(value) is CodeBlock and value.scope.flags & facts.GETTER:
                break
        else:
            return values
        found: Values = ()
        for value in values:
            is_getter = type(value) is CodeBlock and value.scope.flags & facts.GETTER
            found += self.read(value.cell(facts.RESULT)) if is_getter else (value,)
        return distinct(found)

    def _result(self, call: CallSite) -> Values:
        callees = self.read(call)
        values = self._made_by(callees, call)
        for callee in callees:
            if type(callee) is not CodeBlock:
                continue
            scope = callee.scope
            for position in scope.returned_parameters:
                values += self.evaluate(call.block, argument(call, position, scope.parameters))
            for position, method in scope.factories:
                given = self.evaluate(call.block, argument(call, position, scope.parameters))
                values += self._made_by(self.members(call.block, given, method) if method else given, call)
        return distinct(values) if len(values) > 1 else values

    def _made_by(self, callees: Values, call: CallSite) -> Values:
        values: Values = ()
        for callee in callees:
            kind = type(callee)
            if kind is CodeBlock:
                if call.site.flags & facts.NEW and callee.unit.dialect.prototypes:
                    values += (space_of(callee).exact,) if callee.scope.name != facts.CONSTRUCTOR else ()
                values += self.read(callee.cell(facts.RESULT))
            elif kind is View:
                if callee.is_type:
                    values += (callee.space.any_instance if callee.is_open else callee.space.exact,)
            elif kind is Accessor:
                values += self.read(callee.result)
            elif call.site.flags & facts.NEW or _names_a_class(call.site.callee):
                values += (OUTSIDE,)
        return values

    def _returned(self, block: CodeBlock, owner: View, method: str) -> Values:
        found = self.members(block, (owner,), method)
        return self.read_all(value.cell(facts.RESULT) for value in found if type(value) is CodeBlock)

    def _wrappers(self, block: CodeBlock, expression: Expression) -> Values:
        """Only closures count: a decorator shared by many functions must not mix them up."""
        return tuple(
            value
            for value in self._result(block.unit.sites[expression[1]])
            if (type(value) is View and not value.is_type)
            or (type(value) is CodeBlock and _is_wrapper(value, block.unit.sites[expression[1]]))
        )

    def types(self, block: CodeBlock, expression: Expression) -> Values:
        if type(expression) is str:
            return self.read_all(self.names.visible(block, expression, True))
        return self.evaluate(block, expression)

    def _instance(self, block: CodeBlock, expression: Expression) -> Values:
        values: list[Value] = []
        for kind in self.types(block, expression[1]):
            if type(kind) is CodeBlock and kind.unit.dialect.prototypes:
                kind = space_of(kind).itself
            if type(kind) is View:
                if kind.space.is_class:
                    values.append(
                        kind.space.exact if expression[0] == facts.OBJECT else kind.space.any_instance
                    )
            elif type(kind) is not CodeBlock:
                values.append(kind)
        return tuple(values)

    def _subtype(self, block: CodeBlock, expression: Expression) -> Values:
        values = self.evaluate(block, expression[1])
        return tuple(
            value.space.any_subtype if value.is_open or value.is_type else value.space.itself
            for value in values
            if type(value) is View
        )

    @staticmethod
    def _defined(block: CodeBlock, expression: Expression) -> Values:
        defined = block.unit.blocks[expression[1]]
        return (defined if defined.space is None else defined.space.itself,)

    def _import(self, block: CodeBlock, expression: Expression) -> Values:
        unit, specifier = block.unit, expression[1]
        cells = unit.imports.get(specifier)
        if cells is None:
            cells = unit.imports[specifier] = unit.finder.find(unit, specifier)
        return self.read_all(cells)

    def _either(self, block: CodeBlock, expression: Expression) -> Values:
        values: Values = ()
        for alternative in expression[1:]:
            values += self.evaluate(block, alternative)
        return distinct(values)

    def _item(self, block: CodeBlock, expression: Expression) -> Values:
        values: Values = ()
        key = expression[2]
        for owner in self.evaluate(block, expression[1]):
            if type(owner) is Collection:
                values += self.read_all(self.containers.item(owner, key))
            elif type(owner) is not View:
                continue
            elif owner.is_type:
                values += (owner,)
            elif owner.space.dialect.prototypes:
                values += self._properties(block, owner, key)
            elif owner.space.dialect.family == "c":
                values += self._returned(block, owner, "operator[]") or (owner,)
            else:
                values += self._returned(block, owner, "__getitem__")
        return distinct(values)

    def _properties(self, block: CodeBlock, owner: View, key: str | int | None) -> Values:
        """`table[key]`, where the table is an object literal."""
        if isinstance(key, str):
            return self.members(block, (owner,), key)
        if owner.is_open or facts.CONSTRUCTOR in owner.space.definers:
            return ()
        names = list(owner.space.definers)[:MAX_VALUES]
        return self.read_all(cell for name in names for cell in self.names.own(owner.space, name))

    def _each(self, block: CodeBlock, expression: Expression) -> Values:
        values: Values = ()
        for owner in self.evaluate(block, expression[1]):
            for iterator in self._returned(block, owner, "__iter__") if type(owner) is View else (owner,):
                if type(iterator) is View:
                    values += self._returned(block, iterator, "__next__")
                elif type(iterator) is Collection and not (
                    iterator.is_map and block.unit.dialect.loops_over_keys
                ):
                    values += self.read(iterator.elements)
        return distinct(values)


def _gathering(block: CodeBlock, view: View, name: str) -> Gathering:
    if view.gatherings is None:
        view.gatherings = {}
    if name not in view.gatherings:
        view.gatherings[name] = Gathering()
        view.gatherings[name].add_source(block, [_GATHER, view, name])
    return view.gatherings[name]


def distinct(values: Values) -> Values:
    return tuple(dict.fromkeys(values))[:MAX_VALUES] if len(values) > 1 else values


def space_of(block: CodeBlock) -> Space:
    """The class that a block defines. In JavaScript every function defines one."""
    if block.space is not None:
        return block.space
    if block.prototype is None:
        block.prototype = Space(block.unit.dialect, is_class=True)
    return block.prototype


def argument(call: CallSite, position: int, parameters: list[str]) -> Expression:
    site = call.site
    if position < len(site.arguments) and "*" not in parameters[:position]:
        return site.arguments[position]
    return site.keywords.get(parameters[position]) if site.keywords else None


def _is_wrapper(function: CodeBlock, decoration: CallSite) -> bool:
    decorated = decoration.block.unit.blocks[decoration.site.arguments[0][1]]
    return function is not decorated and function.outer is not None and function.outer.space is None


def _names_a_class(callee: Expression) -> bool:
    """Another library's constructor gives that library's object; its functions may give back ours."""
    name = callee[2] if type(callee) is list and callee[0] == facts.MEMBER else callee
    return type(name) is str and name[:1].isupper()
