"""Saying why some lines are risky: the features that raised them most, in the words of those lines."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from faultcast.code.changes.evidence import ChangeEvidence
from faultcast.code.changes.tokens import KINDS, is_name, kind_of
from faultcast.code.history.clock import DAY
from faultcast.code.source.units import Function
from faultcast_models.model import Array

CAUSES = {
    "fixed_here": ("line_fixed", "near_fixed"),
    "function_fixed": ("function_fixes",),
    "file_fixed": ("file_fixes", "file_fix_share", "file_level"),
    "changed_lately": ("line_changed", "near_changed", "function_changes", "file_changes", "file_changed"),
    "condition": ("condition", "logic", "comparison", "new_logic"),
    "error_path": ("error_path",),
    "arithmetic": ("arithmetic", "index"),
    "concurrency": ("concurrency",),
    "text_handling": ("text_handling",),
    "null": ("null",),
    "type_test": ("type_test",),
    "calls": ("call", "member"),
    "dense": ("tokens", "new_tokens", "width"),
    "deep": ("indent",),
    "complex": ("function_cyclomatic", "function_cognitive", "function_nesting"),
}
"""The features behind each reason. Training lets none of them lower a risk, so every reason is true."""

_DOING = {
    "condition": ("a condition", ("condition", "logic", "comparison")),
    "error_path": ("error handling", ("error_path",)),
    "arithmetic": ("arithmetic or an index", ("arithmetic", "index")),
    "concurrency": ("locking, waiting or closing", ("concurrency",)),
    "text_handling": ("text handling", ("text_handling",)),
    "null": ("the handling of a missing value", ("null",)),
    "type_test": ("a test of a type", ("type_test",)),
}
_LEAST_PULL = 0.02
_DEEP_COLUMNS, _DENSE_TOKENS, _COMPLEX = 16, 14, 8
_GENERAL = ("file_fixed", "changed_lately", "complex", "function_fixed")
"""They hold for every line of a function or a file."""


class Explainer:
    def __init__(self, evidence: ChangeEvidence, features: tuple[str, ...], pulls: Array) -> None:
        self._evidence, self._columns = evidence, evidence.columns
        self._pulls = pulls @ np.array([[name in names for names in CAUSES.values()] for name in features])

    def reasons(self, rows: range, odds: Array, most: int) -> list[str]:
        """The strongest first. If any is particular to these lines, one such is among them."""
        pulls = self._pulls[rows.start : rows.stop]
        weighted = pulls * odds[rows.start : rows.stop, None]
        means = (weighted.sum(axis=0) / odds[rows.start : rows.stop].sum()).tolist()
        found: list[str] = []
        for cause, phrase in self._phrases(rows, means, weighted.argmax(axis=0).tolist()):
            if cause not in _GENERAL or len(found) < most - 1:
                found.append(phrase)
            if len(found) == most:
                break
        return found

    def _phrases(self, rows: range, means: list[float], tops: list[int]) -> Iterator[tuple[str, str]]:
        for mean, cause, top in sorted(zip(means, CAUSES, tops, strict=True), reverse=True):
            if mean < _LEAST_PULL:
                return
            word: Callable[[int], str | None] | None = getattr(self, f"_{cause}", None)
            if phrase := word(rows[top]) if word else self._doing(cause, rows):
                yield cause, phrase

    def _doing(self, cause: str, rows: range) -> str | None:
        what, kinds = _DOING[cause]
        wanted = [KINDS.index(kind) for kind in kinds]
        tokens = (token for row in rows for token in self._evidence.lines[row].tokens)
        used = [token for token, _ in Counter(t for t in tokens if kind_of(t) in wanted).most_common(3)]
        verb = "changes" if self._columns["block_removed"][rows.start : rows.stop].any() else "adds"
        return f"{verb} {what} ({_quoted(used)})" if used else None

    def _fixed_here(self, row: int) -> str | None:
        record, own, near = (
            self._evidence.record,
            self._columns["line_fix"][row],
            self._columns["near_fix"][row],
        )
        if record is None or near < 0:
            return None
        fix = int(near if own < 0 else own)
        commit = record.history.describe(int(record.history.column("fix")[fix]))[0][:9]
        where = "next to lines" if own < 0 else "rewrites a line"
        return f"{where} fixed {_ago(record.now - int(record.arrivals[fix]))} ({commit})"

    def _function_fixed(self, row: int) -> str | None:
        function, count = self._function(row), int(self._columns["function_fix_count"][row])
        return f"`{function.name}` was fixed {_times(count)} in two years" if function and count else None

    def _file_fixed(self, row: int) -> str | None:
        count = int(self._columns["file_fix_count"][row])
        return f"in a file fixed {_times(count)} in two years" if count else None

    def _changed_lately(self, row: int) -> str | None:
        function, count = self._function(row), int(self._columns["function_change_count"][row])
        if function and count > 1:
            return f"`{function.name}` changed {_times(count)} in two years"
        count = int(self._columns["file_change_count"][row])
        return f"in a file that changed {_times(count)} in two years" if count > 2 else None

    def _calls(self, row: int) -> str | None:
        tokens = self._evidence.lines[row].tokens
        called = [name for name, mark in pairwise(tokens) if mark == "(" and is_name(name)]
        called = [
            name
            for name in dict.fromkeys(called)
            if KINDS[kind_of(name)] not in ("condition", "logic", "loop", "declaration")
        ]
        return (
            f"calls {_quoted(called[:3])}" if called and not self._evidence.lines[row].in_signature else None
        )

    def _dense(self, row: int) -> str | None:
        count = int(self._columns["tokens"][row])
        return f"a dense line of {count} tokens" if count >= _DENSE_TOKENS else None

    def _deep(self, row: int) -> str | None:
        return "deeply indented" if self._columns["indent"][row] >= _DEEP_COLUMNS else None

    def _complex(self, row: int) -> str | None:
        function = self._function(row)
        if function is None or function.metrics.cyclomatic < _COMPLEX:
            return None
        return f"`{function.name}` has complexity {function.metrics.cyclomatic}"

    def _function(self, row: int) -> Function | None:
        return self._evidence.function_of(self._evidence.lines[row])


def _quoted(tokens: list[str]) -> str:
    return ", ".join(f"`{token[:40]}`" for token in tokens)


def _times(count: int) -> str:
    return {1: "once", 2: "twice"}.get(count, f"{count} times")


def _ago(seconds: int) -> str:
    days = max(seconds // DAY, 0)
    return (
        "just before" if days < 2 else f"{days} days earlier" if days < 60 else f"{days // 30} months earlier"
    )
