"""Java: the source names its namespace."""

from faultcast.code.source.links.finder import Finder
from faultcast.code.source.links.model import Dialect


class JavaFinder(Finder):
    dialect = Dialect("java", implicit_this=True, overloads=True, closure_methods=True)


FINDER = JavaFinder
