"""What else is known about a change, beside the rules on its functions.

Each source is imported when it is used, so that a hook pays only for what it shows.
"""

from collections.abc import Sequence

import msgspec

from faultcast.code.check.hinting import CheckedChange, own_lines, own_patches
from faultcast.code.check.scope import CheckScope
from faultcast.code.check.scored import ScoredChange
from faultcast.code.check.sides import Sides
from faultcast.code.hints.change import Inputs, Stage
from faultcast.code.hints.kind import find_hints
from faultcast.code.history.git.patches import Patch
from faultcast.code.results.check import ChangeCoverage, ChangeRisk, Hint, Reach, ReliabilityChange
from faultcast.errors import FaultcastError

_QUOTED_SPOTS, _QUOTED_WIDTH = 50, 200


class Insights(msgspec.Struct):
    risk: ChangeRisk | None = None
    excerpts: dict[str, dict[int, str]] = {}
    hints: list[Hint] = []
    accepted: list[tuple[Hint, str]] = []
    """The other hints, each with the reason that was given."""
    coverage: ChangeCoverage | None = None
    reliability: ReliabilityChange | None = None
    reached_from: list[Reach] = []
    notices: list[str] = []


def read_insights(
    every: Sequence[Sides],
    scope: CheckScope,
    scored: ScoredChange | None,
    inputs: Inputs,
    stage: Stage,
    *,
    whole: bool,
) -> Insights:
    sides, added = every[0], own_lines(every, scope)
    patches = own_patches(every, scope, added)
    risk = _rate(scored, patches if len(every) > 1 else sides.patches)
    change = CheckedChange(
        sides.project,
        sides.cache,
        stage,
        sides.base,
        sides.head,
        patches,
        sides.patches,
        {path: sides.after[path] for path in scored.checked} if scored else {},
        scored.scorer.history if scored else None,
        risk,
        inputs,
        sides=sides,
        own_lines=added,
    )
    change.refuse_blind_limits()
    reliability, reaches = _reliability(scored, change.notices) if scored and whole else (None, [])
    coverage, (hints, accepted) = change.coverage[0], find_hints(change)
    return Insights(
        risk, _excerpts(risk, patches), hints, accepted, coverage, reliability, reaches, change.notices
    )


def _rate(scored: ScoredChange | None, patches: list[Patch]) -> ChangeRisk:
    if scored is None:
        return ChangeRisk(0.0, 0.0, "low", ["no product code changed"])
    from faultcast.code.changes.scoring import score_change

    sides = scored.sides
    after = {path: sides.after[path] for path in scored.checked}
    risk = score_change(patches, after, scored.scorer.history, sides.read_changed)
    unrated = {path for path in scored.paths if path in sides.new and path not in after}
    if unrated and risk.mechanical:
        # Nothing is known of what those files do, so the change cannot be called mechanical.
        unread = not unrated.isdisjoint(sides.unreadable_after)
        why = "its new code could not be read" if unread else "it writes only generated code"
        risk.mechanical, risk.reasons = False, [why]
    if not risk.written_lines and not unrated:
        from faultcast.code.changes.trees import has_same_tree

        risk.same_syntax = all(has_same_tree(p, sides.read_changed(p.path) or b"") for p in patches)
    return risk


def _excerpts(risk: ChangeRisk, patches: list[Patch]) -> dict[str, dict[int, str]]:
    found: dict[str, dict[int, str]] = {}
    hunks = {patch.path: patch.hunks for patch in patches}
    for spot in [spot for spot in risk.spots if not spot.mechanical][:_QUOTED_SPOTS]:
        for hunk in hunks[spot.path]:
            for line in range(
                max(spot.start_line, hunk.new_start + 1),
                min(spot.end_line, hunk.new_start + len(hunk.added)) + 1,
            ):
                text = hunk.added[line - hunk.new_start - 1].decode("utf-8", "replace")
                found.setdefault(spot.path, {})[line] = text.replace("\0", "").rstrip()[:_QUOTED_WIDTH]
    return found


def _reliability(scored: ScoredChange, notices: list[str]) -> tuple[ReliabilityChange | None, list[Reach]]:
    from faultcast.code.check.reliability import reliability_change

    if scored.sides.lacks_untouched and scored.sides.repository.is_partial():
        notices.append("The change in reliability is left out: this partial clone lacks some files.")
        return None, []
    try:
        return reliability_change(scored)
    except FaultcastError as error:
        # Such as an entry point that only one side has. The rules on functions stand without it.
        notices.append(f"The change in reliability is left out. {error}")
        return None, []
