"""Backtest the shipped model of changes on the projects of unseen.toml, beside size and Repowise.

    python benchmarks/forecasts/unseen_changes.py CLONES [PROJECT ...] [--repowise PYTHON]

PYTHON is an interpreter that has `repowise` installed. Its library scores each commit, offline.
"""

import argparse
import json
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
from unseen import clones, mean_with_interval

import faultcast
from faultcast.code.results.training import PastChange
from faultcast.code.training.changes.backtest import spots_of
from faultcast.code.training.changes.measures import ChangeRanking, rankings_of
from faultcast.code.training.measures import MEASURES

SINCE, UNTIL = "2021-01-01", "2023-01-01"
LEAST_FIXED = 10
_REPOWISE = """
import json, sys
from repowise.core.analysis.change_risk import extract_commit_features, score_change
risks = (score_change(extract_commit_features(sys.argv[1], commit)) for commit in sys.stdin.read().split())
# Its score is rounded to a tenth. The sum behind it has no ties.
print(json.dumps([sum(driver.contribution for driver in risk.drivers) for risk in risks]))
"""


def repowise_scores(python: str, clone: Path, changes: list[PastChange]) -> np.ndarray:
    commits = "\n".join(change.commit for change in changes)
    done = subprocess.run(
        [python, "-c", _REPOWISE, clone], input=commits, text=True, stdout=subprocess.PIPE, check=True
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
