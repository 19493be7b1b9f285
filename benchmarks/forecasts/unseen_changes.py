"""Backtest the shipped model of changes on the projects of unseen.toml, beside size and Repowise.

    python benchmarks/forecasts/unseen_changes.py CLONES [PROJECT ...] [--repowise PYTHON]

PYTHON is an interpreter that has `repowise` installed. Its library scores each commit, offline.
"""

import argparse
import json
import subprocess
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
from unseen import clones, mean_with_interval

import faultcast
from faultcast.cache import Cache
from faultcast.code.history.git.stream import feed_of
from faultcast.code.project.files import Project
from faultcast.code.results.training import PastChange
from faultcast.code.training.changes.backtest import spots_of
from faultcast.code.training.changes.measures import ChangeRanking, rankings_of
from faultcast.code.training.measures import MEASURES
from faultcast.code.training.timeline import Timeline

SINCE, UNTIL = "2021-01-01", "2023-01-01"
LEAST_FIXED = 10
_NUMSTAT = ("diff-tree", "--stdin", "--always", "--root", "-r", "-M", "--numstat", "--format=%x01")
_REPOWISE = """
import json, sys
from repowise.core.analysis.change_risk import features_from_file_changes, score_change
risks = (score_change(features_from_file_changes(files, exp=exp)) for files, exp in json.load(sys.stdin))
# Its score is rounded to a tenth. The sum behind it has no ties.
print(json.dumps([sum(driver.contribution for driver in risk.drivers) for risk in risks]))
"""


def repowise_scores(python: str, clone: Path, changes: list[PastChange]) -> np.ndarray:
    """It reads each file's added and removed lines, and the author's earlier commits: here from one pass."""
    with Project(clone) as project:
        timeline = Timeline(project, Cache.open())
    steps, earlier = {}, Counter[str]()
    for step in timeline.steps:
        steps[step.commit.id] = step.commit.with_parent, earlier[step.commit.name]
        earlier.update(commit.name for commit in step.commits if len(commit.parents) < 2)
    pairs, experience = zip(*(steps[change.commit] for change in changes), strict=True)
    listing = timeline.repository.run(*_NUMSTAT, feed=feed_of(pairs)).decode(errors="replace")
    rows = ([line.split("\t") for line in text.splitlines() if line] for text in listing.split("\1")[1:])
    files = [[(path, int(a.strip("-") or 0), int(r.strip("-") or 0)) for a, r, path in own] for own in rows]
    asked = json.dumps(list(zip(files, experience, strict=True)))
    done = subprocess.run(
        [python, "-c", _REPOWISE], input=asked, text=True, stdout=subprocess.PIPE, check=True
    )
    return np.array(json.loads(done.stdout))


def measure(
    clone: Path, changes: list[PastChange], repowise: str | None, *, every_line: bool
) -> pd.DataFrame:
    """With `every_line`, moved lines, imports and lone brackets count, though no fix can blame them."""
    changes = [change for change in changes if every_line or change.risk]
    fixed, spots = (
        np.array([bool(change.fixed_by) for change in changes]),
        spots_of(changes, every_line=every_line),
    )
    rankings = rankings_of(np.array([change.risk for change in changes]), spots)
    if repowise:
        scores = repowise_scores(repowise, clone, changes)
        rankings["repowise"] = ChangeRanking(scores, spots, scores[spots.change])
    rows = {name: ranking.measure(fixed) for name, ranking in rankings.items()}
    return pd.DataFrame.from_dict(rows, orient="index", columns=list(MEASURES))


def first_five(changes: list[PastChange]) -> list[tuple[bool, float]]:
    """For fixed changes of 20 lines or more: is a fixed line among the first five, and the chance of it."""
    found = []
    for change in changes:
        lines = [(s.path, n) for s in change.spots if s.risk for n in range(s.start_line, s.end_line + 1)]
        if len(lines) >= 20 and (fixed := set(change.fixed_lines).intersection(lines)):
            missed = np.prod([max(1 - len(fixed) / (len(lines) - n), 0) for n in range(5)])
            found.append((not fixed.isdisjoint(lines[:5]), 1 - float(missed)))
    return found


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("clones", type=Path)
    parser.add_argument("projects", nargs="*")
    parser.add_argument("--repowise")
    options = parser.parse_args()
    tables: dict[bool, dict[str, pd.DataFrame]] = {False: {}, True: {}}
    everything: list[PastChange] = []
    for clone in clones(options.clones, options.projects):
        result = faultcast.backtest(clone, changes=True, since=SINCE, until=UNTIL)
        everything += result.changes
        line = f"{clone.name}: {len(result.changes)} changes, "
        line += f"{result.predicted_fixed_count:.0f} predicted, {result.fixed_count} fixed"
        if result.fixed_count >= LEAST_FIXED:
            own = tables[False][clone.name] = measure(
                clone, result.changes, options.repowise, every_line=False
            )
            tables[True][clone.name] = measure(clone, result.changes, None, every_line=True)
            line += f"; AUC {own.auc.round(3).to_dict()}; lines {own.fifth_of_lines['risk']:.0%}"
        print(line, flush=True)
    for every_line, found in tables.items():
        table = pd.concat(found)
        print(f"\nCounting {'every added line of code' if every_line else 'the lines that can take blame'}")
        print(table.groupby(level=1, sort=False).mean().round(3))
        gains = table.xs("risk", level=1).auc - table.xs("size", level=1).auc
        print("AUC over size:", mean_with_interval(gains.to_numpy()))
    said = pd.DataFrame(
        [(c.level, c.mechanical, c.risk, bool(c.fixed_by)) for c in everything],
        columns=["level", "mechanical", "risk", "fixed"],
    )
    for column in ("level", "mechanical"):
        print(
            said.groupby(column)
            .agg(changes=("risk", "size"), predicted=("risk", "mean"), fixed=("fixed", "mean"))
            .round(3)
        )
    ours, chance = np.mean(first_five(everything), axis=0)
    print(f"A fixed line among the first five shown: {ours:.0%}; by chance {chance:.0%}")


if __name__ == "__main__":
    main()
