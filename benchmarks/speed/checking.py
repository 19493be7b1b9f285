"""Timing `faultcast check` on a staged change, in a clone so that the original is left alone."""

import random
import subprocess
import tempfile
from pathlib import Path

from measuring import FAULTCAST, Cost, best, measure

from faultcast.code.source.languages import language_of
from faultcast.code.source.roles import role_of

_FILES = 5


def git(folder: str | Path, *arguments: str) -> str:
    return subprocess.run(["git", *arguments], cwd=folder, check=True, stdout=subprocess.PIPE).stdout.decode()


def clone(repository: Path, target: str) -> None:
    git(target, "clone", "-q", "--shared", str(repository.resolve()), ".")


def edited_files(folder: str) -> list[str]:
    """The product files that the last 200 commits changed."""
    changed = git(folder, "log", "-200", "--first-parent", "--name-only", "--format=", "-z").split("\0")
    return sorted(
        {p for p in changed if language_of(p) and role_of(p) == "product" and Path(folder, p).is_file()}
    )


def stage_edits(folder: str) -> None:
    """Add a blank line to five of those files: the same five each time."""
    paths = edited_files(folder)
    for path in random.Random(0).sample(paths, min(_FILES, len(paths))):
        Path(folder, path).write_bytes(Path(folder, path).read_bytes() + b"\n")
        git(folder, "add", "--", path)


def check_costs(folder: str, warm_cache: str) -> tuple[Cost, Cost]:
    """With an empty cache and with `warm_cache`, each time on edits that it has not seen."""
    command = [*FAULTCAST, "check", "--staged"]
    with tempfile.TemporaryDirectory() as empty:
        stage_edits(folder)
        cold = measure(command, folder, empty, ok=1)
    warm = []
    for _ in range(3):
        stage_edits(folder)
        warm.append(measure(command, folder, warm_cache, ok=1))
    git(folder, "reset", "-q", "--hard")
    return cold, best(warm)
