"""Chooses what is reviewed, and writes cases.jsonl. A case's id does not tell its group.

cases.py PROJECTS.toml NAME...
"""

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
_HALF_YEAR = 183 * 86_400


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
            if tests := _tests(studied, commit.id, paths):
                yield {"group": "unblamed"} | case | {"tests": tests}


def _functions(studied: Studied) -> Iterator[Row]:
    """The riskiest, each followed by the unflagged function that is nearest in length."""
    commit = git(studied.clone, "rev-parse", "--short=12", "HEAD").strip()
    every = [f for f in faultcast.scan(studied.clone).functions if re.search(studied.product, f.path)]
    unflagged = [function for function in every if not function.flagged]
    random.Random(0).shuffle(unflagged)

    def case(group, function) -> Row | None:
        tests = _tests(studied, commit, [function.path])
        named = {"function": f"{function.path}::{function.name}", "lines": function.metrics.loc}
        return {"group": group, "commit": commit} | named | {"tests": tests} if tests else None

    for function in sorted((f for f in every if f.flagged), key=lambda f: -f.risk):
        if flagged := case("flagged", function):
            yield flagged
            unflagged.sort(key=lambda other: -abs(other.metrics.loc - function.metrics.loc))
            yield next(filter(None, (case("unflagged", other) for other in iter(unflagged.pop, None))))


def _tests(studied: Studied, commit: str, paths: list[str]) -> list[str]:
    with studied.checkout(commit) as root:
        return studied.related_tests(root, paths) if studied.build(root) else []


def main(settings: str, *names: str) -> None:
    for studied in map(read_projects(settings).get, names):
        for cases, most in ((_blamed, None), (_unblamed, OTHERS), (_functions, 2 * OTHERS)):
            for case in itertools.islice(cases(studied), most):
                name = hashlib.sha256(repr(case).encode()).hexdigest()[:6]
                add_row("cases.jsonl", {"id": name, "project": studied.name} | case)


if __name__ == "__main__":
    main(*sys.argv[1:])
