"""The pinned projects outside the corpus, and means over them."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from faultcast.code.project.files import Project
from faultcast.code.training.corpus.manifest import find_clone, read_manifest
from faultcast.code.training.measures import interval, resampled_means

MANIFEST = read_manifest(Path(__file__).with_name("unseen.toml"))


def clones(folder: Path, only: Sequence[str]) -> Iterator[Path]:
    for name, commit in MANIFEST.repositories.items():
        if only and name.partition("/")[2] not in only:
            continue
        if (clone := find_clone(folder, name)) is None:
            print(f"{name}: no clone in {folder}")
            continue
        with Project(clone) as project:
            if project.revision != commit:
                sys.exit(f"{clone} is not at its pinned commit. Run `git checkout {commit}` there.")
        yield clone


def mean_with_interval(values: np.ndarray) -> str:
    """Over projects, which the 95% interval resamples."""
    low, high = interval(resampled_means(values))
    return f"{values.mean():+.3f} ({low:+.3f} to {high:+.3f}), ahead in {(values > 0).sum()} of {len(values)}"
