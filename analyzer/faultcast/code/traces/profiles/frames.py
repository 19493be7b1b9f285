"""Which function of the source a profile's frame is, if any."""

import re
from collections import defaultdict
from collections.abc import Sequence

from faultcast.code.calls.graph import Node
from faultcast.code.traces.profiles.stacks import Frame

_SEPARATORS = re.compile(r"\.|::|#|\\|/|\$|->|\s+")
_BRACKETS = re.compile(r"<[^<>]*>|\[[^\[\]]*\]")
_RECEIVER = re.compile(r"\(\*?(\w+)\)\.")
_INSTALLED = re.compile(r".*(?:node_modules|-packages|/pkg/mod|/gems|/registry/src|/lib/python[\d.]+)/")
_STANDARD = frozenset({"std", "core", "alloc", "boost", "__gnu_cxx"})
_TOP_LEVEL = ("<module>", "<main>", "<top (required)>")


class FrameMatcher:
    def __init__(self, nodes: Sequence[Node], spans: Sequence[tuple[int, int]]) -> None:
        """`spans` are the first and last lines of the `nodes`."""
        self._nodes, self._spans = nodes, spans
        self._names = [_parts(node.name) for node in nodes]
        self._in_file: dict[str, list[int]] = defaultdict(list)
        self._by_name: dict[str, list[int]] = defaultdict(list)
        for position, node in enumerate(nodes):
            self._in_file[node.path].append(position)
            if node.index >= 0:
                self._by_name[self._names[position][-1]].append(position)
        self._by_ending: dict[str, list[str]] = defaultdict(list)
        for path in self._in_file:
            for ending in _endings(path):
                self._by_ending[ending].append(path)

    def candidates(self, frame: Frame) -> list[int]:
        """Empty for a frame outside the project, and several if the frame does not tell them apart."""
        if not frame.file:
            return self._by_qualified_name(frame.function)
        return [node for path in self._paths(frame.file) if (node := self._within(path, frame)) is not None]

    def _paths(self, file: str) -> list[str]:
        """A profile names files as on the machine that ran them, or by their last part alone."""
        file = file.replace("\\", "/").removeprefix("./")
        if installed := _INSTALLED.match(file):
            inside = file[installed.end() :]
            return self._by_ending.get(inside, []) if "/" in inside else []
        for ending in _endings(file):
            if ending in self._in_file:
                return [ending]
            if ending in self._by_ending and ("/" in ending or ending == file):
                return self._by_ending[ending]
        return []

    def _within(self, path: str, frame: Frame) -> int | None:
        top_level, *functions = self._in_file[path]
        if frame.function in _TOP_LEVEL:
            return top_level
        name = _parts(frame.function)
        named = [node for node in functions if self._names[node][-1] == name[-1]]
        around = [node for node in functions if self._spans[node][0] <= frame.line <= self._spans[node][1]]
        if both := [node for node in around if node in named]:
            return both[-1]
        # A closure is seldom named alike on both sides, so the line is the better witness.
        if around and (not named or self._spans[around[-1]][0] == frame.line):
            return around[-1]
        fitting = [
            node for node in named if self._names[node][-len(name) :] == name[-len(self._names[node]) :]
        ]
        return min(fitting, key=lambda node: abs(self._spans[node][0] - frame.line), default=None)

    def _by_qualified_name(self, function: str) -> list[int]:
        name = _parts(function)
        scored: dict[int, list[int]] = defaultdict(list)
        for node in self._by_name.get(name[-1], ()):
            own, folders = self._names[node], set(_SEPARATORS.split(self._nodes[node].path))
            if own[-len(name) :] != name[-len(own) :]:
                continue
            outer = name[: -len(own)]
            # `runtime.main` is not the project's `main`, but a crate or a namespace need not be a folder.
            is_ours = not outer or len(own) > 1 or outer[-1] in folders or outer == ["main"]
            if (is_ours or "::" in function) and not _STANDARD.intersection(set(outer[:1]) - folders):
                scored[len(folders.intersection(outer)) + (len(own) <= len(name))].append(node)
        best = scored[max(scored)] if scored else []
        # Overloads share a file and a name, and the first stands for them.
        return list(
            {(self._nodes[node].path, self._nodes[node].name): node for node in reversed(best)}.values()
        )


def _parts(name: str) -> list[str]:
    """The words of a qualified name, without parameters and type arguments."""
    name = _RECEIVER.sub(r"\1.", name).replace("(anonymous namespace)", "").partition("(")[0]
    for _ in range(8):
        name = _BRACKETS.sub("", name)
    return [part for part in _SEPARATORS.split(name) if part] or [""]


def _endings(path: str) -> list[str]:
    """The longest first."""
    parts = path.split("/")
    return ["/".join(parts[start:]) for start in range(len(parts))]
