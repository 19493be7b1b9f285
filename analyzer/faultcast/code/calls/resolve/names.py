"""Which cells a name stands for, as a bare name or as a member. No value is evaluated here."""

from collections import defaultdict

from faultcast.code.calls.resolve.lineage import descendants, lineage
from faultcast.code.calls.resolve.program import Program
from faultcast.code.source.links import facts
from faultcast.code.source.links.finder import shared_folders
from faultcast.code.source.links.model import (
    OUTSIDE_CELLS,
    Cell,
    Cells,
    CodeBlock,
    Space,
    Unit,
    View,
    constant,
)

MAX_OVERRIDES = 60
"""A call that could run more overriding methods than this is joined to the first ones only."""


class Names:
    def __init__(self, program: Program) -> None:
        self._stored_names = program.stored_names
        self._settled = False
        self._classes_with: dict[str, list[Space]] = defaultdict(list)
        self._child_cells: dict[Space, Cell] = {}

    def settle(self, classes: list[Space]) -> None:
        """From now on no base class changes, so answers can be kept."""
        self._settled = True
        for space in classes:
            if space.bases:
                for name in space.definers:
                    self._classes_with[name].append(space)

    def visible(self, block: CodeBlock, name: str, types_only: bool = False) -> Cells:
        """With `types_only`, a variable does not hide the type that it is named after."""
        key = " " + name if types_only else name
        cells = block.seen.get(key)
        if cells is None:
            cells = self._search(block, name, types_only, key)
            if self._settled:
                block.seen[key] = cells
        return cells

    def _search(self, start: CodeBlock, name: str, types_only: bool, key: str) -> Cells:
        dialect = start.unit.dialect
        spaces: list[Space] = []
        block: CodeBlock | None = start
        while block is not None:
            space, scope = block.space, block.scope
            if space is not None and block is not start and not spaces:
                # What is not local is the same for every function of this class or file.
                return self.visible(block, name, types_only)
            if space is not None and space.is_class and dialect.implicit_this:
                cells = self.members(space.any_instance, name)
                if types_only:
                    cells = tuple(cell for cell in cells if not _is_variable(cell))
                if cells:
                    return cells
            elif space is not None and dialect.sees_submodules and name in space.children:
                return tuple(self.own(space, name))
            elif name in scope.bindings:
                cell = block.cell(name)
                if not (types_only and _is_variable(cell)):
                    return (cell,)
            if space is not None:
                spaces.append(space)
            block = block.outer
        return self._from_other_files(start.unit, spaces, name, types_only) or OUTSIDE_CELLS

    def _from_other_files(self, unit: Unit, spaces: list[Space], name: str, types_only: bool) -> Cells:
        candidates = []
        for space in spaces:
            if space.is_shared and not space.is_class:
                candidates.append(space)
            while unit.dialect.nested_namespaces and space.parent is not None:
                space = space.parent
                candidates.append(space)
        root = unit.finder.globals_of(unit)
        for space in [*spaces, root]:
            if not space.is_class:
                candidates += lineage(space, self._settled)[1:]
        candidates.append(root)
        for space in candidates:
            if name in space.definers or name in space.children:
                cells = [cell for cell in self.own(space, name) if not (types_only and _is_variable(cell))]
                if cells:
                    return nearest(tuple(cells), unit) if space.is_shared else tuple(cells)
        return ()

    def own(self, space: Space, name: str) -> list[Cell]:
        cells = []
        for block in space.definers.get(name, ()):
            cells.append(block.cells.get(name) or block.cell(name))
        child = space.children.get(name)
        if child is not None:
            if child not in self._child_cells:
                self._child_cells[child] = constant(child.itself)
            cells.append(self._child_cells[child])
        return cells

    def stored(self, space: Space, name: str) -> Cell:
        """The member that only assignments from outside the class create."""
        if name not in space.stored:
            space.stored[name] = Cell()
        return space.stored[name]

    def members(self, view: View, name: str) -> Cells:
        cells = view.members.get(name)
        if cells is None:
            cells = self._members(view, name)
            if self._settled:
                view.members[name] = cells
        return cells

    def _members(self, view: View, name: str) -> Cells:
        space = view.space
        if view.is_type and space.dialect.class_side and not name.startswith(facts.CLASS_SIDE):
            on_class = self._members(view, facts.CLASS_SIDE + name)
            if on_class:
                return on_class
        cells = self._inherited(lineage(space, self._settled)[view.skips_own :], name)
        if view.is_open and space.subtypes and self._settled:
            cells += self._overrides(space, name, is_declared=bool(cells))
        if not cells and space.dialect.class_side and name[:1].islower():
            # Ruby's top-level methods are every object's.
            while space.parent is not None:
                space = space.parent
            cells = self.own(space, name)
        return tuple(dict.fromkeys(cells))

    def _inherited(self, ancestors: list[Space], name: str) -> list[Cell]:
        cells: list[Cell] = []
        is_stored = name in self._stored_names
        signatures: set[int] = set()
        for ancestor in ancestors:
            if name not in ancestor.definers and name not in ancestor.children:
                if is_stored:
                    cells.append(self.stored(ancestor, name))
                continue
            own = self.own(ancestor, name)
            if ancestor.dialect.overloads and name != facts.CONSTRUCTOR:
                offered = {len(found.scope.parameters) for cell in own for found in definitions(cell)}
                if offered:
                    cells += own if offered - signatures else ()
                    signatures |= offered
                    continue
            cells += own
            if any(map(_hides_inherited, own)):
                break
        return cells

    def _overrides(self, space: Space, name: str, is_declared: bool) -> list[Cell]:
        below = descendants(space)
        if space.dialect.structural or (not is_declared and len(below) <= MAX_OVERRIDES):
            # The method may come from another base of the subtype, as with mixins.
            found = [cell for subtype in below for cell in self._inherited(lineage(subtype, True), name)]
            return found[:MAX_OVERRIDES]
        having = self._classes_with.get(name, ())
        if len(having) * 4 < len(below):
            below = [subtype for subtype in having if space in lineage(subtype, True)]
        found = [block.cell(name) for subtype in below for block in subtype.definers.get(name, ())]
        return found[:MAX_OVERRIDES]


