"""Copies that are worth merging."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from faultcast.code.plan.ordering import weighed
from faultcast.code.results.duplicates import Duplicate, Duplication, Occurrence
from faultcast.code.results.plan import Step
from faultcast.output.terminal import first_few

_OTHERS_NAMED = 3


class DuplicateSteps:
    def __init__(self, duplication: Duplication | None) -> None:
        self._duplicates = duplication.duplicates if duplication else []
        self._numbers: dict[str, list[int]] = defaultdict(list)
        for number, duplicate in enumerate(self._duplicates):
            for occurrence in duplicate.occurrences if duplicate.substantial else ():
                self._numbers[occurrence.path].append(number)

    def within(self, paths: Iterable[str]) -> Iterator[Step]:
        """One for each block, at its riskiest copy in these files."""
        wanted = {path for path in paths if path in self._numbers}
        for number in sorted({number for path in wanted for number in self._numbers[path]}):
            duplicate = self._duplicates[number]
            yield _step(duplicate, next(each for each in duplicate.occurrences if each.path in wanted))


def _step(duplicate: Duplicate, own: Occurrence) -> Step:
    others = [each for each in duplicate.occurrences if each is not own]
    places = [
        f"{'lines ' if each.path == own.path else each.path + ':'}{each.start_line}-{each.end_line}"
        for each in others
    ]
    message = (
        f"Lines {own.start_line}-{own.end_line} repeat {first_few(places, _OTHERS_NAMED)}"
        f"{', with other names or values' * duplicate.renamed}. "
        "Keep one copy and call it from each place, so that a fix reaches them all."
    )
    step = Step("duplicate", own.path, own.function, own.start_line, own.end_line, message)
    step.partner = others[0].path
    return weighed(step, duplicate.expected_fixes, duplicate.lines * len(duplicate.occurrences))
