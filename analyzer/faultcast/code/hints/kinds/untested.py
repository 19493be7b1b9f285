"""Changed lines that no test runs. They are found along with the totals of coverage."""

from faultcast.code.hints.kind import Kind

KIND = Kind(
    "Untested lines",
    "No test runs these changed lines.",
    "Add a test that runs them.",
    lambda change: change.coverage[1],
    level="note",
)
