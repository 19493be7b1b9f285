"""One change against one base: its functions, matched and scored on both sides."""

import contextlib
import importlib
import threading
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import msgspec

from faultcast.code.check.matching import Matching, Place, match_functions
from faultcast.code.check.pairs import FunctionPair, Scores, earlier, pair_scores
from faultcast.code.check.sides import Sides
from faultcast.code.results.check import Earlier
from faultcast.code.source.units import SourceFile

if TYPE_CHECKING:
    from faultcast.code.scanning.scorer import Scorer

Files = Mapping[str, SourceFile]


class ScoredChange(msgspec.Struct, frozen=True):
    sides: Sides
    paths: list[str]
    """The product files to check, deleted ones included."""
    checked: list[str]
    """Those of them that now hold handwritten code which could be read."""
    files: tuple[Files, Files]
    """Before and after, like `scores`."""
    scores: tuple[Scores, Scores]
    matching: Matching
    scorer: "Scorer"
    pairs: list[FunctionPair]
    """Every function of the checked files, changed or not."""
    removed: list[Earlier]

    @property
    def threshold(self) -> float:
        return self.scorer.choice.threshold


def read_change(sides: Sides, paths: list[str], model: str | None, *, whole: bool) -> ScoredChange:
    """With `whole`, the rest of the project is scored too, and its calls are kept."""
    with _numpy_loading():
        matching = _match(sides, sides.paths if whole else paths, links=whole)
    checked = [
        path for path in paths if path in sides.after and sides.is_handwritten(path, sides.after[path])
    ]
    shared = sides.untouched_files() if whole else {}
    # A file that can no longer be read has not lost its functions.
    shared |= {path: sides.before[path] for path in sides.unreadable_after if path in sides.before}
    before, after = {**shared, **sides.before}, {**shared, **sides.after}
    scorer = _scorer(sides, before, model)
    origins: dict[str, list[Place | None]] = {
        path: matching.origins.get(path) or [(path, index) for index in range(len(file.functions))]
        for path, file in after.items()
    }
    patches = [patch for patch in sides.patches if patch.path not in sides.unreadable_after]
    scores = scorer.before(), scorer.after(after, origins, patches)
    pairs = list(pair_scores(sides, checked, matching, scores, scorer.choice.threshold_of))
    named = set(paths)
    removed = [
        earlier(scores[0][path][index])
        for path, index in matching.removed
        if path in named and _is_really_gone(sides, path) and not sides.before[path].functions[index].is_test
    ]
    return ScoredChange(sides, paths, checked, (before, after), scores, matching, scorer, pairs, removed)


def beyond(change: ScoredChange, other: ScoredChange) -> ScoredChange:
    """What is left of a merge once everything that another parent already had is taken away."""
    inherited = {pair.place for pair in other.pairs if pair.function.change == "unchanged"}
    for pair in change.pairs:
        if pair.place in inherited:
            pair.function.change = "unchanged"
    gone = {(function.path, function.name) for function in other.removed}
    return msgspec.structs.replace(change, removed=[f for f in change.removed if (f.path, f.name) in gone])


@contextlib.contextmanager
def _numpy_loading() -> Iterator[None]:
    """Scoring needs NumPy, which takes about as long to load as a worker takes to parse a commit's files."""
    thread = threading.Thread(target=importlib.import_module, args=("numpy",))
    thread.start()
    try:
        yield
    finally:
        thread.join()


def _match(sides: Sides, paths: list[str], *, links: bool) -> Matching:
    sides.load(paths, links=links)
    matching = match_functions(sides.before, sides.after, sides.renames)
    unmatched = matching.removed or any(None in origins for origins in matching.origins.values())
    if unmatched and len(paths) < len(sides.paths):
        # The other end of a move may be in a file that was not named.
        sides.load(sides.paths, links=links)
        return match_functions(sides.before, sides.after, sides.renames)
    return matching


def _scorer(sides: Sides, before: Files, model: str | None) -> "Scorer":
    from faultcast.code.scanning.scorer import Scorer

    return Scorer(
        sides.repository,
        sides.base,
        before,
        root=sides.project.root,
        subprojects=sides.project.subprojects,
        rules=sides.project.selection.history_rules(),
        cache=sides.cache,
        model=model,
        progress=sides.progress,
    )


def _is_really_gone(sides: Sides, path: str) -> bool:
    after = sides.after.get(path)
    hidden = path in sides.unreadable_after or (after and after.damaged and not sides.before[path].damaged)
    hidden = hidden or any(sides.origins.get(unread) == path for unread in sides.unreadable_after)
    return not hidden and sides.is_handwritten(path, sides.before[path])