def definitions(cell: Cell) -> list[CodeBlock]:
    """The functions that are defined under the cell's name, as opposed to assigned to it."""
    if cell.block is None:
        return []
    blocks = cell.block.unit.blocks
    found = []
    for value in cell.block.scope.bindings.get(cell.name, ()):
        if type(value) is list and value[0] == facts.DEFINED and blocks[value[1]].space is None:
            found.append(blocks[value[1]])
    return found


def nearest(cells: Cells, unit: Unit) -> Cells:
    """Of several files' definitions of one global name, those that share most folders with the user."""
    if len(cells) < 2 or (unit.language == "cpp" and definitions(cells[0])):
        return cells
    closeness = [shared_folders(unit.path, cell.block.unit.path) if cell.block else None for cell in cells]
    best = max((shared for shared in closeness if shared is not None), default=0)
    return tuple(cell for cell, shared in zip(cells, closeness, strict=True) if shared in (best, None))


def _is_variable(cell: Cell) -> bool:
    if cell.block is None:
        return False
    scope = cell.block.scope
    if cell.name in scope.declared:
        return cell.name[0] != "<"
    if cell.name in scope.parameters:
        return True
    return scope.kind == facts.CLASS and not _hides_inherited(cell)


def _hides_inherited(cell: Cell) -> bool:
    """A field that methods assign adds to what the base classes' methods assign; all else replaces it."""
    if cell.block is None or cell.name in cell.block.scope.declared:
        return True
    values = cell.block.scope.bindings[cell.name]
    return any(type(value) is not list or value[0] != facts.WITHIN for value in values)
