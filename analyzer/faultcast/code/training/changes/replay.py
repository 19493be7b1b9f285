"""Meeting past changes again, each with only the history that came before it."""

import contextlib
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice, pairwise

import numpy as np

from faultcast.code.changes.evidence import ChangeEvidence, gather_evidence
from faultcast.code.changes.past import MEMORY
from faultcast.code.changes.record import YEAR
from faultcast.code.history.git.groups import FileGroup
from faultcast.code.history.git.patches import Patch
from faultcast.code.history.git.stream import changed_blobs, read_diffs
from faultcast.code.history.mining.commits import MainLineStep
from faultcast.code.history.replay.history import History
from faultcast.code.history.replay.reader import RECENT_STEPS
from faultcast.code.project.selection import Selection, within
from faultcast.code.source.batch import Source, analyse_many
from faultcast.code.source.units import SourceFile
from faultcast.code.training.changes.outcomes import ChangeOutcome, read_outcomes
from faultcast.code.training.timeline import Period, Timeline
from faultcast.progress import Progress, silent

_BATCH = 100
"""Changes whose files are parsed in one go."""

_Edit = tuple[list[Patch], dict[str, SourceFile], dict[str, Source]]


def outcomes_in(timeline: Timeline, period: Period, progress: Progress = silent) -> dict[int, ChangeOutcome]:
    """By the number of each step in the period."""
    start, stop, end = (timeline.steps_before(at) for at in (period.start, period.end, period.end + YEAR))

    def followed() -> Iterator[MainLineStep]:
        for done, step in enumerate(timeline.today.steps(start, end), 1):
            yield step
            progress("Following later fixes", done, end - start)

    with timeline.needing_contents():
        return dict(zip(range(start, stop), read_outcomes(followed()), strict=False))


def replay(
    timeline: Timeline, outcomes: dict[int, ChangeOutcome], numbers: Sequence[int], *, exact: bool = True
) -> Iterator[tuple[int, ChangeEvidence]]:
    """The evidence that `check` would have had for each of these steps, which must ascend.

    `exact` reads history anew whenever the list of ignored commits changed, rather than take the last list.
    """
    turns = [n + 1 for n, outcome in outcomes.items() if exact and ".git-blame-ignore-revs" in outcome.paths]
    with timeline.needing_contents():
        for part in np.split(np.array(numbers, dtype=int), np.searchsorted(numbers, turns)):
            if chosen := part.tolist():
                pasts, edits = _histories(timeline, chosen), _edits(timeline, chosen, outcomes)
                for number, history, (patches, files, sources) in zip(chosen, pasts, edits, strict=True):
                    yield number, gather_evidence(patches, files, history, partial(_read, sources))


def _read(sources: dict[str, Source], path: str) -> bytes:
    return sources[path].load()


def _histories(timeline: Timeline, numbers: list[int]) -> Iterator[History]:
    """The history before each step. Steps older than anything that the model remembers are only counted."""
    recent = max(numbers[0] - RECENT_STEPS, 0)
    remembered = timeline.times > timeline.times[recent : numbers[-1] + 1].min() - MEMORY
    first, history = min(int(remembered.argmax()), recent), History()
    for step in timeline.steps[:first]:
        history.enter(step)
    base = timeline.steps[max(numbers[-1] - 1, 0)].commit.id
    with contextlib.closing(timeline.reader_at(base).steps(first)) as steps:
        for number in numbers:
            for step in islice(steps, number - history.steps):
                history.enter(step)
            yield history


def _selections(
    timeline: Timeline, numbers: list[int], outcomes: dict[int, ChangeOutcome]
) -> Iterator[Selection]:
    """A new one only after an edit to a file that may say which others count."""
    for before, number in pairwise([numbers[0], *numbers]):
        edited = (path for step in range(before + 1, number + 1) for path in outcomes[step].paths)
        if number == before or any(path.endswith((".gitattributes", ".rs")) for path in edited):
            selection = timeline.selection_at(timeline.steps[number].commit.id)
        yield selection


def _edits(timeline: Timeline, numbers: list[int], outcomes: dict[int, ChangeOutcome]) -> Iterator[_Edit]:
    pairs = [timeline.steps[number].commit.with_parent for number in numbers]
    followed = FileGroup("source" if timeline.rules.every_role else "product")
    listings = changed_blobs(timeline.repository, pairs)
    with contextlib.closing(read_diffs(timeline.repository, pairs, followed)) as diffs:
        waiting = zip(diffs, listings, _selections(timeline, numbers, outcomes), strict=True)
        while batch := list(islice(waiting, _BATCH)):
            sources = [_product(timeline, listing, selection) for _, listing, selection in batch]
            parsed = analyse_many(
                list({source.path: source for own in sources for source in own.values()}.values()),
                cache=timeline.cache,
                jobs=timeline.jobs,
                links=False,
                max_bytes=timeline.project.settings.max_file_size,
            )
            for (patches, _, selection), own in zip(batch, sources, strict=True):
                found = ((path, parsed[source.path]) for path, source in own.items())
                yield (
                    patches,
                    {p: f for p, f in found if isinstance(f, SourceFile) and not selection.left_out(p, f)},
                    own,
                )


def _product(timeline: Timeline, listing: list[Patch], selection: Selection) -> dict[str, Source]:
    """The product files that a change leaves. Versions of one file are told apart by their labels."""
    blobs, scope = timeline.project.blobs, timeline.project.scope
    assert blobs
    return {
        path: Source(f"{blob}/{path}", blob, partial(blobs.read, blob))
        for path, blob in ((patch.new_path, patch.new_blob) for patch in listing)
        if path and blob and within(path, scope) and selection.is_product(path)
    }
