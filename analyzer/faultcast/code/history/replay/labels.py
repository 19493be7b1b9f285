"""A step as the settings see it: who wrote each commit, on which line of work, and whether it is a fix."""

import contextlib
import os
import re
import zlib
from collections.abc import Iterable, Sequence

import msgspec
from msgspec.structs import replace

from faultcast.code.history.fixes.rule import SWEEPING_FILES, SWEEPING_LINES, FixRule
from faultcast.code.history.git.objects import Blobs, files_at
from faultcast.code.history.git.repository import Repository
from faultcast.code.history.mining.commits import MAIN_LINE, Commit, MainLineStep
from faultcast.code.history.mining.credit import Authors
from faultcast.code.history.mining.edits import CARRY, RESPACE, Script, pieces_of
from faultcast.code.history.mining.miner import Edits, Extent
from faultcast.code.source.roles import role_of

_IGNORE_FILE = ".git-blame-ignore-revs"
_LONGEST_FIX_BRANCH = 10
_MAIN_NAMES = frozenset(("main", "master", "trunk"))
_PULL_REQUEST = re.compile(r"\((?:#|GH-|gh-)(\d+)\)\s*$")
_SQUASHED_REQUEST = re.compile(r"^See merge request \S*!(\d+)", re.MULTILINE)
_MERGED_BRANCH = re.compile(r"Merge (remote-tracking )?branch '([^']+)'")


class HistoryRules(msgspec.Struct, frozen=True):
    fixes: FixRule = FixRule()
    every_role: bool = False
    """Follow tests and vendored code too. That changes nothing for product files."""


