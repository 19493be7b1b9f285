"""Each changed function with its risk before and after."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from faultcast.code.check.matching import Matching, Place
from faultcast.code.check.rules import is_improvement
from faultcast.code.check.sides import Sides
from faultcast.code.results.check import ChangedFunction, Earlier
from faultcast.code.results.scan import FunctionRisk

Scores = Mapping[str, list[FunctionRisk]]


class Pair(NamedTuple):
    place: Place
    origin: Place | None
    function: ChangedFunction


def pair_scores(
    sides: Sides, paths: Collection[str], matching: Matching, scores: tuple[Scores, Scores], threshold: float
) -> Iterator[Pair]:
    """Every function that the files now hold, changed or not. Tests among them are left out."""
    before, after = scores
    margin = sides.project.settings.check.margin
    for path in paths:
        for index, (scored, origin) in enumerate(zip(after[path], matching.origins[path], strict=True)):
            if sides.after[path].functions[index].is_test:
                continue
            fields = {name: getattr(scored, name) for name in scored.__struct_fields__}
            function = ChangedFunction(**fields, change="new")
            if origin:
                function.before = was = earlier(before[origin[0]][origin[1]])
                if (path, index) in matching.extracted:
                    function.change = "extracted"
                elif _is_unchanged(sides, origin, (path, index)):
                    function.change = "unchanged"
                else:
                    function.change = "edited"
                    function.improved = is_improvement(was, scored.risk, scored.metrics, threshold, margin)
            yield Pair((path, index), origin, function)


def earlier(function: FunctionRisk) -> Earlier:
    return Earlier(function.path, function.name, function.metrics, function.risk, function.flagged)


def _is_unchanged(sides: Sides, origin: Place, place: Place) -> bool:
    old, new = sides.before[origin[0]].functions[origin[1]], sides.after[place[0]].functions
    own = new[place[1]]
    if own.body_hash and own.body_hash == old.body_hash:
        return True
    # The hash covers nested functions, which answer for their own edits.
    encloses = place[1] + 1 < len(new) and new[place[1] + 1].parent == place[1]
    same_tokens = (own.names, own.operators, own.metrics.total_operands)
    return (encloses or not own.body_hash) and same_tokens == (
        old.names,
        old.operators,
        old.metrics.total_operands,
    )


def rank_for_review(functions: list[ChangedFunction]) -> None:
    """Keep a scan's order, and count among these functions alone."""
    for rank, function in enumerate(sorted(functions, key=lambda function: function.review_rank), 1):
        function.review_rank = rank
