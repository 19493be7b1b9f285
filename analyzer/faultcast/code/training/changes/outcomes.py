"""What became of past changes: which fixes blame them, and for which lines."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from faultcast.code.changes.record import YEAR
from faultcast.code.history.fixes.wording import named_causes
from faultcast.code.history.mining.commits import Commit, MainLineStep
from faultcast.code.history.views.blame import blamed_lines

_SHORTEST_ID = 7


@dataclass
class ChangeOutcome:
    """Of one step."""

    commit: Commit
    paths: list[str]
    fixes: dict[str, Commit] = field(default_factory=dict)
    """By id, those that came within a year."""
    lines: set[tuple[str, int]] = field(default_factory=set)
    """The paths and line numbers that they rewrote."""


def read_outcomes(steps: Iterable[MainLineStep]) -> list[ChangeOutcome]:
    """For labelled steps in a row. A fix that names its cause blames that change and no other."""
    ledger = _Ledger()
    for blamed in blamed_lines(ledger.noting(steps)):
        named = ledger.named.get(blamed.fix)
        if (not named or blamed.step in named) and ledger.charge(blamed.step, blamed.fix):
            ledger.outcomes[blamed.step].lines.add((blamed.path, blamed.line))
    return ledger.outcomes


class _Ledger:
    def __init__(self) -> None:
        self.outcomes: list[ChangeOutcome] = []
        self.named: dict[int, set[int]] = {}
        """By fix, the steps that it names."""
        self._fixes: dict[int, tuple[Commit, int]] = {}
        self._steps: dict[str, tuple[str, int]] = {}

    def noting(self, steps: Iterable[MainLineStep]) -> Iterator[MainLineStep]:
        for place, step in enumerate(steps):
            self.outcomes.append(ChangeOutcome(step.commit, step.paths or []))
            commits = step.commits
            for commit in commits:
                if commit.fix >= 0:
                    self._fixes[commit.fix] = commits[commit.fix - step.first_number], place
                    self._note_named(commit)
            self._steps |= {commit.id[:_SHORTEST_ID]: (commit.id, place) for commit in commits}
            yield step

    def _note_named(self, fix: Commit) -> None:
        for name in named_causes(fix.message):
            commit_id, step = self._steps.get(name[:_SHORTEST_ID], ("", -1))
            if commit_id.startswith(name):
                self.named.setdefault(fix.fix, set()).add(step)
                self.charge(step, fix.fix)

    def charge(self, step: int, fix: int) -> bool:
        commit, place = self._fixes[fix]
        in_time = step < place and self.outcomes[place].commit.time - self.outcomes[step].commit.time <= YEAR
        if in_time:
            self.outcomes[step].fixes[commit.id] = commit
        return in_time
