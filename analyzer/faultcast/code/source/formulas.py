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
    return Metrics(
        loc=loc,
        cyclomatic=cyclomatic,
        flow_branches=flow_branches,
        halstead_length=length,
        halstead_volume=floor(volume * 1e3 + 0.5) / 1e3,
        halstead_effort=floor(effort * 1e3 + 0.5) / 1e3,
        halstead_intelligence=floor(volume / difficulty * 1e3 + 0.5) / 1e3 if difficulty else 0.0,
        halstead_difficulty=floor(difficulty * 1e3 + 0.5) / 1e3,
        halstead_vocabulary=vocabulary,
        halstead_time=floor(effort / _DISCRIMINATIONS_PER_SECOND * 1e3 + 0.5) / 1e3,
        halstead_bugs=floor(volume / _VOLUME_PER_BUG * 1e5 + 0.5) / 1e5,
        distinct_operators=distinct_operators,
        distinct_operands=distinct_operands,
        total_operators=total_operators,
        total_operands=total_operands,
        nesting=nesting,
        cognitive=cognitive,
        maintainability=floor(index * 1e3 + 0.5) / 1e3 if index > 0 else 0.0,
        comment_lines=comment_lines,
        parameters=parameters,
    )
