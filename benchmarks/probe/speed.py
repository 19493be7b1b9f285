"""The probe beside mutmut on one change of a Python project: the first survivor, and the time per fault.

    speed.py REPOSITORY COMMIT --environment VENV --source src -- -W ignore tests

VENV holds pytest, mutmut and what the project's tests need; the arguments after `--` go to pytest.
Each tool starts with no cache, in a clone of its own, with one worker. mutmut gets the changed files.
"""

import argparse
import contextlib
import json
import math
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from faultcast.code.history.git.diffs import commit_diff
from faultcast.code.probe.suite import Setup, Suite
from faultcast.code.project.files import Project

PROBE = """
import sys
from faultcast.code.probe.run import ProbeOptions, probe
log = open(sys.argv[1], "w", buffering=1)
note = lambda fault: print(fault.outcome, file=log)
probe(".", ProbeOptions(sys.argv[2:], base="HEAD^", jobs=1, budget=3600), on_fault=note)
"""
MUTMUT_FAULTS = 20
"""mutmut is stopped once it has a survivor in the changed lines and has tried this many."""


def cpu_of(process):
    total = 0.0
    for member in (process, *process.children(recursive=True)):
        with contextlib.suppress(psutil.Error):
            total += sum(member.cpu_times()[:4])
    return total


def watch(command, folder, outcomes, *, enough=None, limit=math.inf):
    """The wall and CPU seconds at which each fault's outcome was known, and whether it is a survivor."""
    started, seen, cpu = time.monotonic(), [], 0.0
    log = folder.parent / "output"
    with (
        open(log, "wb") as output,
        psutil.Popen(command, cwd=folder, start_new_session=True, stdout=output, stderr=output) as process,
    ):
        while process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.1)
            if new := outcomes()[len(seen) :]:
                cpu = max(cpu, cpu_of(process))
                seen += [(time.monotonic() - started, cpu, survived) for survived in new]
            is_done = enough and len(seen) >= enough and any(survived for *_, survived in seen)
            if is_done or time.monotonic() - started > limit:
                os.killpg(process.pid, signal.SIGKILL)
                break
    if not seen:
        sys.exit(f"{folder.name} tried no fault:\n{log.read_text(errors='replace')[-2000:]}")
    return seen


def run_probe(clone, tests, python=sys.executable):
    log = clone.with_suffix(".outcomes")
    log.touch()

    def outcomes():
        return [word == "survived" for word in log.read_text().split() if word != "untested"]

    return watch([python, "-c", PROBE, log, *tests], clone, outcomes)


