"""Learning from the clean run of Python code which tests pass each mutant's place, and how often."""

import contextlib
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import msgspec


@dataclass
class MutantReach:
    passes: Counter[int] = field(default_factory=Counter)
    tests: defaultdict[int, set[str]] = field(default_factory=lambda: defaultdict(set))
    seconds: dict[str, float] = field(default_factory=dict)
    """What each test took."""


def with_counters(content: bytes, sites: Mapping[int, tuple[int, int]]) -> bytes:
    """Each site's expression first calls the counter, which gives None. No line moves."""
    insertions = [(end, 0, b"))") for _, end in sites.values()]
    for place, (start, _) in sites.items():
        insertions.append((start, 1, b'(__import__("_faultcast_counter").passed(%d) or (' % place))
    text = bytearray(content)
    for offset, _, inserted in sorted(insertions, reverse=True):
        text[offset:offset] = inserted
    return bytes(text)


def read_reach(folder: Path) -> MutantReach:
    reach = MutantReach()
    with contextlib.suppress(FileNotFoundError), open(folder / "passes.jsonl", "rb") as rows:
        for row in rows:
            with contextlib.suppress(msgspec.DecodeError):  # A process that was killed in mid-line.
                place, test, passes = msgspec.json.decode(row, type=tuple[int, str, int])
                reach.passes[place] += passes
                reach.tests[place].add(test)
    for file in folder.glob("seconds-*.json"):
        with contextlib.suppress(msgspec.DecodeError):
            reach.seconds |= msgspec.json.decode(file.read_bytes(), type=dict[str, float])
    return reach
