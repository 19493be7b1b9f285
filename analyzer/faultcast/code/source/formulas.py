"""From counts to Halstead's measures and the maintainability index."""

from math import floor, log, log2

from faultcast.code.source.units import Metrics

_DISCRIMINATIONS_PER_SECOND = 18
_VOLUME_PER_BUG = 3000


Tokens = tuple[int, int, int, int]
"""Distinct operators, distinct operands, all operators and all operands."""


def derive_metrics(
    tokens: Tokens,
    *,
    loc: int,
    cyclomatic: int,
    flow_branches: int,
    nesting: int = 0,
    cognitive: int = 0,
    comment_lines: int = 0,
    parameters: int = 0,
) -> Metrics:
    distinct_operators, distinct_operands, total_operators, total_operands = tokens
    length = total_operators + total_operands
    vocabulary = distinct_operators + distinct_operands
    volume = length * log2(vocabulary) if vocabulary else 0.0
    difficulty = distinct_operators / 2 * total_operands / distinct_operands if distinct_operands else 0.0
    effort = difficulty * volume
    # Oman and Hagemeister's three-term index, scaled to lie between 0 and 100.
    index = (171 - 5.2 * log(volume or 1) - 0.23 * cyclomatic - 16.2 * log(loc or 1)) / 1.71
    # Rounded so that every platform prints the same, and by hand because `round(x, 3)` is slow.
    # In the order of the fields, since passing them by name would double the time.
    return Metrics(
        loc,
        cyclomatic,
        flow_branches,
        length,
        floor(volume * 1e3 + 0.5) / 1e3,
        floor(effort * 1e3 + 0.5) / 1e3,
        floor(volume / difficulty * 1e3 + 0.5) / 1e3 if difficulty else 0.0,
        floor(difficulty * 1e3 + 0.5) / 1e3,
        vocabulary,
        floor(effort / _DISCRIMINATIONS_PER_SECOND * 1e3 + 0.5) / 1e3,
        floor(volume / _VOLUME_PER_BUG * 1e5 + 0.5) / 1e5,
        distinct_operators,
        distinct_operands,
        total_operators,
        total_operands,
        nesting,
        cognitive,
        floor(index * 1e3 + 0.5) / 1e3 if index > 0 else 0.0,
        comment_lines,
        parameters,
    )
