"""Ruby: the source names its namespace."""

from faultcast.code.source.links.finder import Finder
from faultcast.code.source.links.model import Dialect


class RubyFinder(Finder):
    dialect = Dialect("ruby", implicit_this=True, class_side=True, closure_methods=True)


FINDER = RubyFinder
