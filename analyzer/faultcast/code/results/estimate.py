"""The early estimate from code. Field names are the JSON keys."""

import msgspec

from faultcast.code.source.units import Skipped


class ModuleEstimate(msgspec.Struct, gc=False):
    path: str
    language: str
    loc: int
    deepest_loop: int
    """Q, by which this file's z1 and z9 are weighted."""
    counts: dict[str, float]
    expected_defects: float


class EstimateResult(msgspec.Struct, gc=False):
    schema: int
    program_type: str
    counts: dict[str, float]
    """z1 to z9, summed over the files."""
    coefficients: dict[str, float]
    terms: dict[str, float]
    """Each count times its coefficient."""
    expected_defects: float
    """The sum of the terms, or 0 if that is negative."""
    by_program_type: dict[str, float]
    halstead_defects: float | None
    """The baseline: Halstead's volume over 3,000. None if the counts were given by hand."""
    gamma: float
    reliability: float
    """The chance of a clean run."""
    unreliability: float
    run_seconds: float | None
    failure_rate: float | None
    """Per second. None without `run_seconds`."""
    modules: list[ModuleEstimate]
    """The most defects first."""
    skipped: list[Skipped]
    notices: list[str]
