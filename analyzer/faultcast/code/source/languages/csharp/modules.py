"""C#: the source names its namespace."""

from faultcast.code.source.links.finder import Finder
from faultcast.code.source.links.model import Dialect


class CSharpFinder(Finder):
    dialect = Dialect(
        "csharp",
        extension_methods=True,
        implicit_this=True,
        nested_namespaces=True,
        overloads=True,
        closure_methods=True,
    )


FINDER = CSharpFinder
