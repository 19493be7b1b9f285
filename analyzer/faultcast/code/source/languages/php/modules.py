"""PHP: the source names its namespace."""

import posixpath

from faultcast.code.source.links.finder import Finder
from faultcast.code.source.links.model import Dialect, Unit


class PhpFinder(Finder):
    dialect = Dialect("php", call_operator="__invoke")

    def is_script(self, unit: Unit) -> bool:
        return posixpath.basename(unit.path) == "index.php"


FINDER = PhpFinder
