"""Choosing the lines that are most worth a function of their own."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import accumulate, islice
from typing import NamedTuple

from tree_sitter import Node

from faultcast.code.refactoring.body import Body
from faultcast.code.refactoring.cohesion import StatementBlock
from faultcast.code.refactoring.variables import Variables
from faultcast.code.results.plan import Extraction, Step
from faultcast.code.source.languages import knowledge_of
from faultcast.code.source.tables import SignatureSyntax

_FEWEST_LINES, _FEWEST_DECISIONS, _IDEAL_DECISIONS = 6, 3, 15
_MOST_INPUTS, _MOST_OUTPUTS = 6, 2
_MOST_STATEMENTS, _MOST_TRIES = 40, 60


class _Run(NamedTuple):
    promise: float
    """How good it is at best, before its names are counted."""
    block: StatementBlock
    start: int
    end: int
    decisions: int

    @property
    def first_line(self) -> int:
        return self.block.firsts[self.start]

    @property
    def last_line(self) -> int:
        return self.block.lasts[self.end - 1]


def extraction_step(body: Body, path: str, near: Collection[int]) -> Step | None:
    total = body.decisions_in(*body.node.byte_range)
    runs = sorted(_runs(body, total, near), key=lambda run: (-run.promise, run.first_line, run.last_line))
    if not runs:
        return None
    signature_of = _judge(body)
    best: tuple[float, _Run, SignatureSyntax] | None = None
    cohesive = (run for run in runs if run.block.belongs_together(run.start, run.end))
    for run in islice(cohesive, _MOST_TRIES):
        if best and best[0] >= run.promise:
            break
        signature = signature_of(run)
        if signature and (worth := run.promise * _neatness(run, signature)) > (best[0] if best else 0):
            best = worth, run, signature
    return _step(body, path, total, *best[1:]) if best else None


def _neatness(run: _Run, signature: SignatureSyntax) -> float:
    """1 for a function that takes and gives nothing, and 0 for one that is not to be offered."""
    if len(signature.inputs) > _MOST_INPUTS or len(signature.outputs) > _MOST_OUTPUTS:
        return 0
    filled = _filled_inputs(run, signature)
    if any(run.block.leaves_creation_behind(run.start, name) for name in filled):
        return 0
    results = len(signature.outputs) + (signature.exit == "result")
    return 0.9 ** len(signature.inputs) * 0.85**results * 0.7 ** len(filled)


def _judge(body: Body) -> Callable[[_Run], SignatureSyntax | None]:
    if (legality := knowledge_of(body.language, "legality")) is None:
        variables = Variables(body)
        return lambda run: variables.signature(run.block.statements[run.start : run.end])
    function = legality.find_function(body.source, body.first_line(body.node))
    return lambda run: function.signature(run.first_line, run.last_line) if function else None


def _runs(body: Body, total: int, near: Collection[int]) -> Iterator[_Run]:
    near_lines = sorted(near)
    for statements in body.blocks():
        before = [0, *accumulate(body.decisions_in(*each.byte_range) for each in statements)]
        if before[-1] < _FEWEST_DECISIONS:
            continue
        block = StatementBlock(body, statements)
        gaps = block.gaps
        for start in (at for at, each in enumerate(statements) if _starts_line(body, each)):
            for end in range(start + 1, min(len(statements), start + _MOST_STATEMENTS) + 1):
                moved, first, last = before[end] - before[start], block.firsts[start], block.lasts[end - 1]
                if before[end - 1] - before[start] > _IDEAL_DECISIONS and before[end] > before[end - 1]:
                    break  # It is large enough, and more would only make it worse.
                gain = min(moved, total - moved, _IDEAL_DECISIONS)
                if gain < _FEWEST_DECISIONS or not gaps[end] or body.code_lines(first, last) < _FEWEST_LINES:
                    continue
                promise = gain * min(1, _IDEAL_DECISIONS / moved) ** 0.5 * 0.99 ** (end - start)
                promise *= 1.15 ** ((gaps[start] > 1) + (gaps[end] > 1))
                promise *= 3 if bisect_left(near_lines, first) < bisect_right(near_lines, last) else 1
                yield _Run(promise, block, start, end, moved)


def _starts_line(body: Body, statement: Node) -> bool:
    start = statement.start_byte
    return not body.source[body.source.rfind(b"\n", 0, start) + 1 : start].strip()


def _step(body: Body, path: str, total: int, run: _Run, signature: SignatureSyntax) -> Step:
    check = signature.exit == "error" and body.table.checks_errors
    before, after, new = total + 1, total + 1 - run.decisions + check, run.decisions + 1
    gives = [
        *signature.outputs,
        *{"none": [], "result": ["the result"], "error": ["any error"]}[signature.exit],
    ]
    filled = _filled_inputs(run, signature)
    in_place = f"; it changes {_listed(filled)} in place" if filled else ""
    message = (
        f"Extract lines {run.first_line}-{run.last_line} into a function that takes "
        f"{_listed(signature.inputs)} and returns {_listed(gives)}{in_place}. "
        f"Complexity falls from {before} to {after}; the new function has {new}."
    )
    extraction = Extraction(signature.inputs, signature.outputs, before, after, new)
    return Step("extract", path, body.name, run.first_line, run.last_line, message, extraction=extraction)


def _filled_inputs(run: _Run, signature: SignatureSyntax) -> list[str]:
    filled = run.block.filled_in(run.start, run.end)
    return [name for name in signature.inputs if name in filled and name not in signature.outputs]


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names) or "nothing"
