"""Saying why some lines are risky: the features that raised them most, in the words of those lines."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice, pairwise

import numpy as np

from faultcast.code.changes.annotations import without_annotations
from faultcast.code.changes.evidence import ChangeEvidence
from faultcast.code.changes.features import scored
from faultcast.code.changes.tokens import KINDS, Tokens, kind_of
from faultcast.code.history.replay.clock import DAY
from faultcast.code.source.units import Function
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

_DOING = {
    "condition": ("a condition", ("condition", "logic", "comparison")),
    "error_path": ("error handling", ("error_path",)),
    "arithmetic": ("arithmetic", ("arithmetic",)),
    "concurrency": ("locking, waiting or closing", ("concurrency",)),
    "text_handling": ("text handling", ("text_handling",)),
    "null": ("the handling of a missing value", ("null",)),
    "type_test": ("a test of a type", ("type_test",)),
}
_GENERAL = ("file_fixed", "changed_lately", "function_fixed", "new_function", "complex")
"""They hold for every line of a function or a file."""
_PLAIN = ("calls", "dense", "deep")
"""They tell a reader little, so they come after any other reason."""
_LEAST_PULL = 0.01
_DEEP_COLUMNS, _DENSE_TOKENS, _COMPLEX, _MOSTLY_NEW, _LONG_FUNCTION = 16, 20, 8, 0.5, 12
_LONGEST_QUOTE = 60


class Explainer:
    def __init__(self, evidence: ChangeEvidence, features: tuple[str, ...], contributions: Array) -> None:
        self._evidence, self._columns = evidence, evidence.columns
        self._pulls = contributions @ np.array(
            [[name in names for names in CAUSES.values()] for name in features]
        )
        self._replaced = [block.removed for block in evidence.blocks for _ in scored(block)]

    def of_spot(self, rows: range, odds: Array) -> list[str]:
        """The strongest reason that is particular to these lines, and the strongest that is not."""
        found: dict[bool, str] = {}
        for cause, phrase in self._phrases(rows, odds):
            found.setdefault(cause in _GENERAL, phrase)
            if len(found) == 2:
                break
        return [phrase for _, phrase in sorted(found.items())]

    def of_change(self, odds: Array) -> list[str]:
        found = self._phrases(range(len(odds)), odds)
        return list(islice((phrase for cause, phrase in found if cause not in _PLAIN), 2))

    def _phrases(self, rows: range, odds: Array) -> Iterator[tuple[str, str]]:
        own = odds[rows.start : rows.stop]
        weighted = self._pulls[rows.start : rows.stop] * own[:, None] / own.sum()
        causes = zip(CAUSES, weighted.sum(axis=0).tolist(), weighted.argmax(axis=0).tolist(), strict=True)
        for cause, pull, top in sorted(causes, key=lambda found: (found[0] in _PLAIN, -found[1])):
            word: Callable[[int], str | None] | None = getattr(self, f"_{cause}", None)
            if pull >= _LEAST_PULL and (phrase := word(rows[top]) if word else self._doing(cause, rows)):
                yield cause, phrase

    def _doing(self, cause: str, rows: range) -> str | None:
        what, kinds = _DOING[cause]
        wanted = [KINDS.index(kind) for kind in kinds]
        likely = rows.start + np.flatnonzero(
            sum(self._columns[kind][rows.start : rows.stop] for kind in kinds)
        )
        found = {row: [t for t in self._code(row) if kind_of(t) in wanted] for row in likely.tolist()}
        holding = [row for row, tokens in found.items() if tokens]
        if not holding:
            return None
        verb = "changes" if self._columns["block_removed"][holding].any() else "adds"
        text = self._evidence.lines[holding[0]].text.decode(errors="replace").strip().rstrip("{:; ")
        if len(holding) == 1 and len(text) <= _LONGEST_QUOTE and "`" not in text:
            return f"{verb} {what}: `{text}`"
        used = Counter(token for row in holding for token in found[row]).most_common(3)
        extent = f" on {len(holding):,} lines" if len(holding) > 1 else ""
        return f"{verb} {what}{extent} ({_quoted([token for token, _ in used])})"

    def _code(self, row: int) -> Tokens:
        line = self._evidence.lines[row]
        if line.novelty != "written":
            return []
        return without_annotations(line.tokens, self._evidence.files[line.path].language, line.in_signature)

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

    def _calls(self, row: int) -> str | None:
        tokens = [] if self._evidence.lines[row].in_signature else self._code(row)
        called = [name for name, mark in pairwise(tokens) if mark == "(" and KINDS[kind_of(name)] == "name"]
        if not called:
            return None
        before = {token for tokens in self._replaced[row] for token in tokens}
        if new := [name for name in dict.fromkeys(called) if name not in before]:
            return f"adds a call of {_quoted(new[:3])}"
        return f"changes a call of {_quoted(called[:1])}"

    def _dense(self, row: int) -> str | None:
        return "packs much into one line" if self._columns["tokens"][row] >= _DENSE_TOKENS else None

    def _deep(self, row: int) -> str | None:
        return "deeply indented" if self._columns["indent"][row] >= _DEEP_COLUMNS else None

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


def _quoted(tokens: list[str]) -> str:
    return ", ".join(f"`{token[:_LONGEST_QUOTE]}`" for token in tokens)


def _times(count: int) -> str:
    return {1: "once", 2: "twice"}.get(count, f"{count} times")


def _ago(seconds: int) -> str:
    days = max(seconds // DAY, 0)
    if days < 2:
        return "just before"
    return f"{days} days earlier" if days < 60 else f"{days // 30} months earlier"
