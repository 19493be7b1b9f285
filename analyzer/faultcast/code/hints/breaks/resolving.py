"""From a reference to its definition. Where there is any doubt, the answer is None."""

import posixpath
from collections.abc import Iterator
from typing import NamedTuple

from faultcast.code.hints.breaks.sources import Sources
from faultcast.code.source.interfaces.model import (
    CLASS_SIDE,
    INHERITED,
    MADE,
    OBJECT,
    SUBCLASS,
    Definition,
    Reference,
)
from faultcast.code.source.interfaces.reader import members_of

_MOST_STEPS = 100
"""For one reference. Aliases and bases may form cycles."""


class Found(NamedTuple):
    definition: Definition
    view: str = ""
    """For a class: `MADE`, `OBJECT` or `SUBCLASS`, or nothing for the class itself."""
    skips_own: bool = False
    receiver: "Found | None" = None
    """Of a member: what it was asked of."""
    owner: Definition | None = None
    """Of a member: the class that has it."""


class Missing(NamedTuple):
    name: str
    receiver: Found | None = None
    is_module: bool = False


class Resolver:
    def __init__(self, sources: Sources) -> None:
        self.sources, self._language = sources, sources.language
        self._steps = 0

    def resolve(self, path: str, reference: Reference) -> Found | Missing | None:
        """Missing only if the last name is. If an import on the way is broken, that is where to say so."""
        self._steps = 0
        return self._follow(path, reference)

    def member(self, receiver: Found, name: str) -> Found | Missing | None:
        self._steps = 0
        return self._member(receiver, name)

    def lineage(self, definition: Definition) -> list[Definition | None]:
        self._steps = 0
        return self._lineage(definition)

    def _follow(self, path: str, reference: Reference) -> Found | Missing | None:
        self._steps += 1
        if self._steps > _MOST_STEPS:
            return None
        found, steps = self._start(path, reference)
        for step in steps:
            if not isinstance(found, Found) or found.definition.members is None:
                return None
            if step == INHERITED:
                found = found._replace(skips_own=True)
            elif step not in (MADE, OBJECT, SUBCLASS):
                found = self._member(found, step)
            elif found.definition.is_module or found.view in (MADE, OBJECT):
                return None
            else:
                found = Found(found.definition, OBJECT if found.view == SUBCLASS and step == MADE else step)
        return found

    def _start(self, path: str, reference: Reference) -> tuple[Found | Missing | None, tuple[str, ...]]:
        """With the steps that remain."""
        steps, file = reference.steps, self.sources.file(path)
        if reference.start == "shared":
            return self._shared(reference.roots), steps
        if file is None or reference.start == "file":
            return Found(file.own) if file else None, steps
        specifier = reference.roots[0]
        found = self._module(path, specifier)
        while steps and (inner := file.submodule(specifier, steps[0])):
            is_member = isinstance(found, Found) and steps[0] in members_of(found.definition)
            if is_member or self.sources.imported(path, inner) is None:
                break
            specifier, steps = inner, steps[1:]
            found = self._module(path, specifier)
        if isinstance(found, Missing):
            return (found, ()) if file.can_only_be_own(specifier) else (None, steps)
        return found, steps

    def _module(self, importer: str, specifier: str) -> Found | Missing | None:
        if (path := self.sources.imported(importer, specifier)) is None:
            return Missing(specifier, is_module=True)
        file = self.sources.file(path)
        return self._through_alias(Found(file.exports)) if file else None

    def _shared(self, names: tuple[str, ...]) -> Found | Missing | None:
        for name in names:
            if definition := self.sources.shared(name):
                return Found(definition)
        declarers = [self.sources.file(path) for path in self.sources.declarers(names[0])]
        # Ruby also finds a constant through base classes, and through `class A::B` in ways that we do not.
        may_be_there = not all(declarers) or (declarers and self._language.has_class_side)
        is_built_in = names[-1].partition("::")[0] in self._language.built_in
        return None if may_be_there or is_built_in else Missing(names[-1])

    def _member(self, receiver: Found, name: str) -> Found | Missing | None:
        definition = receiver.definition
        is_of_class = not definition.is_module and receiver.view in ("", SUBCLASS)
        key = CLASS_SIDE + name if is_of_class and self._language.has_class_side else name
        lineage = self._lineage(definition)
        for owner in lineage[receiver.skips_own :]:
            if owner is None:
                return None
            if member := members_of(owner).get(key):
                return self._through_alias(Found(member, receiver=receiver, owner=owner))
        if definition.is_module and (inner := self._submodule(definition, name)):
            return inner
        is_mixed_in = definition.is_mixin and receiver.view == OBJECT
        if is_mixed_in or any(each and each.is_open for each in lineage):
            return None
        is_default = name == "default" and definition.is_module and self._is_default_lost(definition)
        return Missing(name, receiver) if is_default or name not in self._language.built_in else None

    def _is_default_lost(self, module: Definition) -> bool:
        """What `module.exports` holds is also the default export."""
        return b"exports" not in self.sources.text(module.path)

    def _submodule(self, module: Definition, name: str) -> Found | None:
        file = self.sources.file(module.path)
        is_package = not posixpath.basename(module.path).startswith(f"{module.name}.")
        specifier = file and is_package and file.submodule(".", name)
        found = self._module(module.path, specifier) if specifier else None
        return found if isinstance(found, Found) else None

    def _through_alias(self, found: Found) -> Found:
        """An alias that leads nowhere still exists."""
        alias = found.definition
        if alias.target is None:
            return found
        target = self._follow(alias.path, alias.target)
        if not isinstance(target, Found) and alias.target.start == "module" and found.owner:
            target = self._submodule(found.owner, alias.name)  # `from . import a` in a package's own file.
        return target if isinstance(target, Found) else found

    def _lineage(self, definition: Definition) -> list[Definition | None]:
        """Each class before its bases, from left to right. None stands for one that is not known."""
        order = list(self._depth_first(definition))
        return [each for at, each in enumerate(order) if each is None or each not in order[at + 1 :]]

    def _depth_first(self, definition: Definition) -> Iterator[Definition | None]:
        yield definition
        for reference in definition.bases:
            base = reference and self._follow(definition.path, reference)
            if isinstance(base, Found) and base.definition.members is not None and not base.view:
                yield from self._depth_first(base.definition)
            else:
                yield None
