"""One pass over git: each step of the main line as an edit script, with its commits described."""

import zlib
from collections.abc import Container, Iterator, Sequence
from itertools import accumulate

import msgspec

from faultcast.code.history.commits import Commit, Step
from faultcast.code.history.credit import BranchCredit, Credit
from faultcast.code.history.edits import Script, build_script
from faultcast.code.history.fixes import SWEEPING_FILES, SWEEPING_LINES, FixRule, Purpose, headline
from faultcast.code.history.git import Repository
from faultcast.code.history.ledger import PURPOSES, Ledger
from faultcast.code.history.patches import Diff, Followed, read_diffs
from faultcast.code.history.trails import replay
from faultcast.code.source.roles import role_of

_LONGEST_FIX_BRANCH = 10


class HistoryRules(msgspec.Struct, frozen=True):
    fixes: FixRule = FixRule()
    every_role: bool = False
    """Follow tests and vendored code too."""


class Record(msgspec.Struct, gc=False):
    """A commit, as the ledger keeps it."""

    commit: Commit
    purpose: Purpose = "other"
    fix: int = -1
    files: int = 0
    lines: int = 0
    tests: int = 0

    def row(self) -> tuple[int, ...]:
        commit = self.commit
        author, purpose = zlib.crc32(commit.author.encode()), PURPOSES.index(self.purpose)
        return (
            commit.time,
            author,
            commit.line_of_work,
            purpose,
            self.fix,
            self.files,
            self.lines,
            self.tests,
        )

    def enter(self, ledger: Ledger) -> None:
        ledger.add_commit(self.commit.id, headline(self.commit.message), self.row())


class Change(msgspec.Struct, gc=False):
    step: Step
    first_number: int
    records: list[Record]
    """The merged commits, then the step's own; numbered from `first_number`."""
    script: Script

    def enter(self, ledger: Ledger) -> None:
        for record in self.records:
            record.enter(ledger)
        replay(self.script, ledger)
        ledger.tip = self.step.commit.id
        ledger.steps += 1


def read_changes(
    repository: Repository,
    steps: Sequence[Step],
    rules: HistoryRules,
    ignored: Container[str],
    numbers: Sequence[int] | None = None,
) -> Iterator[Change]:
    """`ignored` holds the commits whose changes count for nothing.

    `numbers` gives each step's first commit number, unless the steps are the history from its start.
    """
    pairs = [commit.with_parent for step in steps for commit in (*_needing_own_diff(step), step.commit)]
    diffs = read_diffs(repository, pairs, Followed(rules.every_role))
    for step, first in zip(steps, numbers or first_numbers(steps, 0), strict=True):
        yield _change(step, first, diffs, rules.fixes, ignored)
    next(diffs, None)  # Lets git's exit status through.


def first_numbers(steps: Sequence[Step], first: int) -> list[int]:
    return list(accumulate((len(step.merged) + 1 for step in steps), initial=first))[:-1]


def _needing_own_diff(step: Step) -> list[Commit]:
    """The diff of a one-commit branch is the merge's."""
    return step.merged if len(step.merged) > 1 else []


def _change(step: Step, first: int, diffs: Iterator[Diff], rule: FixRule, ignored: Container[str]) -> Change:
    own_number = first + len(step.merged)
    records: list[Record] = []
    branch = BranchCredit(own_number)
    for commit in _needing_own_diff(step):
        diff = next(diffs)
        number = first + len(records)
        records.append(_record(commit, number, diff, rule))
        branch.learn(number, diff.patches, commit.id in ignored)
    diff = next(diffs)
    if len(step.merged) == 1:
        records.append(_record(step.merged[0], first, diff, rule))
    records.append(_record(step.commit, own_number, diff, rule))
    if step.merged and diff.patches:
        _share_merge_titles(records, first, rule)
    credit: Credit = branch if len(step.merged) > 1 else Credit((first,))
    if step.commit.id in ignored or (len(step.merged) == 1 and step.merged[0].id in ignored):
        credit = Credit(())
    spacing_counts = len(step.merged) < 2 and records[0].fix >= 0
    return Change(step, first, records, build_script(diff.patches, credit, spacing_counts=spacing_counts))


def _record(commit: Commit, number: int, diff: Diff, rule: FixRule) -> Record:
    if not diff.patches:
        return Record(commit, "upkeep")
    record = Record(
        commit,
        rule.purpose(commit.id, commit.message, diff.other_paths[:50]),
        files=sum(bool(patch.hunks) for patch in diff.patches),
        lines=sum(len(hunk.removed) + len(hunk.added) for patch in diff.patches for hunk in patch.hunks),
        tests=sum(role_of(path) == "test" for path in diff.other_paths),
    )
    if record.purpose == "fix" and not _sweeps(record, rule):
        record.fix = number
    return record


def _sweeps(record: Record, rule: FixRule) -> bool:
    return not rule.commits and (record.files > SWEEPING_FILES or record.lines > SWEEPING_LINES)


def _share_merge_titles(records: list[Record], first: int, rule: FixRule) -> None:
    """A branch merged as a fix, none of whose commits says so, is one fix made of all of them."""
    branches: dict[str, list[tuple[int, Record]]] = {}
    for number, record in enumerate(records[:-1], first):
        if record.commit.merge and record.files:
            branches.setdefault(record.commit.merge.id, []).append((number, record))
    for members in branches.values():
        merge = members[0][1].commit.merge
        if not merge or len(members) > _LONGEST_FIX_BRANCH or any(record.fix >= 0 for _, record in members):
            continue
        own = merge.id == records[-1].commit.id
        if (records[-1].purpose if own else rule.purpose(merge.id, merge.message, [])) != "fix":
            continue
        parts = [
            (n, record) for n, record in members if record.purpose != "upkeep" and not _sweeps(record, rule)
        ]
        for _, record in parts:
            record.purpose, record.fix = "fix", first + len(records) - 1 if own else parts[0][0]
    # What the merge itself changed, such as a resolved conflict, is no second fix.
    if any(record.fix not in (-1, records[-1].fix) for record in records[:-1]):
        records[-1].fix = -1
