"""What else is known about a change, beside the rules on its functions.

Each source is imported when it is used, so that a hook pays only for what it shows.
"""

from collections.abc import Sequence

import msgspec

from faultcast.code.check.change import Change
from faultcast.code.check.findings import first_changed_line
from faultcast.code.check.scope import Scope
from faultcast.code.check.sides import Sides
from faultcast.code.history.git.objects import files_at
from faultcast.code.history.git.patches import Patch
from faultcast.code.history.git.staging import reverted_commits
from faultcast.code.results.check import ChangeCoverage, ChangeRisk, Hint, Reach, ReliabilityChange, Spot
from faultcast.errors import FaultcastError

_QUOTED_WIDTH = 200


class Insights(msgspec.Struct):
    risk: ChangeRisk | None = None
    excerpts: dict[str, dict[int, str]] = {}
    hints: list[Hint] = []
    coverage: ChangeCoverage | None = None
    reliability: ReliabilityChange | None = None
    reached_from: list[Reach] = []
    notices: list[str] = []


def own_lines(every: Sequence[Sides], scope: Scope) -> dict[str, list[int]]:
    """The lines that a change wrote. A merge wrote those that none of its parents had."""
    first, *others = (sides.added_lines for sides in every)
    return {
        path: sorted(set(lines).intersection(*(other.get(path, ()) for other in others)))
        for path, lines in first.items()
        if path in scope
    }


def add_risk(insights: Insights, change: Change, added: dict[str, list[int]], *, is_merge: bool) -> None:
    from faultcast.code.changes.scoring import score_change

    sides = change.sides
    patches = [_own_hunks(p, added) for p in sides.patches if p.path in added] if is_merge else sides.patches
    after = {path: sides.after[path] for path in change.checked}
    insights.risk = score_change(patches, after, change.scorer.history)
    insights.excerpts = _excerpts([spot for spot in insights.risk.spots if spot.reasons], patches)
    unrated = {path for path in change.paths if path in sides.new and path not in after}
    if unrated and insights.risk.mechanical:
        # Nothing is known of what those files do, so the change cannot be called mechanical.
        unread = not unrated.isdisjoint(sides.unreadable_after)
        why = "its new code could not be read" if unread else "it writes only generated code"
        insights.risk.mechanical, insights.risk.reasons = False, [why]


def _excerpts(spots: list[Spot], patches: list[Patch]) -> dict[str, dict[int, str]]:
    found: dict[str, dict[int, str]] = {}
    hunks = {patch.path: patch.hunks for patch in patches}
    for spot in spots:
        for hunk in hunks[spot.path]:
            for line in range(
                max(spot.start_line, hunk.new_start + 1),
                min(spot.end_line, hunk.new_start + len(hunk.added)) + 1,
            ):
                text = hunk.added[line - hunk.new_start - 1].decode("utf-8", "replace")
                found.setdefault(spot.path, {})[line] = text.replace("\0", "").rstrip()[:_QUOTED_WIDTH]
    return found


def _own_hunks(patch: Patch, added: dict[str, list[int]]) -> Patch:
    own = set(added[patch.path])
    hunks = [
        h for h in patch.hunks if not own.isdisjoint(range(h.new_start + 1, h.new_start + len(h.added) + 1))
    ]
    return Patch(patch.old_path, patch.new_path, hunks, patch.old_blob, patch.new_blob)


def add_history_hints(insights: Insights, change: Change, added: dict[str, list[int]]) -> None:
    from faultcast.code.check import history_hints

    sides, history = change.sides, change.scorer.history
    if not history:
        if history.depth == "shallow":
            _refuse_blind_limits(change)
            insights.notices.append("Without history there are no hints of undone fixes or missing files.")
        return
    patches = [patch for patch in sides.patches if patch.new_path in change.checked and patch.hunks]
    for patch in patches:
        file = sides.after[patch.path]
        hints = history_hints.undoing_hints(sides.repository, history, patch, file, sides.cache)
        inherited = set(sides.added_lines[patch.path]).difference(added[patch.path])
        insights.hints += [hint for hint in hints if hint.line not in inherited]
    if insights.hints and sides.head:
        reverted = reverted_commits(sides.repository, sides.base, sides.head)
        insights.hints = [hint for hint in insights.hints if not (hint.commit or "").startswith(reverted)]
    if insights.risk and insights.risk.mechanical:
        return
    missing = history_hints.missing_partners(history, patches, sides.touched)
    existing = files_at(sides.repository, history.tip, list(missing)) if missing else {}
    for path, (patch, partner) in missing.items():
        if path in existing:
            line = first_changed_line(sides, patch.path, 1, len(sides.after[patch.path].code_lines))
            insights.hints.append(history_hints.partner_hint(patch.path, line, partner))


def _refuse_blind_limits(change: Change) -> None:
    """A limit on a hint that cannot be given would pass what a full clone blocks."""
    sides = change.sides
    edited = (sides.limits(path) for path in change.checked if sides.renames.get(path, path) in sides.old)
    forbidden = {kind for limits in edited if not limits.warn_only for kind in limits.fail_on}
    if kinds := sorted(forbidden & {"undoes-fix", "missing-partner"}):
        raise FaultcastError(
            f"The limit on {' and '.join(kinds)} needs history that this clone lacks. Clone without --depth "
            "and --filter, or set `fetch-depth: 0` (GitLab: `GIT_DEPTH: 0`)."
        )


def add_reliability(insights: Insights, change: Change) -> None:
    from faultcast.code.check.reliability import reliability_change

    if change.sides.lacks_untouched and change.sides.repository.is_partial():
        insights.notices.append("The change in reliability is left out: this partial clone lacks some files.")
        return
    try:
        insights.reliability, insights.reached_from = reliability_change(change)
    except FaultcastError as error:
        # Such as an entry point that only one side has. The rules on functions stand without it.
        insights.notices.append(f"The change in reliability is left out. {error}")


def add_coverage(insights: Insights, sides: Sides, added: dict[str, list[int]], files: Sequence[str]) -> None:
    settings = sides.project.settings
    if not (files or settings.coverage):
        if added and settings.check.min_coverage is not None:
            insights.notices.append("The limit on coverage was not applied. Give a report with --coverage.")
        return
    from faultcast.code.coverage.change import cover_change
    from faultcast.code.coverage.reading import read_coverage

    if (coverage := read_coverage(sides.project, files)) is None:
        return
    if coverage.reports:
        product = {path: file for path, file in sides.after.items() if sides.is_handwritten(path, file)}
        spots = insights.risk.spots if insights.risk else ()
        insights.coverage, hints = cover_change(coverage, added, sides.read_changed, product, spots)
        insights.hints += hints
    insights.notices += coverage.notices()


def add_survivors(insights: Insights, sides: Sides, added: dict[str, list[int]], file: str) -> None:
    from faultcast.code.coverage.survivors import read_probe, survivor_hints

    hints, notices = survivor_hints(read_probe(file), added, sides.read_changed)
    insights.hints += hints
    insights.notices += notices
