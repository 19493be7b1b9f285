"""Settle what does not depend on the flow of values: star imports, extensions and base classes."""

from collections import defaultdict

from faultcast.code.calls.resolve.evaluation import space_of
from faultcast.code.calls.resolve.lineage import lineage
from faultcast.code.calls.resolve.names import definitions
from faultcast.code.calls.resolve.program import Program
from faultcast.code.calls.resolve.solver import Solver
from faultcast.code.source.links import facts
from faultcast.code.source.links.model import OUTSIDE, CodeBlock, Space, View


def link_types(program: Program, solver: Solver) -> None:
    blocks = [block for unit in program.units for block in unit.blocks]
    derived = [block for block in blocks if block.scope.bases]
    # Star imports come first, since a base class may be known only through one.
    for block in derived:
        if _only_lends_names(block):
            _link_bases(block, solver)
    for block in blocks:
        if block.scope.extends is not None:
            _extend(block, solver)
    for block in derived:
        if not _only_lends_names(block):
            _link_bases(block, solver)
    classes = list(dict.fromkeys(block.space for block in blocks if block.space and block.space.is_class))
    _match_interfaces([space for space in classes if space.dialect.structural], solver)
    solver.names.settle(classes)


def _only_lends_names(block: CodeBlock) -> bool:
    scope = block.scope
    return scope.kind in (facts.FILE, facts.NAMESPACE) or scope.name == facts.EXPORTS


def _link_bases(block: CodeBlock, solver: Solver) -> None:
    space = space_of(block)
    lends = _only_lends_names(block)
    for expression in block.scope.bases:
        found = solver.settled(block if lends else block.outer or block, expression)
        for value in found:
            if type(value) is CodeBlock and block.unit.dialect.prototypes:
                value = space_of(value).itself
            if type(value) is not View or value.space is space or value.space in space.bases:
                continue
            if not (lends or value.space.is_class):
                continue
            space.bases.append(value.space)
            if not lends and not space.dialect.structural:
                value.space.subtypes.append(space)
        if OUTSIDE in found:
            space.has_outside_base = True


def _extend(block: CodeBlock, solver: Solver) -> None:
    for value in solver.settled(block.outer or block, block.scope.extends):
        if type(value) is CodeBlock and block.unit.dialect.prototypes:
            value = space_of(value).itself
        if type(value) is View:
            value.space.add(block)
            return


def _match_interfaces(classes: list[Space], solver: Solver) -> None:
    """In Go a type implements each interface whose methods it has, with as many parameters."""
    methods = {space: _methods(space, solver) for space in classes}
    having: dict[tuple[str, int], list[Space]] = defaultdict(list)
    for space, signatures in methods.items():
        if not space.is_interface:
            for signature in signatures:
                having[signature].append(space)
    for space, wanted in methods.items():
        if space.is_interface and wanted:
            rarest = min(sorted(wanted), key=lambda signature: len(having[signature]))
            space.subtypes = [found for found in having[rarest] if wanted <= methods[found]]


def _methods(space: Space, solver: Solver) -> set[tuple[str, int]]:
    return {
        (name, len(function.scope.parameters))
        for ancestor in lineage(space, False)
        for name in ancestor.definers
        for cell in solver.names.own(ancestor, name)
        for function in definitions(cell)
    }
