"""Trying each use of an edited name against both sides of the change."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from faultcast.code.hints.breaks.edits import Edit, edits_in
from faultcast.code.hints.breaks.public import public_losses
from faultcast.code.hints.breaks.resolving import Found, Missing, Resolver
from faultcast.code.hints.breaks.sources import Sources, last_name
from faultcast.code.hints.change import Change
from faultcast.code.hints.suppressions import function_name_at
from faultcast.code.history.git.patches import Patch
from faultcast.code.history.git.repository import GitError
from faultcast.code.results.check import Hint
from faultcast.code.source.interfaces.model import MADE, OBJECT, SUBCLASS, Definition, Reference, Use
from faultcast.code.source.interfaces.reader import Reader, members_of
from faultcast.code.source.languages import family_of, language_of
from faultcast.code.source.roles import role_of
from faultcast.output.terminal import first_few

_MOST_FILES = {"editor": 50, "hook": 200, "ci": 5000}


def find_breaks(change: Change, patches: Sequence[Patch]) -> list[Hint]:
    families = defaultdict(list)
    for patch in patches:
        families[family_of(language_of(patch.old_path or "") or "")].append(patch)
    try:
        return [hint for family, own in families.items() for hint in _Search(change, family, own).hints()]
    except GitError as error:
        change.notices.append(f"Broken calls were not looked for: {error}.")
        return []


class _Search:
    def __init__(self, change: Change, family: str, patches: Sequence[Patch]) -> None:
        self._change, self._family = change, family
        self._before, self._after = (Resolver(Sources(change, side, family)) for side in ("before", "after"))
        self._language = self._after.sources.language
        self._old_paths = {p.new_path: p.old_path for p in change.all_patches if p.new_path and p.old_path}
        self._edits = list(self._edits_in(patches))
        self._by_word: dict[str, list[Edit]] = defaultdict(list)
        for edit in self._edits:
            for word in self._words_of(edit):
                self._by_word[self._language.key(word)].append(edit)

    def hints(self) -> Iterator[Hint]:
        words = {word for edit in self._edits for word in self._words_of(edit)}
        for file in self._files:
            # TypeScript's compiler says all this itself.
            if language_of(file.path) == self._family:
                yield from self._hints_in(file, words)
        edits = [edit for edit in self._edits if edit.new or not self._may_have_moved(edit)]
        yield from public_losses(edits, self._before, self._after)

    def _may_have_moved(self, edit: Edit) -> bool:
        """A member may now be set as the program runs, or be in the subclasses."""
        if not edit.owners or self._is_made_later(edit.old.name):
            return bool(edit.owners)
        place = edit.owners[-1].place
        now = place and self._after.resolve(edit.patch.path, place.then(OBJECT))
        return isinstance(now, Found) and bool(self._subclass_members(now, self._language.key(edit.old.name)))

    def _is_made_later(self, name: str) -> bool:
        pattern = re.compile(self._language.made_later.replace(b"%s", re.escape(name).encode()))
        return any(pattern.search(file.source) for file in self._files)

    def _edits_in(self, patches: Sequence[Patch]) -> Iterator[Edit]:
        before, after = self._before.sources, self._after.sources
        before.load(patch.old_path for patch in patches if patch.old_path)
        after.load(patch.new_path for patch in patches if patch.new_path)
        for patch in patches:
            old, new = before.file(patch.old_path or ""), patch.new_path and after.file(patch.new_path)
            if old and (new or not patch.new_path):
                yield from edits_in(patch, old, new or None)

    def _words_of(self, edit: Edit) -> list[str]:
        """What a use would spell."""
        if edit.old.name == self._language.constructor and edit.owners:
            return [edit.old.name, edit.owners[-1].name]
        return (
            [edit.old.name, self._language.module_name(edit.old.path)]
            if edit.old.name == "default"
            else [edit.old.name]
        )

    @cached_property
    def _files(self) -> list[Reader]:
        """Those that mention an edited name. An imported name, or a test's, must come with its module."""
        sources, needs = self._after.sources, set[tuple[str, str]]()
        for edit in self._edits:
            word = self._words_of(edit)[-1].strip("#?!=")
            is_borrowed = edit.old.target is not None and edit.old.target.start == "module"
            is_local = (is_borrowed or role_of(edit.old.path) == "test") and not self._language.declares
            if re.fullmatch(r"[\w$.-]+", word):
                needs.add((word, self._language.module_name(edit.old.path) if is_local else ""))
        words = sorted({re.sub(r"[^\w-]", lambda mark: f"[{mark[0]}]", word) for word, _ in needs})
        found = sources.matches("|".join(words)) if words else {}
        paths = {edit.patch.new_path for edit in self._edits if edit.patch.new_path}
        others = [
            path
            for path in sorted(found.keys() - paths)
            if self._imports_any(path, {module for word, module in needs if word in found[path]})
        ]
        if len(others) > (most := _MOST_FILES[self._change.stage]):
            self._change.notices.append(
                f"Broken calls were looked for in only {most:,} of {len(others):,} files that may hold one."
            )
        sources.load(wanted := sorted([*paths, *others[:most]]))
        if unread := [path for path in others[:most] if sources.file(path) is None]:
            self._change.notices.append(
                f"Broken calls were not looked for in {first_few(unread, 3)}, which could not be parsed."
            )
        return list(filter(None, map(sources.file, wanted)))

    def _imports_any(self, path: str, modules: set[str]) -> bool:
        if "" in modules:
            return True
        names = "|".join(map(re.escape, modules)).encode(errors="replace")
        return bool(re.search(self._language.imports_module % names, self._after.sources.text(path)))

    def _hints_in(self, file: Reader, words: set[str]) -> Iterator[Hint]:
        told = set()
        aliases = {alias: word for word, alias in file.aliases() if word in words}
        for use in sorted(file.uses(words | aliases.keys()), key=lambda use: use.line):
            if (edits := self._edits_behind(file, use, aliases)) and (trouble := self._trouble(file, use)):
                message, was = trouble
                edit = next((e for e in edits if (e.old.path, e.old.line) == (was.path, was.line)), edits[0])
                if (use.line, message) not in told:
                    told.add((use.line, message))
                    parsed = self._change.parse("after", [file.path]).get(file.path)
                    function = function_name_at(parsed, use.line) if parsed else None
                    yield Hint(
                        "broken-call", file.path, use.line, message, function=function, cause=edit.cause
                    )

    def _edits_behind(self, file: Reader, use: Use, aliases: Mapping[str, str]) -> list[Edit]:
        names = [*use.reference.steps[::-1], *map(last_name, use.reference.roots)]
        if use.kind == "import":
            names += re.split(r"[./]", use.reference.roots[0])[::-1]
            names.append(
                self._language.module_name(posixpath.join(file.path, "..", use.reference.roots[0] + "."))
            )
        names = [aliases.get(name, name) for name in names]
        edits = [edit for name in names for edit in self._by_word.get(self._language.key(name), ())]
        return edits + [e for e in self._edits if e.old.is_module and e.patch.new_path == file.path]

    def _trouble(self, file: Reader, use: Use) -> tuple[str, Definition] | None:
        """The message, and what the use meant before."""
        old_path = self._old_paths.get(file.path, file.path)
        now = self._after.resolve(file.path, use.reference)
        if now is None or (isinstance(now, Found) and use.kind not in ("call", "override")):
            return None
        was = self._before.resolve(old_path, use.reference)
        if not isinstance(was, Found):
            return None
        is_unresolved = isinstance(now, Missing) and now.is_module
        if is_unresolved and old_path == file.path and self._is_module_still_there(old_path, use):
            return None  # Nothing has moved, so only our guess of the search path has changed.
        if use.kind == "override":
            message = self._unfit_override(file.path, old_path, use.reference, was, now)
        elif self._misfit(self._before, was, use):
            message = None
        elif isinstance(now, Missing):
            verb = {"call": "Calls", "import": "Imports", "use": "Uses"}[use.kind]
            name = use.reference.roots[0] if now.is_module else _shown(was, now.name)
            message = f"{verb} `{name}`, which is gone" if self._is_gone(was, now) else None
        elif (misfit := self._misfit(self._after, now, use)) and not self._may_be_overridden(
            now.receiver, use
        ):
            message = f"This call of `{_shown(now)}` no longer fits: it {misfit}"
        else:
            message = None
        return (message, was.definition) if message else None

    def _misfit(self, resolver: Resolver, callee: Found, use: Use) -> str | None:
        arguments, definition = use.arguments, callee.definition
        if definition.members is not None and callee.view in ("", SUBCLASS):
            if "self.new" in definition.members:
                return None
            constructor = resolver.member(Found(definition, MADE), self._language.constructor)
            return self._misfit(resolver, constructor, use) if isinstance(constructor, Found) else None
        if arguments is None or definition.signature is None:
            return None
        if definition.takes_self and callee.receiver and callee.receiver.view in ("", SUBCLASS):
            arguments = arguments._replace(positional=max(0, arguments.positional - 1))
        return definition.signature.misfit(arguments)

    def _unfit_override(
        self, path: str, old_path: str, base: Reference, was: Found, now: Found | Missing
    ) -> str | None:
        own = base._replace(steps=(*base.steps[:-2], base.steps[-1]))
        earlier, override = self._before.resolve(old_path, own), self._after.resolve(path, own)
        if not (isinstance(override, Found) and override.definition.signature and was.definition.signature):
            return None
        if not (isinstance(earlier, Found) and earlier.owner is not was.owner):
            return None  # It is new, so it never fitted.
        if was.definition.visibility == "private" or (was.owner and was.owner.is_mixin):
            return None
        if isinstance(now, Missing):
            renamed = next((_successor(edit) for edit in self._edits if edit.old is was.definition), None)
            if renamed and self._language.key(renamed.name) not in members_of(override.owner):
                return (
                    f"`{_shown(override)}` no longer overrides `{_shown(was)}`, which is now `{renamed.name}`"
                )
            return None
        had = earlier.definition.signature
        if had is None or now.definition.signature is None or was.definition.signature.unmet_by(had):
            return None
        unmet = now.definition.signature.unmet_by(override.definition.signature)
        return (
            unmet and f"`{_shown(override)}` no longer fits `{_shown(now)}`, which it overrides: it {unmet}"
        )

    def _is_module_still_there(self, importer: str, use: Use) -> bool:
        return self._before.sources.imported(importer, use.reference.roots[0]) in self._after.sources.paths

    def _is_gone(self, was: Found, missing: Missing) -> bool:
        if was.definition.is_module or missing.is_module:
            # It may now be compiled, generated, or of another kind.
            moved = was.definition.path not in self._after.sources.paths
            return not (moved and self._has_module(was.definition.path.rpartition(".")[0]))
        if self._is_made_later(last_name(missing.name) if was.definition.target else was.definition.name):
            return False
        is_class = missing.receiver is None and was.definition.members is not None
        if is_class and self._language.may_be_a_librarys(missing.name):
            return self._change.names_hint("broken-call", was.definition.path)
        if missing.receiver and missing.receiver.definition.is_module:
            # A package also has those of its modules that anyone has imported, and they may be compiled.
            folder, _, name = missing.receiver.definition.path.rpartition("/")
            return not (
                name.startswith("__init__.") and self._has_module(posixpath.join(folder, missing.name))
            )
        return not self._subclass_members(missing.receiver, missing.name)

    def _has_module(self, stem: str) -> bool:
        return any(path.startswith((f"{stem}.", f"{stem}/")) for path in self._after.sources.paths)

    def _may_be_overridden(self, receiver: Found | None, use: Use) -> bool:
        """By a method that the call fits."""
        overrides = self._subclass_members(receiver, use.reference.steps[-1]) if use.reference.steps else []
        return any(not self._misfit(self._after, Found(each), use) for each in overrides)

    def _subclass_members(self, receiver: Found | None, name: str) -> list[Definition]:
        if receiver is None or receiver.view not in (OBJECT, SUBCLASS) or receiver.skips_own:
            return []
        found = []
        for _, subclass in (each for file in self._files for each in file.classes.values()):
            member = self._after.member(Found(subclass, receiver.view), name) if subclass.bases else None
            if isinstance(member, Found) and receiver.definition in self._after.lineage(subclass)[1:]:
                found.append(member.definition)
        return found


def _successor(edit: Edit) -> Definition | None:
    """None if new code calls the old name, which subclasses are then still meant to define."""
    called = re.compile(rb"(\.|->)%s\b" % re.escape(edit.old.name).encode())
    is_called = any(called.search(line) for hunk in edit.patch.hunks for line in hunk.added)
    return None if is_called else edit.successor


def _shown(found: Found, written: str = "") -> str:
    owner, name = found.owner, found.definition.name
    if owner and not owner.is_module:
        return f"{owner.name}.{name}"
    return written if written and written.lower().rpartition("\\")[2] != name.lower() else name
