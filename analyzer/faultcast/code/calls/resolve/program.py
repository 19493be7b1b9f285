"""Unpack the files' links and put their scopes into classes, modules and namespaces."""

from collections.abc import Mapping

import msgspec

from faultcast.code.calls.graph import Node, Outline
from faultcast.code.source.languages import knowledge_of
from faultcast.code.source.links import facts
from faultcast.code.source.links.finder import Finder
from faultcast.code.source.links.model import CallSite, CodeBlock, Space, Unit

_decode = msgspec.msgpack.Decoder(facts.Links).decode


class Program:
    def __init__(self, files: Mapping[str, Outline], manifests: Mapping[str, bytes]) -> None:
        self.nodes: list[Node] = []
        self.units: list[Unit] = []
        self.stored_names: set[str] = set()
        self.member_names: set[str] = set()
        """Every name that some class, module or object of the project has."""
        for path, file in sorted(files.items()):
            if unit := _unpack(path, file, len(self.nodes)):
                self.units.append(unit)
            self.nodes.append(Node(path, "<module>", -1))
            self.nodes += [Node(path, name, index) for index, name in enumerate(file.functions)]
        self.finder: Finder | None = None
        if self.units:
            self.finder = finder = knowledge_of(self.units[0].language, "modules").FINDER(
                self.units, manifests
            )
            self.member_names |= finder.module_names()
            for unit in self.units:
                unit.finder = finder
                self._build(unit)

    def _build(self, unit: Unit) -> None:
        blocks, names = unit.blocks, self.member_names
        sees_class = unit.dialect.implicit_this
        for scope in unit.links.scopes:
            parent = outer = blocks[scope.parent] if blocks else None
            while outer and not sees_class and outer.scope.kind in (facts.CLASS, facts.EXTENSION):
                outer = outer.outer
            inherits_node = parent is not None and scope.function < 0
            node = parent.node if parent and inherits_node else unit.first_node + 1 + scope.function
            block = CodeBlock(scope, unit, outer, node)
            blocks.append(block)
            if scope.kind != facts.FUNCTION:
                _space_of(block, parent).add(block)
                names.update(scope.bindings)
                names.update(scope.name.split("."))
        unit.sites = [CallSite(blocks[site.scope], site) for site in unit.links.sites]
        stored = {store.key for store in unit.links.member_stores if isinstance(store.key, str)}
        self.stored_names |= stored
        names |= stored


def _unpack(path: str, file: Outline, first_node: int) -> Unit | None:
    if not file.links or (modules := knowledge_of(file.language, "modules")) is None:
        return None
    try:
        links = _decode(file.links)
    except msgspec.DecodeError:
        return None
    return Unit(path, file.language, modules.FINDER.dialect, links, first_node)


def _space_of(block: CodeBlock, parent: CodeBlock | None) -> Space:
    scope, unit = block.scope, block.unit
    if parent is None:
        return unit.finder.module_of(unit)
    while parent.space is None and parent.outer is not None:
        parent = parent.outer
    around = parent.space
    if scope.flags & facts.SHARED:
        if around is None or parent.scope.kind == facts.FILE:
            around = unit.finder.namespace_of(unit)
        space = _shared_space(around, scope.name)
    else:
        space = Space(unit.dialect, around)
    if scope.kind != facts.NAMESPACE:
        space.is_class = True
        space.is_interface = bool(scope.flags & facts.INTERFACE)
        space.fields = scope.parameters
    return space


def _shared_space(around: Space, name: str) -> Space:
    names = [part for part in name.split(".") if part]
    if len(names) > 1 and around.dialect.class_side:
        # Ruby's `class A::B` reopens the nearest `A`.
        while around.parent is not None and names[0] not in around.children:
            around = around.parent
    for part in names:
        around = around.child(part)
    return around
