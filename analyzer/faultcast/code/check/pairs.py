"""Each changed function with its risk before and after."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import NamedTuple

from faultcast.code.check.matching import Matching, Place
from faultcast.code.check.rules import is_improvement
from faultcast.code.check.sides import Sides
from faultcast.code.results.check import ChangedFunction, Earlier
from faultcast.code.results.scan import FunctionRisk
from faultcast.code.source.units import Function

Scores = Mapping[str, list[FunctionRisk]]


class FunctionPair(NamedTuple):
    place: Place
    origin: Place | None
    function: ChangedFunction


def pair_scores(
    sides: Sides,
    paths: Collection[str],
    matching: Matching,
    scores: tuple[Scores, Scores],
    threshold_of: Callable[[str], float],
) -> Iterator[FunctionPair]:
    """Every function that the files now hold, changed or not. Tests among them are left out."""
    before, after = scores
    for path in paths:
        margin, threshold = sides.limits(path).margin, threshold_of(path)
        for index, (scored, origin) in enumerate(zip(after[path], matching.origins[path], strict=True)):
            if sides.after[path].functions[index].is_test:
                continue
            fields = {name: getattr(scored, name) for name in scored.__struct_fields__}
            function = ChangedFunction(**fields, change="new")
            if origin:
                function.before = was = earlier(before[origin[0]][origin[1]])
                if (path, index) in matching.extracted:
                    function.change = "extracted"
                elif is_same(
                    sides.before[origin[0]].functions[origin[1]], sides.after[path].functions[index]
                ):
                    function.change = "unchanged"
                else:
                    function.change = "edited"
                    function.improved = is_improvement(was, scored.risk, scored.metrics, threshold, margin)
            yield FunctionPair((path, index), origin, function)


def earlier(function: FunctionRisk) -> Earlier:
    return Earlier(function.path, function.name, function.metrics, function.risk, function.flagged)


def is_same(old: Function, new: Function) -> bool:
    return bool(new.body_hash) and new.body_hash == old.body_hash


def rank_for_review(functions: list[ChangedFunction]) -> None:
    """Keep a scan's order, and count among these functions alone."""
    for rank, function in enumerate(sorted(functions, key=lambda function: function.review_rank), 1):
        function.review_rank = rank
