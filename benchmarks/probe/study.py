"""Would a survivor have pointed at the function that was later fixed?

    study.py try REPOSITORY --pairs 10 --since 2019-01-01 -- python -m pytest -q >> rows.jsonl
    study.py sum rows.jsonl

`try` takes, in a seeded random order, changes to a Python project whose lines a later fix rewrote. To each
it adds the change nearest in size that no fix touched in at least a year. Both are probed with the tests of
their own day, in a scratch clone. The labels are made by the rule for fixes and by blame.
"""

import argparse
import json
import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from faultcast.cache import Cache
from faultcast.code.coverage.reading import read_coverage
from faultcast.code.hints.suppressions import function_at
from faultcast.code.history.replay.reader import HistoryReader
from faultcast.code.history.views.blame import blamed_lines
from faultcast.code.probe.run import ProbeOptions, Search
from faultcast.code.probe.targets import changed_lines, choose_targets
from faultcast.code.project.files import Project
from faultcast.code.source.analysis import analyse
from faultcast.dates import to_seconds
from faultcast.errors import FaultcastError
from faultcast.progress import silent

SIZES = range(5, 41)
YEAR = 365 * 86_400
FIRST_FEW = 3


def candidates(clone, period):
    """Changes that brought a bug, with the lines that were fixed; and changes that brought none."""
    with Project(clone) as project:
        rules = project.selection.history_rules()
        steps = list(HistoryReader(project.repository, project.revision, rules, Cache.open()).steps())
    blamed = defaultdict(set)
    for line in blamed_lines(steps):
        blamed[line.step].add((line.path, line.line))
    sized = [
        (n, s.commit) for n, s in enumerate(steps) if s.commit.added in SIZES and s.commit.time in period
    ]
    old = steps[-1].commit.time - YEAR
    return (
        [(commit, blamed[number]) for number, commit in sized if number in blamed],
        [commit for number, commit in sized if number not in blamed and commit.time < old],
    )


def functions_of(project, lines):
    files = {path: analyse(path, project.read(path), links=False) for path in {path for path, _ in lines}}
    holders = ((path, function_at(files[path], line)) for path, line in lines)
    return {(path, files[path].functions[index].name) for path, index in holders if index is not None}


def untested_lines(project, changed, command):
    """By coverage.py, which is started in place of the command's `python`."""
    with tempfile.TemporaryDirectory() as folder:
        options = [f"--data-file={folder}/data", f"--rcfile={os.devnull}", "--include=" + ",".join(changed)]
        run = [command[0], "-m", "coverage", "run", *options, *command[1:]]
        subprocess.run(run, cwd=project.root, capture_output=True, check=False)
        coverage = read_coverage(project, [f"{folder}/data"])
        measured = {path: lines.hits for path in changed if (lines := coverage.of(path))}
    return {(path, line) for path, hits in measured.items() for line in changed[path] if hits.get(line) == 0}


def try_change(clone, commit, blamed, command):
    """None if the fix lay in no function, or the tests of that day do not pass here."""
    subprocess.run(["git", "checkout", "-qf", "--detach", commit.id], cwd=clone, check=True)
    subprocess.run(["git", "clean", "-qfdx"], cwd=clone, check=True)
    with Project(clone) as project:
        fixed = functions_of(project, blamed)
        _, risks = changed_lines(project, commit.parents[0], True, silent)
        risks = {
            p: lines for p, lines in risks.items() if project.selection.is_product(p) and p.endswith(".py")
        }
        changed = functions_of(project, [(path, line) for path in risks for line in risks[path]])
        if not changed or (blamed and not fixed):
            return None
        ours = choose_targets(project, risks, 1, Cache.open()).chosen
        whole = {path: dict.fromkeys(range(1, project.read(path).count(b"\n") + 2), 0.0) for path in risks}
        anywhere = choose_targets(project, whole, 1, Cache.open()).chosen
        drawn = random.Random(commit.id).sample(anywhere, min(len(ours), len(anywhere)))
        # A random fault outside the fixed functions cannot score, so it need not be run.
        drawn = [target for target in drawn if (target.path, target.function) in fixed]
        search = Search(project, clone, ProbeOptions(command, jobs=1), ours + drawn, None, lambda fault: None)
        try:
            stopped = search.run(time.monotonic() + 3600, silent)
            untested = functions_of(project, untested_lines(project, risks, command))
        except FaultcastError as error:
            print(commit.id[:10], str(error)[:60], file=sys.stderr)
            return None
    if stopped:
        sys.exit(f"stopped: {stopped}")
    faults = [[f.path, f.function, f.line, f.outcome] for _, f in sorted(search.faults.items())]
    return {
        "commit": commit.id,
        "lines": commit.added,
        "fixed": sorted(fixed),
        "changed": sorted(changed),
        "untested": sorted(untested),
        "faults": faults[: len(ours)],
        "random": faults[len(ours) :],
    }


