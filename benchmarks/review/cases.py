"""Chooses what is reviewed, and adds to cases.jsonl. A case's id does not tell its group.

cases.py PROJECTS.toml NAME...
"""

import functools
import hashlib
import itertools
import random
import re
import sys
from collections.abc import Iterator

from projects import Row, Studied, add_row, git, read_projects, read_rows
from regressions import day_of, recent, steps_of

import faultcast
from faultcast.code.history.views.blame import blamed_lines

BLAMED, OTHERS = 10, 5
"""From each project."""
_HALF_YEAR, _LIKE_LENGTH = 183 * 86_400, 0.15


def _blamed(studied: Studied) -> Iterator[Row]:
    own = [row for row in read_rows("regressions.jsonl") if row["project"] == studied.name]
    for number, row in enumerate(own[:BLAMED]):
        case = {"commit": row["change"], **{key: row[key] for key in ("date", "lines", "fix", "tests")}}
        yield {"group": "blamed"} | case
        if number % 2 == 0:
            yield {"group": "bare"} | case


def _unblamed(studied: Studied) -> Iterator[Row]:
    """The newest that have had half a year to be blamed, and write ten lines or more."""
    steps = steps_of(studied)
    blamed = {line.step for line in blamed_lines(steps)}
    for number, step in reversed(list(enumerate(steps))):
        commit = step.commit
        if number in blamed or commit.time > steps[-1].commit.time - _HALF_YEAR or commit.added < 10:
            continue
        if recent(studied, commit) and (paths := studied.changed(commit.id, studied.product)):
            case = {"commit": commit.id[:12], "date": day_of(studied, commit.id), "lines": commit.added}
            with studied.checkout(commit.id) as root:
                tests = studied.related_tests(root, paths) if studied.build(root) else []
            if tests:
                yield {"group": "unblamed"} | case | {"tests": tests}


def _functions(studied: Studied) -> Iterator[Row]:
    """The riskiest that have an unflagged function of like length, each followed by that one."""
    commit = git(studied.clone, "rev-parse", "--short=12", "HEAD").strip()
    every = [f for f in faultcast.scan(studied.clone).functions if re.search(studied.product, f.path)]
    unflagged = [function for function in every if not function.flagged]
    random.Random(0).shuffle(unflagged)
    with studied.checkout(commit) as root:
        studied.build(root)
        tests_of = functools.cache(lambda path: studied.related_tests(root, [path]))
        for function in (function for function in every if function.flagged):
            alike = [f for f in unflagged if abs(f.metrics.loc / function.metrics.loc - 1) <= _LIKE_LENGTH]
            if (
                alike
                and tests_of(function.path)
                and (other := next((f for f in alike if tests_of(f.path)), None))
            ):
                unflagged.remove(other)
                for group, each in (("flagged", function), ("unflagged", other)):
                    named = {"function": f"{each.path}::{each.name}", "lines": each.metrics.loc}
                    yield {"group": group, "commit": commit} | named | {"tests": tests_of(each.path)}


def main(settings: str, *names: str) -> None:
    kinds = ((_blamed, "blamed", None), (_unblamed, "unblamed", OTHERS), (_functions, "flagged", 2 * OTHERS))
    chosen = {(row["project"], row["group"]) for row in read_rows("cases.jsonl")}
    for studied in map(read_projects(settings).get, names):
        for cases, group, most in kinds:
            for case in itertools.islice(cases(studied), 0 if (studied.name, group) in chosen else most):
                name = hashlib.sha256(repr(case).encode()).hexdigest()[:6]
                add_row("cases.jsonl", {"id": name, "project": studied.name} | case)


if __name__ == "__main__":
    main(*sys.argv[1:])
