"""Names, such as `stats = self.crawler.stats`, that one side of a change has and the other spells out."""

import re
from collections.abc import Sequence

from faultcast.code.changes.annotations import is_path, without_annotations
from faultcast.code.changes.tokens import Tokens

_OWNERS = ("self", "this")
_MOST_NAMES = 50
_GAP = "\0"
"""Joins tokens, since a string may hold spaces."""


class Shorthands:
    def __init__(self, own: Sequence[Tokens], other: Sequence[Tokens], language: str) -> None:
        """Those that a file's `own` lines have, where the `other` side's lines do without."""
        self._meanings: dict[re.Pattern[str], str] = {}
        self._definitions: set[tuple[str, ...]] = set()
        others = _joined([token for tokens in other for token in (*tokens, ";")])
        found = [(tokens, sides) for tokens in own if (sides := _assigned_path(tokens, language))]
        for tokens, (name, value) in found[:_MOST_NAMES]:
            # `self.stats = crawler.stats`, in a constructor that also keeps `crawler`.
            kept = [name[:2] + value] if name[0] in _OWNERS else []
            meaning = next((path for path in (value, *kept) if _finder(path).search(others)), None)
            if meaning and not _finder(name).search(others):
                self._meanings[_finder(name)] = _joined(meaning)
                self._definitions.add(tuple(tokens))
        former = _fields(other)
        for key, field in _fields(own).items():
            if former.get(key, field) != field:
                self._meanings[_finder(field)] = _joined(former[key])

    def spell_out(self, tokens: Tokens) -> Tokens:
        """The line that defines one leaves nothing."""
        if not self._meanings:
            return tokens
        if tuple(tokens) in self._definitions:
            return []
        text = _joined(tokens)
        for finder, meaning in self._meanings.items():
            text = meaning.join(finder.split(text))
        return text.split(_GAP)[1:-1]


def _assigned_path(tokens: Tokens, language: str) -> tuple[Tokens, Tokens] | None:
    """The name and the value, where a variable or a field is set to a dotted path."""
    if "=" not in tokens or "(" in tokens:
        return None
    plain = [token for token in without_annotations(tokens, language, False) if token != ";"]
    plain = plain[plain[:1] in (["const"], ["let"], ["var"]) :]
    place = plain.index("=") if "=" in plain else 0
    name, value = plain[:place], plain[place + 1 :]
    is_own = len(name) == 1 or (len(name) == 3 and name[0] in _OWNERS)
    return (name, value) if is_own and len(value) > 2 and is_path(name) and is_path(value) else None


def _fields(lines: Sequence[Tokens]) -> dict[tuple[str, ...], Tokens]:
    """The fields that the lines set up, by all but the underscores around their names."""
    setting = (t for t in lines if len(t) > 4 and t[0] in _OWNERS and t[1] == "." and t[3] in ("=", ":"))
    return {(tokens[2].strip("_"), *tokens[3:]): tokens[:3] for tokens in setting}


def _joined(tokens: Tokens) -> str:
    return _GAP.join(["", *tokens, ""])


def _finder(path: Tokens) -> re.Pattern[str]:
    """Finds the path where it is no member of something else."""
    return re.compile(rf"(?<!\.){re.escape(_joined(path))}")
