"""Which of the project's files a path from another machine is."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

_RUNTIME = re.compile(
    r"^(?:node:|internal/.*\.js$|<|/rustc/|/usr/(?:local/)?include/|/usr/local/go/)|/Python[\d-]+/Lib/"
    r"|/lib(?:64)?/(?:python\d|ruby/\d|rustlib/|go[-\d.]*/src/)|/libsanitizer/|/compiler-rt/"
    r"|\.\./(?:sysdeps|csu|nptl)/"
)
_INSTALLED = re.compile(
    r"""(?:.*/)?(?:
        (?:site|dist)-packages/
        | node_modules/(?:@[^/]+/)?(?P<npm>[^/]+)/
        | (?:gems|registry/src/[^/]+)/(?P<versioned>[^/]+?)-\d[^/]*/
        | (?:bundler/gems|git/checkouts)/(?P<cloned>[^/]+)-[0-9a-f]{12,}/(?:[0-9a-f]{7}/)?
        | vendor/\w+\.\w+/[^/]+/(?P<vendored>[^/]+)/
        | (?!v\d+@)(?P<go>[^/@]+)(?:/v\d+)?@v\d[^/]*/
        | vendor/[^/]+/(?P<composer>[^/]+)/(?=.*\.php$)
    )""",
    re.VERBOSE,
)
_ABSOLUTE = re.compile(r"/|[A-Za-z]:/|\.\./")


class Candidates(NamedTuple):
    paths: list[str]
    is_certain: bool
    """If not, the paths have so little in common that the function's name has to agree too."""


_NONE = Candidates([], False)


class FramePathIndex:
    def __init__(self, paths: Iterable[str], project_name: str = "") -> None:
        self._name = project_name.casefold()
        self._by_ending: dict[str, list[str]] = defaultdict(list)
        self._words: set[str] = set()
        for path in paths:
            self._words.update(path.casefold().rsplit(".", 1)[0].split("/"))
            for ending in _endings(path):
                self._by_ending[ending].append(path)

    def find(self, file: str) -> Candidates:
        """By the longest ending that they share."""
        file = file.replace("\\", "/").replace("/./", "/").removeprefix("./")
        if installed := _INSTALLED.match(file):
            package = next(filter(None, installed.groups()), "")
            return self._installed(package, file[installed.end() :])
        if _RUNTIME.search(file) and not self._by_ending.get(file):
            return _NONE
        for ending in _endings(file):
            if paths := self._by_ending.get(ending):
                if ending in paths:
                    return Candidates([ending], True)
                # A Java package, for one, is a relative path, and all of it has to agree.
                if ending == file or _ABSOLUTE.match(file):
                    return Candidates(paths, "/" in ending or ending == file)
                break
        return _NONE

    def _installed(self, package: str, inside: str) -> Candidates:
        """Most installed code is other people's, but the project may have been installed too."""
        if paths := self._by_ending.get(f"{package}/{inside}"):
            return Candidates(paths, True)
        paths = self._by_ending.get(inside, [])
        if not package:
            return (
                Candidates(paths, True) if "/" in inside else Candidates([inside] * (inside in paths), False)
            )
        if package.casefold() == self._name or package.casefold() in self._words:
            return Candidates([inside] if inside in paths else paths, package.casefold() == self._name)
        return _NONE


def is_runtime(file: str) -> bool:
    """Whether the file belongs to a language's own library."""
    file = file.replace("\\", "/")
    return bool(_RUNTIME.search(file)) and not _INSTALLED.match(file)


def _endings(path: str) -> list[str]:
    """The longest first."""
    parts = path.split("/")
    return ["/".join(parts[start:]) for start in range(len(parts))]
