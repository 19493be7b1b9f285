"""Saying why some lines are risky: the features that raised them most, and that the diff does not show."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from faultcast.code.changes.evidence import ChangeEvidence
from faultcast.code.source.units import Function
from faultcast.dates import DAY
from faultcast_models.model import Array

CAUSES = {
    "fixed_here": ("line_fixed", "near_fixed"),
    "function_fixed": ("function_fixes",),
    "file_fixed": ("file_fixes", "file_fix_share", "file_level"),
    "changed_lately": ("line_changed", "near_changed", "function_changes", "file_changes", "file_changed"),
    "condition": ("condition", "logic", "comparison", "new_logic"),
    "error_path": ("error_path",),
    "arithmetic": ("arithmetic",),
    "concurrency": ("concurrency",),
    "text_handling": ("text_handling",),
    "null": ("null",),
    "type_test": ("type_test",),
    "calls": ("call", "member"),
    "dense": ("tokens", "new_tokens", "width"),
    "deep": ("indent",),
    "new_function": ("function_new_share", "function_loc"),
    "complex": ("function_cyclomatic", "function_cognitive", "function_nesting"),
}
"""The features behind each reason. Training lets none of them lower a risk, so every reason is true."""

_OF_THE_LINES = "fixed_here"
"""The other reasons hold for every line of a function or a file."""
_LEAST_CONTRIBUTION = 0.01
_COMPLEX, _MOSTLY_NEW, _LONG_FUNCTION = 8, 0.5, 12


class Explainer:
    def __init__(self, evidence: ChangeEvidence, features: tuple[str, ...], contributions: Array) -> None:
        self._evidence, self._columns = evidence, evidence.columns
        self._contributions = contributions @ np.array(
            [[name in names for names in CAUSES.values()] for name in features]
        )

    def of_spot(self, rows: range, odds: Array) -> list[str]:
        """The strongest reason that is particular to these lines, and the strongest that is not."""
        found: dict[bool, str] = {}
        for cause, phrase in self._phrases(rows, odds):
            found.setdefault(cause != _OF_THE_LINES, phrase)
            if len(found) == 2:
                break
        return [phrase for _, phrase in sorted(found.items())]

    def of_change(self, odds: Array) -> list[str]:
        found = self._phrases(range(len(odds)), odds)
        return list(islice((phrase for _, phrase in found), 2))

    def _phrases(self, rows: range, odds: Array) -> Iterator[tuple[str, str]]:
        """What the lines themselves do gets no words: a reader sees that in the diff."""
        wordings = {
            "fixed_here": self._fixed_here,
            "function_fixed": self._function_fixed,
            "file_fixed": self._file_fixed,
            "changed_lately": self._changed_lately,
            "new_function": self._new_function,
            "complex": self._complex,
        }
        own = odds[rows.start : rows.stop]
        weighted = self._contributions[rows.start : rows.stop] * own[:, None] / own.sum()
        causes = zip(CAUSES, weighted.sum(axis=0).tolist(), weighted.argmax(axis=0).tolist(), strict=True)
        for cause, share, top in sorted(causes, key=lambda found: -found[1]):
            if cause in wordings and share >= _LEAST_CONTRIBUTION and (phrase := wordings[cause](rows[top])):
                yield cause, phrase

    def _fixed_here(self, row: int) -> str | None:
        record = self._evidence.record
        own, near = (int(self._columns[name][row]) for name in ("line_fix", "near_fix"))
        if record is None or near < 0:
            return None
        fix = near if own < 0 else own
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

    def _new_function(self, row: int) -> str | None:
        function, is_new = self._function(row), self._columns["function_new_share"][row] >= _MOSTLY_NEW
        if function is None or not is_new or function.metrics.loc < _LONG_FUNCTION:
            return None
        return f"`{function.name}` is mostly new code, {function.metrics.loc:,} lines long"

    def _complex(self, row: int) -> str | None:
        function = self._function(row)
        if function is None or function.metrics.cyclomatic < _COMPLEX:
            return None
        return f"`{function.name}` has complexity {function.metrics.cyclomatic}"

    def _function(self, row: int) -> Function | None:
        return self._evidence.function_of(self._evidence.lines[row])


def _times(count: int) -> str:
    return {1: "once", 2: "twice"}.get(count, f"{count} times")


def _ago(seconds: int) -> str:
    days = max(seconds // DAY, 0)
    if days < 2:
        return "just before"
    return f"{days} days earlier" if days < 60 else f"{days // 30} months earlier"
