"""Which function before a change became which function after it, so that the two can be compared.

History does not hang on this: it travels with the lines. But lines alone cannot tell an edited function from
a new one written in its place, so functions are paired by their names and contents.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping

import msgspec

from faultcast.code.source.units import Function, SourceFile

Place = tuple[str, int]
"""A file's path, and a function's index there."""

_DISTINCTIVE_TOKENS = 40
"""Shorter bodies are equal by chance too often to outrank an equal name."""
_ALIKE_UNDER_ONE_NAME = 0.3
_ALIKE_UNDER_ANY_NAME = 0.6
_EXTRACTED_NAMES = 0.7
_EXTRACTED_TOKENS = 0.6
_PROBES = 6
_CANDIDATES_A_PROBE = 40


class Matching(msgspec.Struct, frozen=True):
    origins: dict[str, list[Place | None]]
    """Parallel to each file's functions; None for a new one."""
    extracted: set[Place]
    """Functions that were cut out of their origin, which may live on as well."""
    removed: list[Place]


class _Unit:
    def __init__(self, path: str, index: int, function: Function) -> None:
        self.place, self.home, self.function = (path, index), path, function
        self.tokens = function.metrics.halstead_length
        self.short_name = function.name.rpartition(".")[2]
        self.names = frozenset(function.names.split()) - {self.short_name}
        self.partner: _Unit | None = None


def match_functions(
    before: Mapping[str, SourceFile], after: Mapping[str, SourceFile], renames: Mapping[str, str]
) -> Matching:
    """Follows functions through edits, renames, moves between files, and splits. `renames` is of files."""
    old, new = _units(before), _units(after)
    for unit in new:
        unit.home = renames.get(unit.home, unit.home)

    def body(unit: _Unit) -> int | None:
        return unit.function.body_hash or None

    _pair_equal(old, new, lambda u: body(u) and (u.home, u.function.name, body(u)))
    _pair_equal(old, new, lambda u: body(u) and (u.function.name, body(u)))
    _pair_equal(old, new, lambda u: body(u) if u.tokens >= _DISTINCTIVE_TOKENS else None)
    for olds, news in _groups(old, new, lambda u: (u.home, u.function.name)):
        if len(olds) > 1 or len(news) > 1:  # Overloads and callbacks.
            _pair_alike(olds, news)
        _pair_in_order(_free(olds), _free(news))
    _pair_equal(old, new, body)
    _pair_alike(_free(old), _free(new))
    sources = _extractions(old, _free(new))

    origins: dict[str, list[Place | None]] = {path: [] for path in after}
    for unit in new:
        origin = unit.partner or sources.get(unit)
        origins[unit.place[0]].append(origin.place if origin else None)
    split = set(sources.values())
    removed = [unit.place for unit in _free(old) if unit not in split]
    return Matching(origins, {unit.place for unit in sources}, removed)


def _units(files: Mapping[str, SourceFile]) -> list[_Unit]:
    return [_Unit(path, *entry) for path, file in files.items() for entry in enumerate(file.functions)]


def _free(units: Iterable[_Unit]) -> list[_Unit]:
    return [unit for unit in units if unit.partner is None]


def _groups(
    old: list[_Unit], new: list[_Unit], key: Callable[[_Unit], Hashable]
) -> list[tuple[list[_Unit], list[_Unit]]]:
    """Unpaired functions with the same key, on both sides. A key of None joins nothing."""
    groups: defaultdict[Hashable, tuple[list[_Unit], list[_Unit]]] = defaultdict(lambda: ([], []))
    for side, units in enumerate((old, new)):
        for unit in _free(units):
            groups[key(unit)][side].append(unit)
    return [sides for name, sides in groups.items() if name is not None and all(sides)]


def _pair_equal(old: list[_Unit], new: list[_Unit], key: Callable[[_Unit], Hashable]) -> None:
    for olds, news in _groups(old, new, key):
        _pair_in_order(olds, news)


def _pair_in_order(olds: list[_Unit], news: list[_Unit]) -> None:
    for earlier, later in zip(olds, news, strict=False):
        earlier.partner, later.partner = later, earlier


class _Index:
    """Finds the functions that share a function's rarest names, so that no search compares all pairs."""

    def __init__(self, units: Iterable[_Unit]) -> None:
        self._users: defaultdict[str, list[_Unit]] = defaultdict(list)
        for unit in units:
            for name in (*unit.names, unit.short_name):
                self._users[name].append(unit)

    def near(self, unit: _Unit) -> list[_Unit]:
        known = [name for name in (*unit.names, unit.short_name) if name in self._users]
        probes = sorted(known, key=lambda name: (len(self._users[name]), name))[:_PROBES]
        return list(dict.fromkeys(u for name in probes for u in self._users[name][:_CANDIDATES_A_PROBE]))


def _likeness(one: _Unit, other: _Unit) -> float:
    names = len(one.names & other.names) / max(len(one.names | other.names), 1)
    size = min(one.tokens, other.tokens) / max(one.tokens, other.tokens, 1)
    # Renaming variables changes the names and leaves the keywords and operators as they were.
    if one.tokens >= _DISTINCTIVE_TOKENS and one.function.operators == other.function.operators:
        return max(names, _ALIKE_UNDER_ANY_NAME) if size == 1 else names
    return names * (0.5 + size / 2)


def _pair_alike(olds: list[_Unit], news: list[_Unit]) -> None:
    index = _Index(olds)
    pairs = []
    for later in news:
        for earlier in index.near(later):
            likeness = _likeness(earlier, later)
            same_name = earlier.short_name == later.short_name
            if likeness >= (_ALIKE_UNDER_ONE_NAME if same_name else _ALIKE_UNDER_ANY_NAME):
                pairs.append((likeness + same_name / 4 + (earlier.home == later.home) / 8, earlier, later))
    for _, earlier, later in sorted(pairs, key=lambda pair: -pair[0]):
        if earlier.partner is None and later.partner is None:
            earlier.partner, later.partner = later, earlier


def _extractions(old: list[_Unit], new: list[_Unit]) -> dict[_Unit, _Unit]:
    """New functions made of what another function lost. A copy is not one: its source lost nothing."""
    lost = {unit: unit.tokens - (unit.partner.tokens if unit.partner else 0) for unit in old}
    index = _Index(unit for unit in old if lost[unit] > 0)
    sources = {}
    for later in sorted(new, key=lambda unit: -unit.tokens):
        if later.tokens < _DISTINCTIVE_TOKENS:
            break
        needed = later.tokens * _EXTRACTED_TOKENS
        shares = {u: len(u.names & later.names) for u in index.near(later) if lost[u] >= needed}
        best = max(shares, key=shares.__getitem__, default=None)
        if best is not None and shares[best] >= max(3, _EXTRACTED_NAMES * len(later.names)):
            sources[later] = best
            lost[best] -= round(needed)
    return sources
