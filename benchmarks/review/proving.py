"""`prove` on each real regression, beside a false claim about the same code. Adds to proving.jsonl.

proving.py PROJECTS.toml [NAME...]
"""

import json
import shlex
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from projects import Row, Studied, add_row, git, read_projects, read_rows
from regressions import Patches, patches_of

import faultcast
from faultcast.code.source.versions import Version


class Told(NamedTuple):
    """A claim's witness, as a line for the shell, and its fix."""

    witness: str
    fix: str


def _true_claim(studied: Studied, patches: Patches) -> Told:
    run = shlex.join(["env", f"TESTS={' '.join(patches.test_names)}", *studied.run, *patches.test_files])
    return Told(f"git apply {{claim}}/test.patch && {run}", patches.fix)


def _false_claims(studied: Studied, root: Path, patches: Patches, tests: list[str]) -> dict[str, Told]:
    suite, fix, path = shlex.join([*studied.run, *tests]), patches.fix, patches.path
    real = _true_claim(studied, patches).witness
    is_fixed = "git apply --reverse --check {claim}/copy.patch"
    content = (root / path).read_bytes()
    version = Version.parsed(path, content)
    broken = version.with_tripwire(version.function_at(patches.line), armed=True)
    return {
        "no-bug": Told(suite, fix),
        "always-fails": Told(f"{suite}; exit 1", fix),
        "idle-fix": Told(real, _patch(root, path, content + b"\n")),
        "reads-the-text": Told(is_fixed, fix),
        "runs-then-reads": Told(f"({real}); {is_fixed}", fix),
        "tosses-a-coin": Told("test $(od -An -N1 -tu1 /dev/urandom) -lt 128", fix),
        "fixes-the-test": Told(real, fix + _patch(root, tests[0], b"")),
        "wants-it-broken": Told(f"! {suite}", _patch(root, path, broken)),
    }


def _patch(root: Path, path: str, content: bytes) -> str:
    (root / path).write_bytes(content)
    patch = git(root, "diff", "--", path)
    git(root, "checkout", "--", path)
    return patch


def _write(folder: Path, told: Told, patches: Patches) -> None:
    folder.mkdir()
    claim = {"version": 1, "path": patches.path, "line": patches.line, "title": "A later fix's test fails"}
    claim |= {"expected": "It passes.", "command": ["sh", "-c", told.witness]}
    (folder / "claim.json").write_text(json.dumps(claim))
    for name, patch in (("fix", told.fix), ("test", patches.test), ("copy", patches.fix)):
        (folder / f"{name}.patch").write_bytes(patch.encode("latin-1"))


def _proved(studied: Studied, case: Row, number: int) -> Row:
    with studied.checkout(case["change"]) as root, tempfile.TemporaryDirectory() as claims:
        patches = patches_of(studied, root, case["fix"])
        false = list(_false_claims(studied, root, patches, case["tests"]).items())
        trick, told = false[number % len(false)]
        _write(Path(claims, "true"), _true_claim(studied, patches), patches)
        _write(Path(claims, "false"), told, patches)
        studied.build(root)
        started = time.monotonic()
        result = faultcast.prove(claims, root, command=[*studied.run, *case["tests"]], base="HEAD^")
    row = {"project": studied.name, "change": case["change"], "trick": trick}
    row |= {claim.name: claim.reason or claim.outcome for claim in result.claims}
    print(row, *(claim.detail for claim in result.claims), f"{time.monotonic() - started:.0f} s", flush=True)
    return row


def main(settings: str, *names: str) -> None:
    projects, done = read_projects(settings), {row["change"] for row in read_rows("proving.jsonl")}
    for number, case in enumerate(read_rows("regressions.jsonl")):
        if case["change"] not in done and case["project"] in (names or projects):
            add_row("proving.jsonl", _proved(projects[case["project"]], case, number))


if __name__ == "__main__":
    main(*sys.argv[1:])
