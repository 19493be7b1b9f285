"""V8's `.cpuprofile`, from `node --cpu-prof`, Deno and Chrome's developer tools."""

from collections import Counter, defaultdict
from typing import Annotated, Any

import msgspec

from faultcast.code.stacks.frames import TOP_LEVEL, Frame, file_of
from faultcast.code.traces.profiles.stacks import Stack
from faultcast.documents.model_error import ModelError

MAX_DEPTH = 2_000


class _CallFrame(msgspec.Struct, rename="camel"):
    function_name: str = ""
    url: str = ""
    line_number: int = -1
    """Where the function starts, from 0."""
    column_number: int = -1


class _Node(msgspec.Struct, rename="camel"):
    id: int
    call_frame: _CallFrame
    hit_count: Annotated[int, msgspec.Meta(ge=0, le=2**62)] = 0
    children: list[int] = []
    parent: int | None = None


class _Profile(msgspec.Struct):
    nodes: list[_Node]
    samples: list[int] = []


def is_v8(value: Any) -> bool:
    return isinstance(value, dict) and "nodes" in value


def read_v8(value: Any) -> dict[Stack, float]:
    try:
        profile = msgspec.convert(value, _Profile)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise _damaged(str(error).replace("`$.", "`")) from None
    frames = {node.id: _frame(node.call_frame) for node in profile.nodes}
    parents = {node.id: node.parent for node in profile.nodes}
    parents.update((child, node.id) for node in profile.nodes for child in node.children)
    samples: dict[Stack, float] = defaultdict(float)
    for top, count in (Counter(profile.samples) or {n.id: n.hit_count for n in profile.nodes}).items():
        stack: list[Frame] = []
        node: int | None = top
        while node is not None and count:
            if node not in frames or len(stack) > MAX_DEPTH:
                raise _damaged(f"node {node} is missing, or is its own caller")
            stack.append(frames[node])
            node = parents[node]
        samples[tuple(reversed(stack))] += count
    return samples


def _frame(frame: _CallFrame) -> Frame:
    is_top_level = not frame.function_name and frame.line_number == frame.column_number == 0
    place = max(frame.line_number + 1, 0), max(frame.column_number + 1, 0)
    # V8's own functions have no file, and must not be taken for the project's by their name.
    return Frame(TOP_LEVEL if is_top_level else frame.function_name, file_of(frame.url) or "<native>", *place)


def _damaged(problem: str) -> ModelError:
    return ModelError(f"the profile is damaged ({problem}). Record it again.")
