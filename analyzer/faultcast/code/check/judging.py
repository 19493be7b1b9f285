"""One change against one base: match, score, and apply the rules."""

import contextlib
import importlib
import threading
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from faultcast.cache import Cache
from faultcast.code.check.baseline import Baseline
from faultcast.code.check.changes import Change, Scores, earlier, pair_scores
from faultcast.code.check.findings import comment_mistakes, function_findings, not_analysed
from faultcast.code.check.matching import Matching, Place, match_functions
from faultcast.code.check.sides import Sides
from faultcast.code.results.check import CheckResult, Finding
from faultcast.code.source.units import SourceFile
from faultcast.errors import FaultcastError
from faultcast.progress import Progress


class Terms(NamedTuple):
    baseline: Baseline
    cache: Cache
    model: str | None
    progress: Progress


class Review(NamedTuple):
    changes: list[Change]
    """Every function of the checked files, changed or not."""
    findings: list[tuple[Change, Finding]]


def review_change(
    sides: Sides, paths: list[str], terms: Terms, result: CheckResult, *, whole: bool
) -> Review:
    """Check `paths`, and note in `result` all but the functions and the findings.

    With `whole`, the rest of the project is scored too, for the change in reliability.
    """
    with _numpy_loading():
        matching = _match(sides, sides.paths if whole else paths, links=whole)
    checked = [
        path for path in paths if path in sides.after and sides.is_handwritten(path, sides.after[path])
    ]
    listing = sides.base_listing() if whole else {}
    shared = sides.untouched_files(listing)
    # A file that can no longer be read has not lost its functions.
    shared |= {path: sides.before[path] for path in sides.unreadable_after if path in sides.before}
    files = {**shared, **sides.before}, {**shared, **sides.after}
    scores = _score(sides, files, matching, terms, result)
    if whole:
        _add_reliability(sides, listing, files, scores, result)

    changes = list(pair_scores(sides, checked, matching, scores, result.threshold))
    named = set(paths)
    result.removed = [
        earlier(scores[0][path][index])
        for path, index in matching.removed
        if path in named and _is_really_gone(sides, path) and not sides.before[path].functions[index].is_test
    ]
    result.skipped = not_analysed(sides, paths)
    result.notices += comment_mistakes(sides, checked)
    absolute = result.compared == "all"
    findings = function_findings(sides, changes, result.threshold, terms.baseline, absolute=absolute)
    return Review(changes, list(findings))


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
    matching = match_functions(sides.before, sides.after)
    unmatched = matching.removed or any(None in origins for origins in matching.origins.values())
    if unmatched and len(paths) < len(sides.paths):
        # The other end of a move may be in a file that was not named.
        sides.load(sides.paths, links=links)
        return match_functions(sides.before, sides.after)
    return matching


def _is_really_gone(sides: Sides, path: str) -> bool:
    after = sides.after.get(path)
    hidden = path in sides.unreadable_after or (after and after.damaged and not sides.before[path].damaged)
    return not hidden and sides.is_handwritten(path, sides.before[path])


_BothSides = tuple[Mapping[str, SourceFile], Mapping[str, SourceFile]]


def _score(
    sides: Sides, files: _BothSides, matching: Matching, terms: Terms, result: CheckResult
) -> tuple[Scores, Scores]:
    from faultcast.code.scanning.judge import Judge

    project, (before, after) = sides.project, files
    judge = Judge(
        sides.repository,
        sides.base,
        before,
        root=project.root,
        settings=project.settings,
        cache=terms.cache,
        model=terms.model,
        progress=terms.progress,
    )
    result.history, result.threshold = judge.history, judge.choice.threshold
    result.model, result.risk_means = judge.choice.model.name, judge.choice.model.means
    result.notices += judge.notices if sides.base else []
    origins: dict[str, list[Place | None]] = {
        path: matching.origins.get(path) or [(path, index) for index in range(len(file.functions))]
        for path, file in after.items()
    }
    return judge.before(), judge.after(after, origins, matching.renames)


def _add_reliability(
    sides: Sides,
    listing: Mapping[str, str],
    files: _BothSides,
    scores: tuple[Scores, Scores],
    result: CheckResult,
) -> None:
    from faultcast.code.check.reliability import reliability_change

    try:
        result.reliability = reliability_change(sides, listing, files, scores)
    except FaultcastError as error:
        # Such as an entry point that only one side has. The verdict on functions stands without it.
        result.notices.append(f"The change in reliability is left out. {error}")
