"""Ruby: the source names its namespace."""

import posixpath
from functools import cached_property

from faultcast.code.source.links.finder import Finder
from faultcast.code.source.links.model import Dialect, Unit


class RubyFinder(Finder):
    dialect = Dialect("ruby", implicit_this=True, class_side=True, closure_methods=True)

    @cached_property
    def _files(self) -> dict[str, Unit]:
        """By path, and by the name that `require` finds under `lib`."""
        stems = {unit.path.removesuffix(".rb"): unit for unit in self.units}
        required = {f"/{stem}".rpartition("/lib/")[2]: unit for stem, unit in stems.items()}
        return required | stems

    def loads(self, unit: Unit, specifier: str) -> list[Unit]:
        if specifier.startswith("."):
            specifier = posixpath.normpath(posixpath.join(posixpath.dirname(unit.path), specifier))
        found = self._files.get(specifier.removesuffix(".rb"))
        return [found] if found else []


FINDER = RubyFinder
