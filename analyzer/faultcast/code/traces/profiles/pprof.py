"""pprof's protocol buffers, from Go, gperftools and continuous profilers.

Four small messages are needed, so they are read here rather than through a compiled schema.
"""

from collections import defaultdict
from collections.abc import Iterator

from faultcast.code.stacks.frames import Frame
from faultcast.code.traces.profiles.stacks import Stack
from faultcast.documents.model_error import ModelError

_SAMPLE_TYPE, _SAMPLE, _LOCATION, _FUNCTION, _STRING = 1, 2, 4, 5, 6
_VARINT, _BYTES, _FIXED_SIZES = 0, 2, {1: 8, 5: 4}
_RUNNING = ("samples", "sample", "cpu", "wall", "cycles", "cpu-clock", "task-clock")
"""The kinds of sample that show code running."""


class _Message:
    """Raises IndexError or ValueError where the bytes are no message."""

    def __init__(self, data: bytes) -> None:
        self._numbers: dict[int, list[int]] = defaultdict(list)
        self.parts: dict[int, list[bytes]] = defaultdict(list)
        at = 0
        while at < len(data):
            key, at = _varint(data, at)
            field, kind = key >> 3, key & 7
            if kind == _VARINT:
                value, at = _varint(data, at)
                self._numbers[field].append(value)
                continue
            size, at = _varint(data, at) if kind == _BYTES else (_FIXED_SIZES.get(kind, len(data)), at)
            if at + size > len(data):
                raise ValueError
            self.parts[field].append(data[at : at + size])
            at += size

    def number(self, field: int) -> int:
        return (self._numbers[field] or [0])[-1]

    def numbers(self, field: int) -> list[int]:
        """A repeated field may be packed or not."""
        return [*self._numbers[field], *(value for part in self.parts[field] for value in _varints(part))]

    def messages(self, field: int) -> Iterator["_Message"]:
        return map(_Message, self.parts[field])


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for shift in range(0, 70, 7):
        value |= (data[at] & 0x7F) << shift
        at += 1
        if data[at - 1] < 0x80:
            return value, at
    raise ValueError


def _varints(data: bytes) -> Iterator[int]:
    at = 0
    while at < len(data):
        value, at = _varint(data, at)
        yield value


def looks_like_pprof(content: bytes) -> bool:
    """By the bytes 1 to 8, which tag its first fields and which text in no encoding starts with."""
    start = content[:64]
    return not start.startswith((b"\xff\xfe", b"\xfe\xff")) and any(0 < byte <= 8 for byte in start)


def read_pprof(content: bytes) -> dict[Stack, float]:
    try:
        return _samples(_Message(content))
    except (LookupError, ValueError):
        raise ModelError("the profile is damaged or cut short. Record it again.") from None


def _samples(profile: _Message) -> dict[Stack, float]:
    strings = [part.decode(errors="replace") for part in profile.parts[_STRING]]
    kinds = [strings[kind.number(1)] for kind in profile.messages(_SAMPLE_TYPE)]
    column = next((column for column, kind in enumerate(kinds) if kind in _RUNNING), None)
    if column is None:
        raise ModelError(f"this profile counts {', '.join(kinds) or 'nothing'}. Give a profile of CPU time.")
    functions = {
        function.number(1): (strings[function.number(2)], strings[function.number(4)])
        for function in profile.messages(_FUNCTION)
    }
    if not functions:
        raise ModelError("the profile names no function. Add them with `pprof -proto PROGRAM PROFILE`.")
    # A location lists the functions that were inlined there, and a sample its locations, innermost first.
    locations = {
        location.number(1): [
            Frame(*functions[line.number(1)], line.number(2)) for line in location.messages(4)
        ]
        for location in profile.messages(_LOCATION)
    }
    samples: dict[Stack, float] = defaultdict(float)
    for sample in profile.messages(_SAMPLE):
        if (count := sample.numbers(2)[column]) >= 2**63:
            raise ModelError("this is the difference of two profiles. Give one of them.")
        stack = [frame for location in sample.numbers(1) for frame in locations[location]]
        samples[tuple(reversed(stack))] += count
    return samples
