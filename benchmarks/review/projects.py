"""The projects under study, and checkouts of them that know nothing of later commits."""

import json
import os
import re
import subprocess
import tempfile
import tomllib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

HERE = Path(__file__).parent
Row = dict[str, Any]
_LONGEST_RUN = 120


def git(folder: str | Path, *words: str, given: str | None = None) -> str:
    """In Latin-1, so that a patch keeps its bytes and line ends."""
    stdin = None if given is None else given.encode("latin-1")
    run = subprocess.run(["git", *words], cwd=folder, input=stdin, capture_output=True, check=True)
    return run.stdout.decode("latin-1")


class Studied(NamedTuple):
    name: str
    clone: str
    since: date
    product: str
    tests: str
    run: list[str]
    prepare: Sequence[str] = ()

    def changed(self, commit: str, pattern: str) -> list[str]:
        paths = git(self.clone, "diff", "--name-only", "--diff-filter=d", f"{commit}^", commit).splitlines()
        return [path for path in paths if re.search(pattern, path)]

    def patch(self, commit: str, pattern: str) -> str:
        return git(self.clone, "diff", f"{commit}^", commit, "--", *self.changed(commit, pattern))

    @contextmanager
    def checkout(self, commit: str) -> Iterator[Path]:
        with tempfile.TemporaryDirectory() as parent:
            root = Path(parent, self.name)
            git(parent, "init", "-qb", "main", self.name)
            (root / ".git/objects/info/alternates").write_text(f"{self.clone}/.git/objects\n")
            git(root, "reset", "-q", "--hard", commit)
            yield root

    def build(self, root: Path) -> bool:
        return not self.prepare or _passes(self.prepare, root)

    def passes(self, root: Path, files: Sequence[str], names: Sequence[str] = ()) -> bool:
        return _passes([*self.run, *files], root, TESTS=" ".join(names))

    def related_tests(self, root: Path, paths: Sequence[str]) -> list[str]:
        """One test file that passes: named after `paths`, or else most often committed with them."""
        log = git(root, "log", "-20", "--full-diff", "--name-only", "--format=", "--", *paths).splitlines()
        found = Counter(path for path in log if re.search(self.tests, path) and (root / path).exists())
        stems = {Path(path).stem for path in paths}
        best = sorted(found, key=lambda path: (_subject(path) not in stems, -found[path]))[:3]
        return next(([path] for path in best if self.passes(root, [path])), [])


def _subject(test_file: str) -> str:
    return re.sub(r"^test_|_test$|Test$", "", Path(test_file).stem)


def _passes(command: Sequence[str], root: Path, **variables: str) -> bool:
    try:
        run = subprocess.run(
            command, cwd=root, env=os.environ | variables, capture_output=True, timeout=_LONGEST_RUN
        )
    except subprocess.TimeoutExpired:
        return False
    return run.returncode == 0


def read_projects(path: str) -> dict[str, Studied]:
    return {name: Studied(name, **told) for name, told in tomllib.loads(Path(path).read_text()).items()}


def read_rows(name: str) -> list[Row]:
    path = HERE / name
    return [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []


def add_row(name: str, row: Row) -> None:
    with (HERE / name).open("a") as file:
        file.write(json.dumps(row) + "\n")
