"""The early estimate: from source, or from nine counts, to the defects to expect.

A module counts once in a file, and nested input and output calls count once. `+=` and `++` count as both an
operator and an assignment. Operators inside macros are not counted. The total applies the formula to the
summed counts; each file's figure is also held at 0 or more, so the files can add up to more.
"""

from faultcast.code.estimate.solve import PROGRAM_TYPES, estimate, estimate_from_counts

__all__ = ["PROGRAM_TYPES", "estimate", "estimate_from_counts"]
