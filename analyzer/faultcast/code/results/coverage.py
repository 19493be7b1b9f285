"""Where risk and missing tests meet. Field names are the JSON keys."""

import msgspec


class FunctionCoverage(msgspec.Struct, gc=False):
    """A function with lines that no test runs."""

    path: str
    name: str
    start_line: int
    lines: int
    """Its own lines that a report measures, without those of nested functions."""
    covered: int
    untested_fixes: float
    """Its risk, times the share of its lines that no test runs."""
    untested: list[tuple[int, int]]
    """The first and last line of each untested run."""
    branches: int = 0
    branches_taken: int = 0


class ModuleCoverage(msgspec.Struct, gc=False):
    path: str
    lines: int
    covered: int
    untested_fixes: float


class ScanCoverage(msgspec.Struct, gc=False):
    """How the expected fixes, the sum of the functions' risks, fall on tested and untested code."""

    reports: list[str]
    untested_share: float | None
    """The share of expected fixes in lines that no test runs. None if nothing is measured."""
    not_measured_share: float
    """The share in functions that no report speaks of. The rest lies in lines that a test runs."""
    lines: int
    covered: int
    functions: list[FunctionCoverage]
    """Most `untested_fixes` first, like `modules`."""
    modules: list[ModuleCoverage]
    """Every measured file."""
    not_measured: list[str]
    stale: list[str]
    """Those of `not_measured` that a report describes in another version."""
