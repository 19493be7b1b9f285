"""Try oversized and deeply nested files, at their real size, under a cap on memory and CPU time. Needs Linux.

    python benchmarks/limits.py [WORD]

Each case must end with the expected exit code and words. WORD picks cases by name.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from itertools import combinations, pairwise, product
from pathlib import Path
from typing import NamedTuple

MEMORY_BYTES, SECONDS = 2 << 30, 60
MB, DEEP = 1 << 20, 100_000


class Case(NamedTuple):
    name: str
    command: str
    """`{}` stands for the file."""
    file: str
    """With a `#`, it is written `copies` times, each under its number."""
    content: Callable[[], str]
    words: str
    status: int = 2
    copies: int = 1


def network(pairs: Iterable[tuple[object, object]]) -> str:
    return "source,target,probability\n" + "".join(f"n{a},n{b},0.9\n" for a, b in pairs)


def clique(nodes: int) -> str:
    return network(combinations(range(nodes), 2))


def chain(order: int) -> str:
    moves = [{"from": a, "to": b, "rate": 1} for a, b in product("abcdefghij", repeat=2)]
    return json.dumps({"start": "a", "order": order, "transitions": moves, "failure_rates": {"a": 0.1}})


def blocks(count: int, formula: str | None = None, **keys: object) -> str:
    names = [f"b{number}" for number in range(count)]
    listed = [{"name": name, "failure_rate": 1e-3 * (1 + n), **keys} for n, name in enumerate(names)]
    crews = {"crews": {keys["crew"]: 1}} if "crew" in keys else {}
    return json.dumps({"works_when": formula or " or ".join(names), "blocks": listed, **crews})


def tree(formula: str, events: int = 1) -> str:
    defined = "".join(
        f'<define-basic-event name="e{n}"><float value="0.1"/></define-basic-event>' for n in range(events)
    )
    gate = f'<define-gate name="top">{formula}</define-gate>'
    return f'<opsa-mef><define-fault-tree name="t">{gate}{defined}</define-fault-tree></opsa-mef>'


def any_event(count: int) -> str:
    return "<or>" + "".join(f'<basic-event name="e{n}"/>' for n in range(count)) + "</or>"


def tangled_tree(side: int) -> str:
    """Any two neighbours of a scattered graph: no order of the variables keeps its diagram small."""
    pairs = [(n, (n * step + 7) % side) for n in range(side) for step in (17, 59, 101)]
    ands = (f'<and><basic-event name="e{a}"/><basic-event name="e{b}"/></and>' for a, b in pairs if a != b)
    return tree(f"<or>{''.join(ands)}</or>", side)


def aliases() -> str:
    return "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 12))


def entities() -> str:
    declared = "".join(f'<!ENTITY a{n} "{f"&a{n - 1};" * 10}">' for n in range(1, 12))
    return f'<!DOCTYPE x [<!ENTITY a0 "x">{declared}]><graphml>&a11;</graphml>'


def table(rows: int, columns: int = 1) -> str:
    header = ",".join(["defects", "loc", *(f"m{n}" for n in range(1, columns))])
    return header + "".join(f"\n{n % 2}" + f",{n}" * columns for n in range(rows))


def padding(megabytes: int) -> Callable[[], str]:
    return lambda: "1,2\n" * (megabytes * MB // 4)


def warnings(count: int) -> Callable[[], str]:
    return lambda: "".join(f"main.py:1: Warning {n}\n" for n in range(count))


def traceback(frames: int) -> str:
    frame = '  File "/srv/main.py", line 2, in main\n    return main()\n'
    return f"Traceback (most recent call last):\n{frame * frames}ValueError: no\n"


def claim() -> str:
    said = {"version": 1, "path": "main.py", "line": 2, "title": "Wrong", "expected": "Right"}
    return json.dumps(said | {"command": ["true"]})


MAIN = "def main():\n    return main()\n"
LINT, CRASHES, PROVE = "scan --lint {}", "scan --crashes {}", "prove claims -- true"
BASELINE, CHECK = ".faultcast/baseline.jsonl", "check --all"
CASES = [
    Case("large source", "scan", "a.py", padding(3), "Skipped 1 file", 0),
    Case("nested source", "scan", "a.js", lambda: "function f() {" + "if (a) {\n" * DEEP + "}\n" * (DEEP + 1),
         "1 function", 0),
    Case("nested notebook", "scan", "a.ipynb", lambda: "[\n" * DEEP, "Skipped 1 file", 0),
    Case("nested loops", "estimate {}", "a.c", lambda: "void f() {" + "for (;;)\n" * 100 + ";}", "64"),
    Case("large settings", "scan", "faultcast.toml", padding(2), "1,000,000"),
    Case("nested settings", "scan", "faultcast.toml", lambda: "a = " + "[" * DEEP, "faultcast.toml"),
    Case("large baseline", CHECK, BASELINE, padding(21), "20,000,000"),
    Case("nested baseline", CHECK, BASELINE, lambda: "[" * DEEP, "line 1"),
    Case("most warnings", LINT, "lint.txt", warnings(200_000), "200,000", 0),
    Case("many warnings", LINT, "lint.txt", warnings(2_000_000), "over 200,000"),
    Case("large lint report", LINT, "lint.txt", padding(101), "limit"),
    Case("nested lint report", LINT, "lint.json", lambda: "[" * DEEP, "lint.json"),
    Case("many crashes", CRASHES, "app.log", lambda: traceback(10) * 100_000, "100,000", 0),
    Case("long stack trace", CRASHES, "app.log", lambda: traceback(100_000), "over 20,000 lines", 0),
    Case("long line of a log", CRASHES, "app.log", lambda: "x" * 80 * MB, "over 8 MB", 0),
    Case("most claims", PROVE, "claims/#/claim.json", claim, "100 claims", 0, copies=100),
    Case("many claims", PROVE, "claims/#/claim.json", claim, "limit is 100", copies=1000),
    Case("large claim", PROVE, "claims/one/claim.json", padding(10), "1,000,000 bytes", 0),
    Case("many files to compare", "scan", "m#.py", lambda: MAIN, "20,000 files", 0, copies=20_001),
    Case("large manifest", "train --corpus . --manifest {} -o out", "m.toml", padding(2), "1,000,000"),
    Case("large table", "train --data {}", "t.csv", padding(51), "50 MB"),
    Case("many cells", "train --data {}", "t.csv", padding(30), "10,000,000"),
    Case("many rows", "train --data {}", "t.csv", lambda: table(200_001), "200,000"),
    Case("many columns", "train --data {}", "t.csv", lambda: table(50, 1001), "1,000"),
    Case("many metrics", "study {}", "t.csv", lambda: table(50, 101), "100"),
    Case("large trained model", "scan --model {}", "m.npz", padding(65), "64 MB"),
    Case("long fleet", "fleet {}", "list.txt", lambda: "".join(f"r{n}\n" for n in range(20_001)), "20,000"),
    Case("large trace", "reliability --trace {}", "t.json", padding(201), "200 MB"),
    Case("nested trace", "reliability --trace {}", "t.json", lambda: '{"a":' * DEEP, "t.json"),
    Case("large model file", "solve markov {}", "m.json", padding(65), "64 MB"),
    Case("nested JSON", "solve markov {}", "m.json", lambda: "[" * DEEP, "nested"),
    Case("nested YAML", "solve markov {}", "m.yaml", lambda: "[" * DEEP, "nesting"),
    Case("YAML aliases", "solve markov {}", "m.yaml", aliases, "1,000,000"),
    Case("many virtual states", "solve markov {}", "m.json", lambda: chain(12), "5,000,000"),
    Case("high order", "solve markov {}", "m.json", lambda: chain(65), "64"),
    Case("many times", "solve markov {} --at 0:1e9:1", "m.json", lambda: chain(1), "10,000"),
    Case("states listed", "solve markov {} --states", "m.json", lambda: chain(6), "2,000,000"),
    Case("many blocks", "solve blocks {}", "m.json", lambda: blocks(10_001), "10,000"),
    Case("long formula", "solve blocks {}", "m.json", lambda: blocks(1, "b0 or " * 200_000), "1,000,000"),
    Case("nested formula", "solve blocks {}", "m.json", lambda: blocks(1, "(" * DEEP + "b0" + ")" * DEEP),
         "Works when: b0", 0),
    Case("many repairs", "solve blocks {}", "m.json", lambda: blocks(2, repairs=1001), "1,000"),
    Case("large state graph", "solve blocks {}", "m.json", lambda: blocks(40), "left out", 0),
    Case("large crew", "solve blocks {}", "m.json", lambda: blocks(40, crew="crew"), "2,097,152"),
    Case("many events", "solve tree {}", "t.xml", lambda: tree(any_event(10_001), 10_001), "10,000"),
    Case("many elements", "solve tree {}", "t.xml", lambda: tree("<a/>" * 1_000_001), "1,000,000"),
    Case("nested gates", "solve tree {}", "t.xml", lambda: tree("<not>" * DEEP + "</not>" * DEEP), "200"),
    Case("large decision diagram", "solve tree {}", "t.xml", lambda: tangled_tree(401), "3,000,000"),
    Case("entities in a tree", "solve tree {}", "t.xml", entities, "entit"),
    Case("entities in a network", "solve network {}", "n.graphml", entities, "entit"),
    Case("large network file", "solve network {}", "n.csv", padding(17), "16 MB"),
    Case("many nodes", "solve network {}", "n.csv", lambda: network(pairwise(range(1001))), "1,000"),
    Case("many links", "solve network {}", "n.csv", lambda: clique(143), "10,000"),
    Case("wide frontier", "solve network {} --method frontier", "n.csv", lambda: clique(30), "frontier"),
    Case("long enumeration", "solve network {} --method enumeration", "n.csv", lambda: clique(9), "2^24"),
    Case("long factoring", "solve network {} --method factoring", "n.csv", lambda: clique(12), "60"),
    Case("many samples", "solve network {} --method sampling --samples 1000000000", "n.csv",
         lambda: clique(9), "samples"),
    Case("long growth record", "solve growth {}", "g.csv", lambda: "interval\n" + "1\n" * 100_001, "100,000"),
]  # fmt: skip


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))


def attempt(case: Case, folder: Path) -> bool:
    subprocess.run(["git", "init", "-q", str(folder)], check=True)
    (folder / "main.py").write_text(MAIN)
    for number in range(case.copies):
        file = folder / case.file.replace("#", str(number))
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(case.content())
    command = [sys.executable, "-m", "faultcast", *case.command.format(case.file).split()]
    started = time.perf_counter()
    done = subprocess.run(command, cwd=folder, preexec_fn=cap, capture_output=True, text=True)
    held = done.returncode == case.status and case.words in done.stdout + done.stderr
    print(f"{'ok' if held else 'FAILED':7}{time.perf_counter() - started:5.1f} s  {case.name}", flush=True)
    if not held:
        print(f"    exit code {done.returncode}: {(done.stderr or done.stdout)[-400:]}")
    return held


def main() -> None:
    failures = 0
    for case in CASES:
        if "".join(sys.argv[1:2]) in case.name:
            with tempfile.TemporaryDirectory() as folder:
                os.environ["FAULTCAST_CACHE"] = str(Path(folder, "cache"))
                failures += not attempt(case, Path(folder, "project"))
    sys.exit(f"{failures} failed" if failures else 0)


if __name__ == "__main__":
    main()
