"""What a library takes from its users, whose code is not here to be checked."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

from faultcast.code.hints.breaks.edits import Edit
from faultcast.code.hints.breaks.manual import Manual
from faultcast.code.hints.breaks.resolving import Found, Missing, Resolver
from faultcast.code.hints.edited import EditedProduct
from faultcast.code.results.check import Hint
from faultcast.code.source.interfaces.model import CLASS_SIDE, OBJECT, SUBCLASS, Definition, Reference
from faultcast.code.source.interfaces.reader import Reader, members_of
from faultcast.code.source.manifests import folders_above, read_json
from faultcast.output.terminal import first_few

_NOT_PROMISED = re.compile(
    rb"(?i)deprecat|:nodoc:|:meta private:|@api private|[@:](internal|private)|internal(ly| use| api)"
)
_LINES_ABOVE = 8
_PRIVATE_PATH = re.compile(r"(^|/)(_(?!_init__\.)|internals?/)")


def public_losses(edits: Sequence[Edit], before: Resolver, after: Resolver) -> Iterator[Hint]:
    """One hint for all that a file drops, if the settings name the kind."""
    library, dropped = _Library(before, after), defaultdict(list)
    losses = [(edit, loss) for edit in edits if library.may_be_public(edit) and (loss := library.loss(edit))]
    manual, told = Manual(before.sources, [edit for edit, _ in losses]), set()
    for edit, loss in losses:
        if isinstance(loss, Hint):
            if library.is_public(edit, is_documented=manual.mentions(edit)):
                yield loss
        elif loss in told or not before.sources.change.names_hint("broken-call", edit.patch.path):
            continue
        elif library.plainly_offers(edit, manual):
            told.add(loss)
            dropped[edit.patch.path].append((edit, loss))
    for path, own in dropped.items():
        names = first_few([loss for _, loss in own], 3)
        yield Hint("broken-call", path, own[0][0].cause.line, f"Drops {names} from the public interface")


class _Library:
    def __init__(self, before: Resolver, after: Resolver) -> None:
        self._before, self._after = before, after
        self._change, self._language = before.sources.change, before.sources.language

    @cached_property
    def _manifests(self) -> dict[str, str]:
        """Of the packages that others may install, by their folders."""
        sources, language = self._before.sources, self._language
        paths = (p for p in sources.paths if re.fullmatch(language.library_manifest, posixpath.basename(p)))
        return {
            posixpath.dirname(path): path
            for path in paths
            if language.is_library(sources.text(path).decode(errors="replace"))
        }

    @cached_property
    def _written(self) -> bytes:
        return b"\n".join(EditedProduct(self._change).added)

    def _may_live_on(self, name: str) -> bool:
        """The change defines, assigns or quotes it, as it would to move it or to leave an alias."""
        pattern = (
            rb"""(?m)(\b(def|class|function|interface|trait|as|const|let|var) |['"\\:])%s\b|(^|\.)%s *[=:(]"""
        )
        return re.search(pattern % ((re.escape(name.encode()),) * 2), self._written) is not None

    def _manifest_of(self, path: str) -> str | None:
        return next(filter(None, map(self._manifests.get, folders_above(path))), None)

    def may_be_public(self, edit: Edit) -> bool:
        path = edit.old.path
        if (
            edit.old.is_module
            or _PRIVATE_PATH.search(path)
            or not self._change.project.selection.is_product(path)
        ):
            return False
        if any(each.visibility != "public" for each in (*edit.owners, edit.old)) or not self._manifest_of(
            path
        ):
            return False
        meant = edit.old.target and self._before.resolve(path, edit.old.target)
        aliased = [meant.definition] if isinstance(meant, Found) and not meant.definition.is_module else []
        if any(self._is_deprecated(each, whole=False) for each in edit.owners):
            return False
        return not any(self._is_deprecated(each, whole=True) for each in (edit.old, *aliased))

    def _is_deprecated(self, definition: Definition, *, whole: bool) -> bool:
        """Its users have been told."""
        lines = self._before.sources.text(definition.path).split(b"\n")
        above = b"\n".join(lines[max(0, definition.line - 1 - _LINES_ABOVE) : definition.line])
        members = () if whole else members_of(definition).values()
        end = min((each.line - 1 for each in members), default=definition.end_line)
        own = b"\n".join([above.rpartition(b"\n\n")[2], *lines[definition.line : end]])
        return _NOT_PROMISED.search(own) is not None

    def loss(self, edit: Edit) -> str | Hint | None:
        old, new = edit.old.signature, edit.new and edit.new.signature
        if edit.new is None:
            return f"`{edit.name}`" if self._is_gone(edit) else None
        if not (old and new):
            return None
        # What a function gathers, it may still heed.
        if not (new.takes_any_name or new.takes_more) and (names := new.dropped_from(old)):
            return f"the parameter{'s' * (len(names) > 1)} `{'`, `'.join(names)}` of `{edit.name}`"
        return self._withheld(edit)

    def _withheld(self, edit: Edit) -> Hint | None:
        """The library no longer passes what a user's override, written for the old signature, requires."""
        file, old = self._after.sources.file(edit.patch.path), edit.old.signature
        if not (file and old and edit.owners) or edit.old.name == self._language.constructor:
            return None
        for use in file.uses([edit.old.name]):
            is_on_self = use.kind == "call" and use.reference.steps[-2:-1] in ((OBJECT,), (SUBCLASS,))
            misfit = old.misfit(use.arguments) if is_on_self and use.arguments else None
            callee = self._after.resolve(file.path, use.reference) if misfit else None
            if (
                misfit
                and misfit.startswith("lacks")
                and isinstance(callee, Found)
                and callee.definition is edit.new
            ):
                message = (
                    f"No longer passes {misfit.removeprefix('lacks ')} to the public `{edit.name}`, "
                    "which breaks users' overrides that require it"
                )
                return Hint("broken-call", file.path, use.line, message, cause=edit.cause)
        return None

    def _is_gone(self, edit: Edit) -> bool:
        file = self._before.sources.file(edit.old.path)
        if file is None or (reference := _reference_to(edit, file)) is None:
            return False
        if edit.old.target and edit.old.target.start == "module" and not self._is_exported(edit):
            return False
        if edit.old.target is None and self._may_live_on(edit.old.name):
            return False
        if file.declares or edit.owners:
            return isinstance(self._after.resolve(edit.patch.path, reference), Missing)
        module = self._after.sources.file(edit.old.path)
        if module and not isinstance(self._after.member(Found(module.exports), edit.old.name), Missing):
            return False
        # Users reach it through the package's entry, which may now take it from elsewhere.
        entries = (self._after.sources.file(entry.path) for entry in self._entries(edit))
        found = (self._after.member(Found(entry.exports), edit.old.name) for entry in entries if entry)
        return not any(isinstance(each, Found) for each in found)

    def _entries(self, edit: Edit) -> list[Reader]:
        """The files whose names are the package's."""
        sources, path, manifest = self._before.sources, edit.old.path, self._manifest_of(edit.old.path) or ""
        if self._language.declares:
            return []
        if manifest.endswith(".json"):
            entry = sources.imported(path, str(read_json(sources.text(manifest)).get("name", "")))
        else:
            packages = [sources.imported(path, "." * depth) for depth in range(1, path.count("/") + 1)]
            entry = next(filter(None, reversed(packages)), None)
        return [file for file in [entry and sources.file(entry)] if file]

    def plainly_offers(self, edit: Edit, manual: Manual) -> bool:
        """Where all files share their names, no file exports any, and only the manual can tell."""
        if self._language.declares and not manual.names_its_class(edit):
            return False
        return self.is_public(edit, is_documented=manual.documents(edit))

    def is_public(self, edit: Edit, *, is_documented: bool) -> bool:
        if edit.owners and edit.old.signature is None and not is_documented:
            return False  # Classes keep their own state in attributes with plain names.
        has_one_entry = (self._manifest_of(edit.old.path) or "").endswith("package.json")
        return self._is_exported(edit) or (is_documented and not has_one_entry)

    def _is_exported(self, edit: Edit) -> bool:
        top, file = (*edit.owners, edit.old)[0], self._before.sources.file(edit.old.path)
        if file and file.offers(top.name):
            return True
        own = file and self._before.member(Found(file.own), top.name)
        if not isinstance(own, Found) or (own.definition.target and own.definition.target.start == "module"):
            return False  # It is another library's.
        found = (self._before.member(Found(entry.exports), top.name) for entry in self._entries(edit))
        return any(isinstance(each, Found) and each.definition is own.definition for each in found)


def _reference_to(edit: Edit, file: Reader) -> Reference | None:
    if not edit.owners:
        shared = [Reference("shared", (name,)) for name, each in file.shared if each is edit.old]
        is_exported = members_of(file.exports).get(edit.old.name) is edit.old
        return shared[0] if shared else Reference("file") if is_exported else None
    if (place := edit.owners[-1].place) is None:
        return None
    key = next(key for key, each in members_of(edit.owners[-1]).items() if each is edit.old)
    return place.then(key.removeprefix(CLASS_SIDE)) if key.startswith(CLASS_SIDE) else place.then(OBJECT, key)