def try_project(given):
    with tempfile.TemporaryDirectory() as folder:
        clone = Path(folder).resolve() / given.repository.resolve().name
        subprocess.run(["git", "clone", "-q", "--shared", given.repository, clone], check=True)
        buggy, clean = candidates(clone, range(to_seconds(given.since), to_seconds(given.until)))
        for changes in (buggy, clean):
            random.Random(0).shuffle(changes)
        pairs = 0
        for commit, blamed in buggy:
            if pairs < given.pairs and (row := try_change(clone, commit, blamed, given.command)):
                clean.sort(key=lambda other, size=commit.added: abs(other.added - size))
                while not (partner := try_change(clone, clean.pop(0), set(), given.command)):
                    pass
                print(json.dumps(row), json.dumps(partner), sep="\n", flush=True)
                pairs += 1


def with_survivor(faults):
    return {(path, function) for path, function, _, outcome in faults if outcome == "survived"}


def named(row, key):
    return set(map(tuple, row[key]))


def chance_in_a_random_few(row):
    """That a few of the change's faults, taken at random, hold a survivor in a fixed function."""
    faults = row["faults"]
    misses = sum(not with_survivor([fault]) & named(row, "fixed") for fault in faults)
    few = min(FIRST_FEW, len(faults))
    return 1 - math.comb(misses, few) / math.comb(len(faults), few)


def summarise(given):
    rows = [json.loads(line) for file in given.rows for line in file.read_text().splitlines()]
    buggy, clean = [row for row in rows if row["fixed"]], [row for row in rows if not row["fixed"]]
    for name, group in (("brought a bug", buggy), ("did not", clean)):
        size, faults = statistics.median(r["lines"] for r in group), sum(len(r["faults"]) for r in group)
        bare = sum(not row["faults"] for row in group)
        print(f"{len(group)} changes {name}: median {size} lines, {faults} faults; {bare} had room for none")
    signs = {
        "a survivor": lambda row: with_survivor(row["faults"]),
        "an untested changed line": lambda row: named(row, "untested"),
        "either": lambda row: with_survivor(row["faults"]) | named(row, "untested"),
        f"a survivor among the {FIRST_FEW} riskiest": lambda row: with_survivor(row["faults"][:FIRST_FEW]),
    }
    print("\nin a function later fixed / anywhere in a change with a bug / anywhere in one without")
    for name, sign in signs.items():
        hits = sum(bool(sign(row) & named(row, "fixed")) for row in buggy)
        print(f"  {name}: {hits} / {sum(bool(sign(r)) for r in buggy)} / {sum(bool(sign(r)) for r in clean)}")
    print(f"  a survivor among {FIRST_FEW} at random: {sum(map(chance_in_a_random_few, buggy)):.1f} expected")
    at_random = sum(bool(with_survivor(row["random"])) for row in buggy)
    print(f"  a survivor among as many faults at random in the changed files: {at_random}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    jobs = parser.add_subparsers(required=True)
    trying, summing = jobs.add_parser("try"), jobs.add_parser("sum")
    trying.add_argument("repository", type=Path)
    trying.add_argument("--pairs", type=int, default=10)
    trying.add_argument("--since", default="2019-01-01")
    trying.add_argument("--until", default="2100-01-01")
    trying.add_argument("command", nargs="+")
    trying.set_defaults(job=try_project)
    summing.add_argument("rows", nargs="+", type=Path)
    summing.set_defaults(job=summarise)
    arguments = parser.parse_args()
    arguments.job(arguments)
