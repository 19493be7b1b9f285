"""What is known of the lines of one file."""

from collections.abc import Iterable
from dataclasses import dataclass, field

OUTSIDE_TESTS = ""
"""Stands among a line's tests when it also ran before or between them, as on import."""

Run = tuple[int, int]
"""A first and a last line."""


@dataclass(slots=True)
class FileCoverage:
    hits: dict[int, int] = field(default_factory=dict)
    """How often each measured line ran. A line that is absent is not measured, which is not untested."""
    branches: dict[int, tuple[int, int]] = field(default_factory=dict)
    """How many of a line's branches were taken, and how many it has."""
    outcomes: dict[int, dict[str, bool]] = field(default_factory=dict)
    """Whether each of those branches was taken, where the report names them."""
    calls: dict[int, int] = field(default_factory=dict)
    """How often the function at a line was entered, where the report says."""
    tests: dict[int, set[str]] = field(default_factory=dict)
    counted: bool = False
    """False if the tool only tells whether a line ran, so that no count is above 1."""

    def note_line(self, line: int, hits: int) -> None:
        """A line with several statements ran as often as the busiest of them."""
        if line > 0 and hits >= self.hits.get(line, 0):
            self.hits[line] = hits

    def note_branches(self, line: int, taken: int, total: int) -> None:
        if taken or total:
            before = self.branches.get(line, (0, 0))
            self.branches[line] = before[0] + taken, before[1] + total

    def note_outcome(self, line: int, branch: str, taken: bool) -> None:
        outcomes = self.outcomes.setdefault(line, {})
        was_taken = outcomes.get(branch)
        self.note_branches(line, taken and not was_taken, was_taken is None)
        outcomes[branch] = taken or bool(was_taken)

    def add(self, other: "FileCoverage") -> None:
        """Take in another run of the file. Where they name branches differently, the better run counts."""
        self.counted = self.counted or other.counted
        for own, theirs in ((self.hits, other.hits), (self.calls, other.calls)):
            for line, count in theirs.items():
                own[line] = own.get(line, 0) + count if self.counted else max(own.get(line, 0), count)
        for line, branches in other.branches.items():
            outcomes = other.outcomes.get(line, {})
            if outcomes and outcomes.keys() == self.outcomes.get(line, {}).keys():
                for branch, taken in outcomes.items():
                    self.note_outcome(line, branch, taken)
            elif line not in self.branches or branches > self.branches[line]:
                self.branches[line], self.outcomes[line] = branches, dict(outcomes)
        for line, names in other.tests.items():
            self.tests[line] = self.tests.get(line, set()) | names

    def tests_of(self, lines: Iterable[int]) -> set[str]:
        return {name for line in lines for name in self.tests.get(line, ())} - {OUTSIDE_TESTS}

    def untested_runs(self, lines: Iterable[int]) -> list[Run]:
        """Among `lines`, the unbroken runs that no test executes. Lines that are not measured break none."""
        runs: list[Run] = []
        previous, is_open = 0, False
        for line in sorted(lines):
            hits = self.hits.get(line)
            is_open = is_open and line == previous + 1 and not hits
            if hits == 0:
                runs.append((runs.pop()[0] if is_open else line, line))
                is_open = True
            previous = line
        return runs
