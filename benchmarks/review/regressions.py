"""Finds real regressions, the newest first, and adds them to regressions.jsonl.

    regressions.py PROJECTS.toml NAME COUNT

A regression is a change that wrote most of the lines that a later fix rewrote. The fix's test and patch must
apply to the change, where the test must fail, and pass with the patch. `prove` has no part in the choice.
"""

import re
import subprocess
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from projects import Row, Studied, add_row, git, read_projects, read_rows

from faultcast.cache import Cache
from faultcast.code.history.mining.commits import Commit, MainLineStep
from faultcast.code.history.replay.reader import HistoryReader
from faultcast.code.history.views.blame import blamed_lines
from faultcast.code.project.files import Project
from faultcast.code.source.versions import Version
from faultcast.dates import to_seconds

SIZES = range(3, 201)
_LARGEST_FIX = 80
_HUNK = re.compile(r"^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@", re.MULTILINE)


class Patches(NamedTuple):
    """A later fix, as it applies to the change."""

    test: str
    fix: str
    test_files: list[str]
    test_names: list[str]
    path: str
    line: int
    """In the function where the fix changes the most lines."""


def steps_of(studied: Studied) -> list[MainLineStep]:
    with Project(studied.clone) as project:
        rules = project.selection.history_rules()
        return list(HistoryReader(project.repository, project.revision, rules, Cache.open()).steps())


def recent(studied: Studied, commit: Commit) -> bool:
    return commit.time >= to_seconds(studied.since.isoformat()) and commit.added in SIZES


def _blamed_pairs(studied: Studied) -> Iterator[tuple[Commit, Commit]]:
    steps, blamed = steps_of(studied), defaultdict(Counter)
    commits = {n: commit for step in steps for n, commit in enumerate(step.commits, step.first_number)}
    for line in blamed_lines(steps):
        if re.search(studied.product, line.path):
            blamed[line.fix][line.step] += 1
    pairs = [
        (step, fix)
        for fix, lines in blamed.items()
        for step, count in lines.items()
        if 2 * count > lines.total() and recent(studied, steps[step].commit)
        if commits[fix].lines <= _LARGEST_FIX
        and commits[fix].tests
        and commits[fix] not in steps[step].commits
    ]
    for step, fix in sorted(pairs, key=lambda pair: (-pair[0], pair[1])):
        yield steps[step].commit, commits[fix]


def patches_of(studied: Studied, root: Path, fix: str) -> Patches | None:
    """Leaves the checkout as it was."""
    files, product = studied.changed(fix, studied.tests), studied.changed(fix, studied.product)
    if not files or not product:
        return None
    try:
        for pattern in (studied.tests, studied.product):
            _apply(root, studied.patch(fix, pattern))
        test, mend = (git(root, "diff", "HEAD", "--", *paths) for paths in (files, product))
        names = {name.rpartition(".")[2] for path in files for name, _ in _touched(root, path, new=True)}
        lines = [(path, *place) for path in product for place in _touched(root, path, new=False)]
    except subprocess.CalledProcessError:
        return None
    finally:
        git(root, "reset", "-q", "--hard")
    if not lines:
        return None
    [(most, _)] = Counter(place[:2] for place in lines).most_common(1)
    path, _, line = next(place for place in lines if place[:2] == most)
    return Patches(test, mend, files, sorted(filter(str.isidentifier, names)), path, line)


def _apply(root: Path, patch: str) -> None:
    try:
        git(root, "apply", "--index", "-C1", given=patch)
    except subprocess.CalledProcessError:
        git(root, "apply", "--3way", given=patch)


def _touched(root: Path, path: str, *, new: bool) -> Iterator[tuple[str, int]]:
    """The function of each changed line, on one side of the diff."""
    content = (root / path).read_bytes() if new else git(root, "show", f"HEAD:{path}").encode("latin-1")
    version = Version.parsed(path, content)
    for hunk in _HUNK.findall(git(root, "diff", "-U0", "HEAD", "--", path)):
        start, count = hunk[2:] if new else hunk[:2]
        for line in range(int(start), int(start) + max(int(count or 1), 1)):
            if version and (function := version.function_at(line)):
                yield function.name, line


def _tried(studied: Studied, change: Commit, fix: Commit) -> Row | None:
    with studied.checkout(change.id) as root:
        patches = patches_of(studied, root, fix.id)
        if not patches or not studied.build(root):
            return None
        for patch, passes in ((patches.test, False), (patches.fix, True)):
            git(root, "apply", given=patch)
            if studied.passes(root, patches.test_files, patches.test_names) != passes:
                return None
        git(root, "reset", "-q", "--hard")
        git(root, "clean", "-qfd")
        tests = studied.related_tests(root, studied.changed(change.id, studied.product))
    row = {"project": studied.name, "change": change.id[:12], "lines": change.added, "fix": fix.id[:12]}
    return row | {"date": day_of(studied, change.id), "tests": tests} if tests else None


def day_of(studied: Studied, commit: str) -> str:
    return git(studied.clone, "log", "-1", "--format=%cs", commit).strip()


def main(settings: str, name: str, count: str) -> None:
    studied = read_projects(settings)[name]
    found = {row["change"] for row in read_rows("regressions.jsonl") if row["project"] == name}
    pairs = list(_blamed_pairs(studied))
    done = max((place + 1 for place, (change, _) in enumerate(pairs) if change.id[:12] in found), default=0)
    for change, fix in pairs[done:]:
        if len(found) >= int(count):
            return
        if change.id[:12] not in found and (row := _tried(studied, change, fix)):
            add_row("regressions.jsonl", row)
            found.add(row["change"])


if __name__ == "__main__":
    main(*sys.argv[1:])
