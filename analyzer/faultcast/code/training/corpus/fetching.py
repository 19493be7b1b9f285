"""Cloning what a manifest names and the corpus's folder lacks."""

import os
import re
import tempfile
from pathlib import Path

from faultcast.code.history.git.remotes import fetch_into
from faultcast.code.training.corpus.manifest import Manifest, find_clone
from faultcast.errors import FaultcastError
from faultcast.progress import Progress

_NAME = re.compile(r"\w[\w.-]*/[\w.-]+")
_COMMIT = re.compile(r"[0-9a-f]{40}")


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
