"""The early estimate: from source, or from nine counts, to the defects to expect."""

from faultcast.code.estimate.solve import PROGRAM_TYPES, estimate, estimate_from_counts

__all__ = ["PROGRAM_TYPES", "estimate", "estimate_from_counts"]
