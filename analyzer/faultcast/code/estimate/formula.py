"""The defects to expect before any test has run, as a weighted sum of nine counts of the source."""

import math
from collections.abc import Iterable, Sequence

COEFFICIENTS = {
    "control": (0.003, 0.0405, 0.171, 0.43, 0.036, 0, 0, -0.00186, 0.003),
    "output": (0.002, 0, 0.78, 0, 0, 0, 0.0218, 0, 0.002),
    "computation": (0.002, 0.024, 0.412, 0, 0.416, 0.016, 0.082, -0.0026, 0.002),
    "setup": (0.003, 0.001, 0.592, 0, 0, 0, 0.0625, -0.0036, 0.003),
    "service": (2.09, 0.0374, 0.628, 0.102, 0, 0, 0, -0.0133, 2.09),
}


def by_nesting(levels: Iterable[int], deepest: int) -> float:
    """Something at level i weighs 4^(i−1)·(3Q/4 − 1), which is negative if the deepest level Q is 1."""
    return math.fsum(4.0 ** (level - 1) * (0.75 * deepest - 1) for level in levels)


def terms(counts: Sequence[float], program_type: str) -> list[float]:
    # Adding 0 turns −0 into 0.
    return [a * z + 0.0 for a, z in zip(COEFFICIENTS[program_type], counts, strict=True)]


def expected_defects(counts: Sequence[float], program_type: str) -> float:
    return max(0.0, math.fsum(terms(counts, program_type)))
