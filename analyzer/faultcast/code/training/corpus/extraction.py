"""Turning a clone into samples of its functions."""

import io
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from faultcast.cache import Cache
from faultcast.code.project.files import Project
from faultcast.code.training.rewind import HORIZON, Moment, Rewinder
from faultcast.code.training.samples import LEAST_FIXED, Sample
from faultcast.code.training.timeline import Period
from faultcast.collector import collector_paused
from faultcast.dates import DAY

_LEAST_PAST = 180 * DAY


@dataclass(frozen=True)
class Corpus:
    samples: list[Sample]
    root_commits: dict[str, str]
    left_out: dict[str, str]
    """The reason for each repository that gave no sample."""


def corpus_of(archives: dict[str, bytes], left_out: dict[str, str]) -> Corpus:
    corpus = Corpus([], {}, left_out)
    for name, archive in archives.items():
        root, samples = _unpack(name, archive)
        if samples:
            corpus.samples.extend(samples)
            corpus.root_commits[name] = root
        else:
            corpus.left_out[name] = f"no period in which {LEAST_FIXED} of its functions were fixed"
    return corpus


def extract(clone: str, commit: str, cut_offs: list[int]) -> bytes:
    """The usable samples of one repository, as an archive of arrays."""
    with collector_paused(), Project(clone, commit) as project:
        rewinder = Rewinder(project, Cache.open(), jobs=1)
        arrays = {"root": np.array(rewinder.root_commit)}
        for moment in usable_moments(rewinder, cut_offs):
            sample, start = Sample.of(clone, moment), moment.period.start
            columns = {**sample.table, "fixed": sample.fixed, "target": sample.target}
            arrays |= {f"{start} {name}": values.astype(np.float32) for name, values in columns.items()}
    archive = io.BytesIO()
    np.savez_compressed(archive, **arrays)  # type: ignore[arg-type]
    return archive.getvalue()


def usable_moments(rewinder: Rewinder, cut_offs: list[int], *, links: bool = False) -> Iterator[Moment]:
    """Those with some past, a whole horizon ahead, and enough fixes in it."""
    for start in cut_offs:
        if rewinder.lifetime.start + _LEAST_PAST <= start <= rewinder.lifetime.end - HORIZON:
            moment = rewinder.moment(Period(start, start + HORIZON), links=links)
            if Sample.of("", moment).usable:
                yield moment


def _unpack(name: str, archive: bytes) -> tuple[str, list[Sample]]:
    with np.load(io.BytesIO(archive)) as arrays:
        tables: dict[int, dict[str, np.ndarray]] = {}
        for key in arrays.files[1:]:
            start, _, column = key.partition(" ")
            tables.setdefault(int(start), {})[column] = arrays[key]
        root = str(arrays["root"])
    return root, [
        Sample(name, Period(start, start + HORIZON), table, table.pop("fixed") > 0, table.pop("target"))
        for start, table in tables.items()
    ]
