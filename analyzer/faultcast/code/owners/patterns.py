"""The paths of CODEOWNERS, which GitHub and GitLab match in different ways."""

import re
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase

Pattern = tuple[str, ...]
"""One glob for each part of a path; `**` stands for any number of parts."""

_ESCAPED = re.compile(r"\\(.)")
_WILDCARD = re.compile(r"[][*?]")


def github_pattern(text: str) -> Pattern:
    """As in .gitignore, but `[` is only a letter, and `docs/*` leaves deeper files alone."""
    parts = _parts(re.sub(r"(?<!\\)\[", r"\\[", text))
    anywhere = () if "/" in text.rstrip("/") else ("**",)
    if text.endswith(("/", "/**")):
        return (*anywhere, *parts, "*", "**")
    return (*anywhere, *parts, *(() if text.endswith("/*") else ("**",)))


def gitlab_pattern(text: str) -> Pattern:
    """A path with no `/` first matches at any depth, and only one with `/` last is a folder."""
    parts = _parts(text)
    if text.endswith("/"):
        parts += ("**", "*")
    elif parts[-1:] == ("**",):
        parts = (*parts[:-1], "*")  # Ruby's fnmatch crosses folders only at `**/`.
    return parts if text.startswith("/") else ("**", *parts)


def _parts(text: str) -> Pattern:
    plain = _ESCAPED.sub(lambda found: f"[{found[1]}]" if found[1] in "[*?" else found[1], text)
    return tuple(filter(None, plain.split("/")))


class _Node:
    """The patterns that start with the same globs."""

    def __init__(self, *, repeats: bool = False) -> None:
        self.repeats = repeats
        """Reached by `**`."""
        self.ending: list[int] = []
        self.children: dict[str, _Node] = {}
        self._globs: dict[tuple[int, int], dict[tuple[str, str], list[str]]] = {}
        """By the plain text before and after their wildcards, and first by its lengths."""

    def child(self, glob: str) -> "_Node":
        if glob not in self.children:
            self.children[glob] = _Node(repeats=glob == "**")
            if glob != "**" and len(plain := _WILDCARD.split(glob)) > 1:
                head, tail = plain[0], plain[-1]
                self._globs.setdefault((len(head), len(tail)), {}).setdefault((head, tail), []).append(glob)
        return self.children[glob]

    def after(self, part: str) -> Iterator["_Node"]:
        if self.repeats:
            yield self
        if part in self.children and not _WILDCARD.search(part):
            yield self.children[part]
        for (head, tail), by_ends in self._globs.items():
            for glob in by_ends.get((part[:head], part[len(part) - tail :]), ()):
                if fnmatchcase(part, glob):
                    yield self.children[glob]


class PatternTree:
    """Matches a path against many patterns in one walk, which meets only those that fit so far."""

    def __init__(self, patterns: Iterable[Pattern]) -> None:
        self._root = _Node()
        for number, pattern in enumerate(patterns):
            node = self._root
            for glob in pattern:
                node = node.child(glob)
            node.ending.append(number)

    def matching(self, path: str) -> list[int]:
        """The patterns' numbers, in order."""
        reached = _with_stars([self._root])
        for part in path.split("/"):
            reached = _with_stars(following for node in reached for following in node.after(part))
        return sorted(number for node in reached for number in node.ending)


def _with_stars(nodes: Iterable[_Node]) -> set[_Node]:
    """`**` may stand for no part at all."""
    reached = set()
    for node in nodes:
        reached.add(node)
        while "**" in node.children:
            reached.add(node := node.children["**"])
    return reached