def run_mutmut(clone, changed, given):
    settings = {
        "source_paths": [given.source],
        "only_mutate": list(changed),
        "pytest_add_cli_args": given.pytest,
        "process_isolation": given.isolation,
    }
    with open(clone / "pyproject.toml", "a") as stream:
        stream.write("\n[tool.mutmut]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in settings.items()))
    known, stamps = {}, {}

    def outcomes():
        for path, lines in changed.items():
            with contextlib.suppress(OSError, ValueError):
                file = clone / f"mutants/{path}.meta"
                if stamps.get(path) != (stamp := file.stat().st_mtime_ns):
                    meta, stamps[path] = json.loads(file.read_text()), stamp
                    for name, status in meta["exit_code_by_key"].items():
                        if status not in (None, 5, 33):  # Not tried, or no test reaches it.
                            known[name] = status == 0 and meta["source_span_by_key"][name][0] in lines
        return list(known.values())

    command = [given.environment / "bin/mutmut", "run", "--max-children", "1"]
    return watch(command, clone, outcomes, enough=MUTMUT_FAULTS, limit=given.limit)


def overhead(clone, path, tests, runs):
    """The whole suite as it runs for a fault (file written, hooks, copy tidied), and by itself, in turns."""
    ours, plain = [], []
    with Project(clone) as project, (suite := Suite(Setup(project, project.paths(), tests, clone))).sandbox:
        for turn in range(runs + 1):
            wall, cpu = time.monotonic(), time.process_time()
            run = suite.run({path: project.read(path) + b"\n" * turn}, 3600, 3600, (), with_plugin=True)
            assert run.passed, run.output
            ours.append((time.monotonic() - wall, run.cpu + time.process_time() - cpu))
            wall, cpu = time.monotonic(), sum(os.times()[2:4])
            subprocess.run(tests, cwd=clone, check=True, stdout=subprocess.DEVNULL)
            plain.append((time.monotonic() - wall, sum(os.times()[2:4]) - cpu))
    # The first turn fills the caches.
    return [[statistics.median(column) for column in zip(*rows[1:], strict=True)] for rows in (ours, plain)]


def report(title, ours, theirs, rival):
    figures = (
        f"{a:.2f} s against {b:.2f} s {unit} ({a / b:.2f})"
        for a, b, unit in zip(ours, theirs, ("wall", "CPU"), strict=True)
    )
    print(f"{title}, beside {rival}: {', '.join(figures)}", flush=True)


def per_fault(seen):
    return [(last - first) / (len(seen) - 1) for first, last in zip(seen[0][:2], seen[-1][:2], strict=True)]


def main(given):
    tests = [str(given.environment / "bin/python"), "-m", "pytest", "-q", *given.pytest]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        os.environ |= {"FAULTCAST_CACHE": str(folder / "cache"), "PYTHONPATH": given.source}
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        for tool in ("probe", "release", "mutmut"):
            subprocess.run(["git", "clone", "-qn", "--shared", given.repository, folder / tool], check=True)
            subprocess.run(["git", "checkout", "-q", "--detach", given.commit], cwd=folder / tool, check=True)
        with Project(folder / "probe") as project:
            changed = {
                patch.path: {h.new_start + n + 1 for h in patch.hunks for n in range(len(h.added))}
                for patch in commit_diff(project.repository, project.revision)
                if patch.new_path and project.selection.is_product(patch.path)
            }
        ours, theirs = run_probe(folder / "probe", tests), run_mutmut(folder / "mutmut", changed, given)
        print(f"faults run: probe {len(ours)}, mutmut {len(theirs)}")
        firsts = [next((row[:2] for row in seen if row[2]), None) for seen in (ours, theirs)]
        if all(firsts):
            report("First survivor in the changed lines", *firsts, "mutmut")
        else:
            title = "First survivor in the changed lines" if firsts[0] else "No survivor; all faults"
            report(title, firsts[0] or ours[-1][:2], firsts[1] or theirs[-1][:2], "mutmut's time so far")
        if min(len(ours), len(theirs)) > 1:
            report("Per fault", per_fault(ours), per_fault(theirs), "mutmut")
        if given.release:
            before = run_probe(folder / "release", tests, given.release)
            counts = [sum(survived for *_, survived in seen) for seen in (ours, before)]
            print(f"survivors: probe {counts[0]} of {len(ours)}, release {counts[1]} of {len(before)}")
            report("Per fault", per_fault(ours), per_fault(before), "the release")
            report("From start to end", ours[-1][:2], before[-1][:2], "the release")
        if given.runs:
            report("Whole suite", *overhead(folder / "probe", min(changed), tests, given.runs), "itself")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("repository")
    parser.add_argument("commit")
    parser.add_argument("--environment", type=Path, required=True)
    parser.add_argument("--release", help="the Python of an earlier Faultcast, to compare with")
    parser.add_argument("--source", default="src")
    parser.add_argument("--runs", type=int, default=3, help="of the whole suite, for the overhead")
    parser.add_argument("--isolation", default="fork", help="mutmut's; forkserver if tests keep global state")
    parser.add_argument("--limit", type=float, default=60, help="the seconds after which mutmut is stopped")
    parser.add_argument("pytest", nargs="+")
    main(parser.parse_intermixed_args())
