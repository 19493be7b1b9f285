"""How well the modules' shares of expected failures matched their shares of the fixes that followed."""

import contextlib
from typing import NamedTuple

import numpy as np

from faultcast.code.calls.cached import call_graph
from faultcast.code.calls.entries import choose_entries, within_project
from faultcast.code.chain.exposure import Exposure
from faultcast.code.chain.passes import Calls, estimate_passes
from faultcast.code.history.git.objects import files_at
from faultcast.code.results.training import Overlap
from faultcast.code.source.languages import is_manifest
from faultcast.code.source.roles import role_of
from faultcast.code.training.rewind import Moment, Rewinder
from faultcast.errors import FaultcastError
from faultcast.maths.arrays import Floats


class PastRun(NamedTuple):
    passes: Floats
    """For each function of the moment's evidence."""
    entry_points: int


def past_run(rewinder: Rewinder, moment: Moment) -> PastRun:
    """A mean run, as a scan would have estimated it then. The moment must have been read with `links`."""
    project, files, manifests = rewinder.project, moment.evidence.files, {}
    for path, blob in files_at(rewinder.repository, moment.revision).items():
        if project.blobs and is_manifest(path) and role_of(path) == "product":
            with contextlib.suppress(OSError):
                manifests[path] = project.blobs.read(blob)
    with call_graph(files, manifests, rewinder.cache) as wait:
        graph = wait()
    entries: list[int] = []
    for named in within_project(project.settings.entries, files):
        with contextlib.suppress(FaultcastError):  # It did not exist yet.
            entries += choose_entries(graph, [named])
    entries = sorted(set(entries)) or choose_entries(graph)
    mean = estimate_passes(Calls.of(graph, entries), entries).mean
    passes = {(node.path, node.index): own for node, own in zip(graph.nodes, mean.tolist(), strict=True)}
    rows = [
        passes.get((path, index), 0) for path, file in files.items() for index in range(len(file.functions))
    ]
    return PastRun(np.array(rows, dtype=float), len(entries))


def overlaps(moment: Moment, risk: Floats, run: PastRun) -> Overlap | None:
    """None if no function was fixed."""
    evidence, kept = moment.evidence, moment.evidence.is_product
    sizes = [len(file.functions) for file in evidence.files.values()]
    modules = np.repeat(np.arange(len(sizes)), sizes)[kept]

    def shares(weights: Floats) -> Floats:
        sums: Floats = np.bincount(modules, weights[kept], len(sizes)).astype(float)
        return sums / (float(sums.sum()) or 1)

    def overlap(weights: Floats) -> float:
        return round(float(np.minimum(shares(weights), shares(moment.fixed.astype(float))).sum()), 4)

    if not moment.fixed[kept].any():
        return None
    return Overlap(
        levelled=overlap(risk * Exposure(entry_points=run.entry_points).of(run.passes)),
        per_call=overlap(risk * run.passes),
        sum_of_risk=overlap(risk),
        loc=overlap(evidence["loc"]),
    )
