"""Choosing the lines that are most worth a function of their own."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from tree_sitter import Node

from faultcast.code.refactoring.body import Body
from faultcast.code.refactoring.variables import Variables
from faultcast.code.results.plan import Extraction, Step
from faultcast.code.source.languages import knowledge_of
from faultcast.code.source.tables import Signature

_FEWEST_LINES, _FEWEST_DECISIONS, _IDEAL_DECISIONS = 6, 3, 15
_MOST_INPUTS, _MOST_OUTPUTS = 6, 2
_MOST_STATEMENTS, _MOST_TRIES = 40, 150


class _Run(NamedTuple):
    promise: float
    """How good it is at best, before its names are counted."""
    statements: Sequence[Node]
    first_line: int
    last_line: int
    decisions: int


def extraction_step(body: Body, path: str, near: Collection[int]) -> Step | None:
    total = body.flow(*body.node.byte_range).decisions
    runs = sorted(_runs(body, total, near), key=lambda run: (-run.promise, run.first_line, run.last_line))
    if not runs:
        return None
    signature_of = _judge(body)
    best: tuple[float, _Run, Signature] | None = None
    for run in runs[:_MOST_TRIES]:
        if best and best[0] >= run.promise:
            break
        signature = signature_of(run)
        if signature and len(signature.inputs) <= _MOST_INPUTS and len(signature.outputs) <= _MOST_OUTPUTS:
            worth = run.promise * 0.9 ** len(signature.inputs) * 0.85 ** len(signature.outputs)
            worth *= 0.85 if signature.exit == "result" else 1
            best = (worth, run, signature) if best is None or worth > best[0] else best
    return _step(body, path, total, *best[1:]) if best else None


def _judge(body: Body) -> Callable[[_Run], Signature | None]:
    if (legality := knowledge_of(body.language, "legality")) is None:
        variables = Variables(body)
        return lambda run: variables.signature(run.statements)
    function = legality.find_function(body.source, body.first_line(body.node))
    return lambda run: function.signature(run.first_line, run.last_line) if function else None


def _runs(body: Body, total: int, near: Collection[int]) -> Iterator[_Run]:
    for block in body.blocks():
        firsts, lasts = [body.first_line(each) for each in block], [body.last_line(each) for each in block]
        before = [0, *accumulate(body.flow(*each.byte_range).decisions for each in block)]
        # Between statements: 0 on one line, 1 on the next, more after a blank line or a comment.
        gaps = [2, *(first - last for first, last in zip(firsts[1:], lasts, strict=False)), 2]
        for start in (at for at, each in enumerate(block) if _starts_line(body, each)):
            for end in range(start + 1, min(len(block), start + _MOST_STATEMENTS) + 1):
                moved, first, last = before[end] - before[start], firsts[start], lasts[end - 1]
                gain = min(moved, total - moved, _IDEAL_DECISIONS)
                if gain < _FEWEST_DECISIONS or not gaps[end] or body.code_lines(first, last) < _FEWEST_LINES:
                    continue
                promise = gain * min(1, _IDEAL_DECISIONS / moved) ** 0.5 * 0.99 ** (end - start)
                promise *= 1.15 ** ((gaps[start] > 1) + (gaps[end] > 1))
                promise *= 3 if any(first <= line <= last for line in near) else 1
                yield _Run(promise, block[start:end], first, last, moved)


def _starts_line(body: Body, statement: Node) -> bool:
    start = statement.start_byte
    return not body.source[body.source.rfind(b"\n", 0, start) + 1 : start].strip()


def _step(body: Body, path: str, total: int, run: _Run, signature: Signature) -> Step:
    check = signature.exit == "error" and body.table.checks_errors
    before, after, new = total + 1, total + 1 - run.decisions + check, run.decisions + 1
    gives = [
        *signature.outputs,
        *{"none": [], "result": ["the result"], "error": ["any error"]}[signature.exit],
    ]
    message = (
        f"Extract lines {run.first_line}-{run.last_line} into a function that takes "
        f"{_listed(signature.inputs)} and returns {_listed(gives)}. "
        f"Complexity falls from {before} to {after}; the new function has {new}."
    )
    extraction = Extraction(signature.inputs, signature.outputs, before, after, new)
    return Step("extract", path, body.name, run.first_line, run.last_line, message, extraction=extraction)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names) or "nothing"
