"""The whole program's reliability on each side of a change."""

from collections.abc import Mapping

from faultcast.code.calls.entries import plain_path
from faultcast.code.calls.resolve import build_call_graph, is_manifest
from faultcast.code.chain.evaluation import Evaluator
from faultcast.code.chain.static import build_chain
from faultcast.code.check.changes import Scores
from faultcast.code.check.sides import Sides
from faultcast.code.results.check import ReliabilityChange
from faultcast.code.source.roles import role_of
from faultcast.code.source.units import SourceFile

Files = Mapping[str, SourceFile]


def reliability_change(
    sides: Sides, listing: Mapping[str, str], files: tuple[Files, Files], scores: tuple[Scores, Scores]
) -> ReliabilityChange | None:
    """`listing` holds the blobs of the base. None if a side has no code to run."""
    earlier = {path: sides.read_blob(blob) for path, blob in listing.items() if _counts(path)}
    later = earlier | {path: sides.read_changed(path) for path in sides.touched if _counts(path)}
    before, after = (_per_run(sides, *side) for side in zip(files, scores, (earlier, later), strict=True))
    return None if before is None or after is None else ReliabilityChange(before, after)


def _counts(path: str) -> bool:
    return is_manifest(path) and role_of(path) == "product"


def _per_run(
    sides: Sides, files: Files, scores: Scores, manifests: Mapping[str, bytes | None]
) -> float | None:
    settings = sides.project.settings
    files = {path: file for path, file in sorted(files.items()) if sides.is_handwritten(path, file)}
    graph = build_call_graph(files, {path: text for path, text in sorted(manifests.items()) if text})
    risks = [scores[node.path][node.index].risk if node.index >= 0 else 0.0 for node in graph.nodes]
    entries = [entry for entry in settings.entries if plain_path(entry.partition("::")[0]) in files]
    return Evaluator(build_chain(graph, order=settings.order, entries=entries)).per_run(risks, settings.gamma)
