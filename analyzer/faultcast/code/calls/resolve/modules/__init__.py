"""Each language's rule for which file or package an import means."""

from faultcast.code.calls.resolve.modules.finder import CFinder, Finder, PhpFinder
from faultcast.code.calls.resolve.modules.go import GoFinder
from faultcast.code.calls.resolve.modules.javascript import JavaScriptFinder
from faultcast.code.calls.resolve.modules.python import PythonFinder
from faultcast.code.calls.resolve.modules.rust import RustFinder

_FINDERS: dict[str, type[Finder]] = {
    "python": PythonFinder,
    "javascript": JavaScriptFinder,
    "go": GoFinder,
    "rust": RustFinder,
    "c": CFinder,
    "php": PhpFinder,
}


def finder_for(family: str) -> type[Finder]:
    return _FINDERS.get(family, Finder)
