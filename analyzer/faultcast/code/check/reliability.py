"""The whole program's reliability on each side of a change."""

from collections.abc import Mapping

from faultcast.code.calls.entries import plain_path
from faultcast.code.calls.resolve import build_call_graph, is_manifest
from faultcast.code.chain.evaluation import Evaluator
from faultcast.code.chain.static import build_chain
from faultcast.code.check.change import Change, Files
from faultcast.code.check.pairs import Scores
from faultcast.code.check.sides import Sides
from faultcast.code.results.check import Reach, ReliabilityChange
from faultcast.code.source.roles import role_of


def reliability_change(change: Change) -> tuple[ReliabilityChange | None, list[Reach]]:
    """None if a side has no code to run."""
    sides, files, scores, listing = change.sides, change.files, change.scores, change.sides.base_listing
    earlier = {path: sides.read_blob(blob) for path, blob in listing.items() if _counts(path)}
    later = earlier | {path: sides.read_changed(path) for path in sides.touched if _counts(path)}
    before, after = (_per_run(sides, *side) for side in zip(files, scores, (earlier, later), strict=True))
    return None if before is None or after is None else ReliabilityChange(before, after), []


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
