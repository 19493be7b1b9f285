"""Fit the weights of a fix's signs to the `design` rows of fix_rule_sample.csv, and write sign_weights.py.

    python benchmarks/forecasts/fix_rule_fit.py CLONES

The folder holds clones of the corpus. The figures that it prints leave each repository out in turn. They
still flatter the rule, whose words were chosen on these rows: fix_rule.py gives the fair ones.
"""

import math
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from fix_rule import read_sample
from sklearn.linear_model import LogisticRegression

from faultcast.code.history.fixes import sign_weights
from faultcast.code.history.fixes.rule import SWEEPING_LINES
from faultcast.code.history.fixes.signs import Signs, add_up_to_fix
from faultcast.code.history.fixes.wording import Purpose, read
from faultcast.code.history.git.groups import FileGroup
from faultcast.code.training.corpus.manifest import find_clone

THRESHOLD = 0.45
"""The probability from which a commit counts as a fix. It gave the best F1 across repositories."""
HEADER = (
    '"""The weight of each sign of a fix, in log-odds. Written by benchmarks/forecasts/fix_rule_fit.py."""'
)


class Row(NamedTuple):
    repository: str
    is_fix: bool
    reading: Purpose | Signs


def readings(clone: Path, commits: list[str]) -> Iterator[Purpose | Signs]:
    options = ("--no-walk=unsorted", "--numstat", "-z", "-M", "--format=%x01%B%x02")
    listing = subprocess.check_output(["git", "-C", clone, "log", *options, *commits])
    product = FileGroup()
    for entry in listing.decode(errors="replace").split("\1")[1:]:
        message, changes = entry.split("\2")
        lines, others = 0, []
        fields = filter(None, changes.lstrip("\0\n").split("\0"))
        for field in fields:
            added, removed, path = field.split("\t")
            if not path:  # A rename: the old path and the new one follow.
                _, path = next(fields), next(fields)
            if not product[path]:
                others.append(path)
            elif added != "-":
                lines += int(added) + int(removed)
        yield "other" if lines > SWEEPING_LINES else read(message.strip(), others[:50], lines)


def design_rows(clones: Path) -> Iterator[Row]:
    for name, commits in read_sample("design").items():
        clone = find_clone(clones, name) or sys.exit(f"{clones} holds no clone of {name}.")
        for is_fix, reading in zip(commits.values(), readings(clone, list(commits)), strict=True):
            yield Row(name, is_fix, reading)


def fit(rows: list[Row]) -> tuple[float, dict[str, float]]:
    weighed = [(row.reading, row.is_fix) for row in rows if isinstance(row.reading, dict)]
    model = LogisticRegression().fit([list(s.values()) for s, _ in weighed], [fix for _, fix in weighed])
    base = model.intercept_[0] - math.log(THRESHOLD / (1 - THRESHOLD))
    weights = sorted(zip(model.coef_[0].round(1).tolist(), weighed[0][0], strict=True), reverse=True)
    return round(float(base), 1), {name: weight for weight, name in weights}


def cross_validate(rows: list[Row]) -> None:
    said: list[bool] = []
    for repository in {row.repository for row in rows}:
        fitted = fit([row for row in rows if row.repository != repository])
        said += [
            is_fix
            for name, is_fix, reading in rows
            if name == repository
            and (reading == "fix" if isinstance(reading, str) else add_up_to_fix(reading, *fitted))
        ]
    fixes = sum(row.is_fix for row in rows)
    print(f"{len(rows)} commits: precision {sum(said) / len(said):.0%}, recall {sum(said) / fixes:.0%}")


if __name__ == "__main__":
    sample = list(design_rows(Path(sys.argv[1])))
    cross_validate(sample)
    base, weights = fit(sample)
    table = "".join(f'    "{name}": {weight},\n' for name, weight in weights.items())
    Path(sign_weights.__file__).write_text(f"{HEADER}\n\nBASE = {base}\nWEIGHTS = {{\n{table}}}\n", "utf-8")
