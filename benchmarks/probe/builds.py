"""Probe real projects with six build tools, and compare all files in and beside each before and after.

    builds.py CLONES [--faultcast PROGRAM]... [--only NAME]...

CLONES holds cjson, marshmallow, destr, strsim-rs and pflag. The case for pnpm needs pnpm 11 on the PATH.
"""

import argparse
import json
import os
import shutil
import subprocess
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple


class Case(NamedTuple):
    clone: str
    commit: str
    change: str
    """A file and a range of its lines, which are made the change."""
    tests: str
    setup: str = "true"
    """Then the tests run once, so that the user has a build."""


CJSON = ("cjson", "a29814f", "cJSON.c:1385-1392")
CMAKE = "cmake --build {0} --target parse_value && ctest --test-dir {0} -R parse_value"
PYTEST = ".venv/bin/python -m pytest -q tests/test_validate.py"
CASES = {
    "make": Case(*CJSON, "make test CJSON_TEST=../out/demo", "mkdir ../out"),
    "cmake": Case(*CJSON, "cmake -B ../b && " + CMAKE.format("../b")),
    "cmake-link": Case(*CJSON, CMAKE.format("build"), "mkdir ../b && ln -s ../b build && cmake -B build"),
    "pip": Case(
        "marshmallow",
        "341b927f",
        "src/marshmallow/validate.py:345-355",
        f".venv/bin/pip install -q --no-build-isolation --no-deps . && {PYTEST}",
        "python3 -m venv .venv && .venv/bin/pip install -q 'flit_core<4' pytest simplejson",
    ),
    "pnpm": Case(
        "destr",
        "541b6f9",
        "src/index.ts:8-30",
        "pnpm test",
        "npm pkg delete packageManager devDependencies && npm pkg set 'scripts.test=vitest run' && "
        "rm -f pnpm-*.yaml && pnpm add -D vitest@3 --config.strict-dep-builds=false",
    ),
    "cargo": Case("strsim-rs", "43d4443", "src/lib.rs:60-76", "cargo test -q --offline --lib"),
    "go": Case("pflag", "5fdac2d", "int_slice.go:20-45", "go test -vet=off -run IS ."),
}


def files_in(folder):
    """Time, size and mode: a build tool goes by these, so the same content written again is a change."""
    found = {}
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if name != ".git"]
        for name in folders + names:
            status = os.lstat(path := os.path.join(parent, name))
            found[path] = status.st_mtime_ns, status.st_size, status.st_mode
    return found


def prepare(case, clones, project):
    def shell(script):
        subprocess.run(["sh", "-ec", script], cwd=project, check=True, stdout=subprocess.DEVNULL)

    subprocess.run(["git", "clone", "-qn", "--shared", clones / case.clone, project], check=True)
    shell(f"git checkout -q --detach {case.commit}; {case.setup}")
    path, span = case.change.split(":")
    first, last = map(int, span.split("-"))
    whole = (project / path).read_bytes().splitlines(keepends=True)
    (project / path).write_bytes(b"".join(whole[: first - 1] + whole[last:]))
    shell("git -c user.name=x -c user.email=x@example.com commit -qam 'Without those lines'")
    (project / path).write_bytes(b"".join(whole))
    shell(case.tests)


def probe(program, case, project):
    before, cpu = files_in(project.parent), sum(os.times()[2:4])
    options = ["--base", "HEAD", "--no-cache", "--jobs", "1", "--budget", "1800", "--format", "json"]
    command = [program, "probe", *options, "--", "sh", "-c", case.tests]
    done = subprocess.run(command, cwd=project, capture_output=True, text=True, check=False)
    cpu = sum(os.times()[2:4]) - cpu
    changed = {path for path, _ in before.items() ^ files_in(project.parent).items()}
    faults = json.loads(done.stdout)["faults"] if done.stdout else []
    outcomes = dict(sorted(Counter(fault["outcome"] for fault in faults).items())) or done.stderr.strip()
    return f"{len(changed)} of {len(before):,} changed, {cpu:.1f} s CPU, {outcomes}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("clones", type=Path)
    parser.add_argument("--faultcast", action="append", help="each is tried in turn; put an old one last")
    parser.add_argument("--only", action="append", choices=CASES)
    given = parser.parse_args()
    for name in given.only or CASES:
        with tempfile.TemporaryDirectory() as folder:
            prepare(CASES[name], given.clones.resolve(), project := Path(folder) / "project")
            for number, program in enumerate(given.faultcast or [shutil.which("faultcast")], 1):
                print(f"{name} {number}: {probe(program, CASES[name], project)}", flush=True)
