"""The clones of a manifest: making those that are missing, and reading each in a job whose result is kept."""

import os
import re
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from faultcast.cache import code_stamp, default_folder, digest
from faultcast.code.fleet.runner import FailedScan, ScanJob, run_jobs
from faultcast.code.history.git.remotes import fetch_into
from faultcast.code.training.corpus.manifest import Manifest, find_clone, read_manifest
from faultcast.code.training.scoreboard import FOLDS
from faultcast.errors import FaultcastError
from faultcast.progress import Progress

_CODE = ("source", "history", "risk", "calls", "changes", "training")
_NAME = re.compile(r"\w[\w.-]*/[\w.-]+")
_COMMIT = re.compile(r"[0-9a-f]{40}")


@dataclass(frozen=True)
class CorpusOptions:
    manifest: str | None = None
    jobs: int | None = None
    scheduler: str | None = None
    evaluate: bool = True
    seed: int = 0


def read_clones(
    folder: str | os.PathLike[str],
    output: str,
    options: CorpusOptions,
    extract: Callable[..., bytes],
    progress: Progress,
    *arguments: object,
) -> tuple[dict[str, bytes], dict[str, str]]:
    """By repository, `extract(clone, commit, *arguments)`; and the reason for each that gave nothing."""
    manifest = read_manifest(options.manifest)
    if not os.path.isdir(folder):
        raise FaultcastError(f"{os.fspath(folder)} is not a folder. Name the folder that holds the clones.")
    if os.path.exists(output) and not os.path.isdir(output):
        raise FaultcastError(f"{output} is a file, and --corpus writes several models. Name a folder.")
    stamps = [repr(arguments), *(code_stamp(f"code/{part}") for part in _CODE)]
    clones = {name: find_clone(Path(folder).resolve(), name) for name in manifest.repositories}
    jobs = [
        ScanJob(name, digest(commit, *stamps), (str(clone), commit, *arguments))
        for name, commit in manifest.repositories.items()
        if (clone := clones[name])
    ]
    # A store holds one result for each repository, so each kind of table needs its own.
    store = default_folder() / "corpus" / extract.__name__
    done = run_jobs(
        extract, jobs, store=store, workers=options.jobs, scheduler=options.scheduler, progress=progress
    )
    left_out = {name: f"no clone in {os.fspath(folder)}" for name, clone in clones.items() if not clone}
    left_out |= {name: found.reason for name, found in done.items() if isinstance(found, FailedScan)}
    return {name: found for name, found in done.items() if isinstance(found, bytes)}, left_out


def require_enough(usable: int, left_out: dict[str, str]) -> None:
    if usable < FOLDS:
        reasons = "".join(f"\n  {name}: {reason}" for name, reason in list(left_out.items())[:5])
        raise FaultcastError(
            f"Training needs {FOLDS} usable repositories, and {usable} were found. "
            f"Clone more of those in the manifest.{reasons}"
        )


def clone_missing(folder: Path, manifest: Manifest, progress: Progress) -> dict[str, str]:
    """From GitHub. Gives the reason for each repository that could not be had."""
    missing = {name: commit for name, commit in manifest.repositories.items() if not find_clone(folder, name)}
    failed = {}
    for done, (name, commit) in enumerate(missing.items()):
        progress("Cloning", done, len(missing))
        try:
            _clone(folder, name, commit)
        except (FaultcastError, OSError) as error:
            failed[name] = str(error)
    return failed


def _clone(folder: Path, name: str, commit: str) -> None:
    if not (_NAME.fullmatch(name) and _COMMIT.fullmatch(commit)):
        raise FaultcastError("Only `owner/project` with a full commit id can be cloned.")
    folder.mkdir(parents=True, exist_ok=True)
    # A clone that was cut short must not pass for a whole one.
    with tempfile.TemporaryDirectory(prefix=".cloning-", dir=folder, ignore_cleanup_errors=True) as scratch:
        clone = Path(scratch, "clone")
        clone.mkdir()
        fetch_into(clone, f"https://github.com/{name}.git", commit)
        os.rename(clone, folder / f"{name.replace('/', '+')}.git")
