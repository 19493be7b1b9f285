"""Which function of the source a profile's frame is, if any."""

from collections import defaultdict
from collections.abc import Sequence

from faultcast.code.calls.graph import Node
from faultcast.code.stacks.frames import TOP_LEVEL, Frame, NameIndex, name_parts
from faultcast.code.stacks.paths import FramePathIndex

_TOP_LEVEL = (TOP_LEVEL, "<main>", "<top (required)>")


class FrameMatcher:
    def __init__(self, nodes: Sequence[Node], spans: Sequence[tuple[int, int]]) -> None:
        """`spans` are the first and last lines of the `nodes`."""
        self._spans, self._names = spans, [name_parts(node.name) for node in nodes]
        self._in_file: dict[str, list[int]] = defaultdict(list)
        for position, node in enumerate(nodes):
            self._in_file[node.path].append(position)
        self._by_name = NameIndex([(node.path, node.name) for node in nodes])
        self._by_path = FramePathIndex(self._in_file)

    def candidates(self, frame: Frame) -> list[int]:
        """Empty for a frame outside the project, and several if the frame does not tell them apart."""
        if not frame.file:
            return self._by_name.find(frame.function)
        paths, is_certain = self._by_path.find(frame.file)
        return [node for path in paths if is_certain and (node := self._within(path, frame)) is not None]

    def _within(self, path: str, frame: Frame) -> int | None:
        top_level, *functions = self._in_file[path]
        if frame.function in _TOP_LEVEL:
            return top_level
        name = name_parts(frame.function)
        named = [node for node in functions if self._names[node][-1] == name[-1]]
        around = [node for node in functions if self._spans[node][0] <= frame.line <= self._spans[node][1]]
        if both := [node for node in around if node in named]:
            return both[-1]
        # A closure is seldom named alike on both sides, so the line is the better witness.
        if around and (not named or not frame.function or self._spans[around[-1]][0] == frame.line):
            return around[-1]
        fitting = [
            node for node in named if self._names[node][-len(name) :] == name[-len(self._names[node]) :]
        ]
        return min(fitting, key=lambda node: abs(self._spans[node][0] - frame.line), default=None)
