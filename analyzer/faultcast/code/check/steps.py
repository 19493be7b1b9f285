"""What to do about a function that breaks a rule."""

import contextlib

from faultcast.code.check.findings import Cited
from faultcast.code.check.sides import Sides
from faultcast.code.source.batch import Source

_MOST_FUNCTIONS = 10
"""Each takes a parse of its own, and no report shows more at once."""


def add_steps(sides: Sides, cited: list[Cited]) -> None:
    """A function that breaks several rules gets its steps with the first."""
    first = {entry.pair.place: entry for entry in reversed(cited) if entry.finding.is_open}
    for pair, finding in sorted(first.values(), key=lambda entry: -entry.pair.function.risk)[
        :_MOST_FUNCTIONS
    ]:
        from faultcast.code.refactoring.steps import steps_for

        function, source = pair.function, sides.new[finding.path]
        near = set(sides.added_lines.get(finding.path, ()))
        if isinstance(source, Source):
            with contextlib.suppress(OSError):
                finding.steps = steps_for(
                    finding.path, source.load(), function.name, function.start_line, near
                )