class Labeller:
    """It takes .mailmap and the commits to ignore from `tip`, never from a later day."""

    def __init__(self, repository: Repository, tip: str, rule: FixRule) -> None:
        self._repository, self._rule = repository, rule
        self.rule_files = files_at(repository, tip, [_IGNORE_FILE, ".mailmap"])
        self._ignored: frozenset[str] | None = None
        self._people: dict[tuple[str, str], tuple[str, str]] = {}

    def prepare(self, steps: Iterable[MainLineStep]) -> None:
        """Call it with the steps that are about to be labelled."""
        if self._ignored is None:
            self._ignored = self._read_ignored()
        signed = {(commit.name, commit.author) for step in steps for commit in step.commits}
        if ".mailmap" in self.rule_files and (unknown := sorted(signed - self._people.keys())):
            self._people.update(zip(unknown, self._map_people(unknown), strict=True))

    def label(self, step: MainLineStep, first: int, groups: Sequence[Edits]) -> MainLineStep:
        """A copy with labels and scripts. `groups` begins with the product's edits, which it uses up."""
        commits = [self._signed(commit, step) for commit in step.commits]
        labelled = MainLineStep(commits[-1], commits[:-1], step.merges, step.paths, first, [])
        for edits in groups:
            for number, (commit, extent) in enumerate(zip(commits, edits.extents, strict=True), first):
                # A commit that changes product code is judged by that alone.
                if extent.files and (edits is groups[0] or not groups[0].extents[number - first].files):
                    self._judge(commit, number, extent)
            if edits is groups[0] and step.merged and edits.extents[-1].files:
                self._share_merge_titles(labelled)
        for edits in groups:
            added = self._credit(labelled, edits.scripts)
            labelled.commit.added += added if edits is groups[0] else 0
            labelled.scripts += edits.scripts
        labelled.product_scripts = len(groups[0].scripts) if groups else 0
        return labelled

    def _signed(self, commit: Commit, step: MainLineStep) -> Commit:
        name, author = self._people.get((commit.name, commit.author)) or (commit.name, commit.author)
        line_of_work = _squashed_request(commit) or (
            _branch_identity(step.merges[commit.merge], commit.side) if commit.side else MAIN_LINE
        )
        return replace(commit, name=name, author=author.lower(), line_of_work=line_of_work)

    def _judge(self, commit: Commit, number: int, extent: Extent) -> None:
        commit.files = sum(added + removed > 0 for _, added, removed in extent.files)
        commit.lines = sum(added + removed for _, added, removed in extent.files)
        commit.purpose = self._rule.purpose(commit.id, commit.message, extent.others[:50], commit.lines)
        commit.tests = sum(role_of(path) == "test" for path in extent.others)
        if commit.purpose == "fix" and not self._sweeps(commit):
            commit.fix = number

    def _sweeps(self, commit: Commit) -> bool:
        return not self._rule.commits and (commit.files > SWEEPING_FILES or commit.lines > SWEEPING_LINES)

    def _share_merge_titles(self, step: MainLineStep) -> None:
        """A branch merged as a fix, none of whose commits says so, is one fix made of all of them."""
        branches: dict[int, dict[int, Commit]] = {}
        for number, commit in enumerate(step.merged, step.first_number):
            if commit.files:
                branches.setdefault(commit.merge, {})[number] = commit
        for place, members in branches.items():
            if len(members) > _LONGEST_FIX_BRANCH or any(commit.fix >= 0 for commit in members.values()):
                continue
            merge = step.merges[place]
            if (self._rule.purpose(merge.id, merge.message, []) if place else step.commit.purpose) != "fix":
                continue
            parts = [
                n for n, commit in members.items() if commit.purpose != "upkeep" and not self._sweeps(commit)
            ]
            for number in parts:
                members[number].purpose = "fix"
                members[number].fix = parts[0] if place else step.first_number + len(step.merged)
        # What the merge itself changed, such as a resolved conflict, is no second fix.
        if any(commit.fix not in (-1, step.commit.fix) for commit in step.merged):
            step.commit.fix = -1

    def _credit(self, step: MainLineStep, scripts: list[Script]) -> int:
        """Give the pieces their commits' final numbers, without the ignored ones. Counts the code written."""
        commits, ignored, written = step.commits, self._ignored or (), 0
        counted = [commit.id not in ignored and step.commit.id not in ignored for commit in commits]
        numbers: dict[Authors, Authors] = {(): ()}
        for script in scripts:
            for piece in pieces_of(script):
                if piece.kind == RESPACE and commits[piece.commits[0]].fix < 0:
                    piece.kind, piece.commits = CARRY, ()
                if (final := numbers.get(piece.commits)) is None:
                    final = tuple(step.first_number + n for n in piece.commits if counted[n])
                    numbers[piece.commits] = final
                piece.commits = final
                if final:
                    written += piece.code
        return written

    def _read_ignored(self) -> frozenset[str]:
        if _IGNORE_FILE in self.rule_files:
            with contextlib.suppress(OSError), Blobs(self._repository) as blobs:
                text = blobs.read(self.rule_files[_IGNORE_FILE]).replace(b"\0", b"").decode("ascii", "ignore")
                return frozenset(re.findall(r"^\s*([0-9a-f]{40,64})\b", text.lower(), re.MULTILINE))
        return frozenset()

    def _map_people(self, people: list[tuple[str, str]]) -> list[tuple[str, str]]:
        listing = self._repository.run(
            *("-c", f"mailmap.blob={self.rule_files['.mailmap']}", "-c", f"mailmap.file={os.devnull}"),
            *("check-mailmap", "--stdin"),
            feed="".join(f"{name} <{address}>\n" for name, address in people).encode(),
            # A work tree with no .mailmap of its own.
            variables={"GIT_WORK_TREE": os.path.dirname(os.path.abspath(__file__))},
        )
        rows = (row.partition("<") for row in listing.decode(errors="replace").split("\n")[:-1])
        return [(name.strip(), address.removesuffix(">")) for name, _, address in rows]


def _identity(name: str) -> int:
    return zlib.crc32(name.encode()) or 1


def _squashed_request(commit: Commit) -> int | None:
    found = _PULL_REQUEST.search(commit.title) or (
        "See merge request" in commit.message and _SQUASHED_REQUEST.search(commit.message)
    )
    return _identity(f"#{found[1]}") if found else None


def _branch_identity(merge: Commit, side: int) -> int:
    found = _MERGED_BRANCH.match(merge.message)
    if not found or side > 1:
        return _identity(f"{merge.id} {side}")
    name = found[2].partition("/")[2] if found[1] else found[2]
    # `git pull`, and bringing a feature branch up to date, merge the main line itself.
    return MAIN_LINE if name in _MAIN_NAMES else _squashed_request(merge) or _identity(name)
