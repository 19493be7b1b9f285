"""What a check would say of a document's lines: hints, spots, and comments that have no effect."""

from collections.abc import Collection, Iterator, Sequence

from faultcast.cache import Cache
from faultcast.code.check import history_hints
from faultcast.code.check.suppressions import read_suppressions
from faultcast.code.coverage.change import untested_hints
from faultcast.code.coverage.lines import FileCoverage
from faultcast.code.history.git.patches import Patch
from faultcast.code.history.git.staging import work_tree_suspects
from faultcast.code.history.replay.history import History
from faultcast.code.project.files import Project
from faultcast.code.reports.check import wording
from faultcast.code.results.check import ChangeRisk, Hint
from faultcast.code.source.units import SourceFile
from faultcast.lsp.reading import Mark, Remark


def on_comments(file: SourceFile) -> Iterator[Remark]:
    for line, why in read_suppressions(file).mistakes:
        yield Remark(line - 1, 1, "bad-ignore", "Warning", f"This comment has no effect: {why}.")


def on_spots(change: ChangeRisk, marks: Sequence[Mark]) -> Iterator[Remark]:
    """Faint unless the risk is high, since most edits have some. Accepted functions are left in peace."""
    accepted = {mark.function.name for mark in marks if mark.excuse}
    spots = [spot for spot in wording.spots_of(change) if spot.function not in accepted]
    for number, spot in enumerate(spots, 1):
        message = wording.spot_message(spot, number, len(spots))
        message += f" {wording.level(change)} (this file's edits alone)." if number == 1 else ""
        length = spot.end_line - spot.start_line + 1
        yield Remark(
            spot.start_line - 1, length, "spot", "Information" if change.level == "high" else "Hint", message
        )


def on_undone_fixes(project: Project, history: History, patch: Patch, file: SourceFile) -> Iterator[Remark]:
    if project.repository and history:
        for hint in history_hints.undoing_hints(project.repository, history, patch, file, Cache.open()):
            yield Remark(hint.line - 1, 1, hint.kind, "Warning", f"{hint.message}.")


def on_partners(project: Project, history: History, patch: Patch) -> Iterator[Remark]:
    """Git is asked what else has changed only for the few files that have a partner."""
    if not (project.repository and history and patch.hunks and history_hints.usual_partners(history, patch)):
        return
    touched = set(work_tree_suspects(project.repository, project.revision))
    line = patch.hunks[0].new_start + bool(patch.hunks[0].added)
    for path, (_, partner) in history_hints.missing_partners(history, [patch], touched).items():
        if path in project.committed:
            hint = history_hints.partner_hint(patch.path, line, partner)
            yield Remark(max(line - 1, 0), 1, hint.kind, "Information", f"{hint.message}.")


def on_untested(
    path: str, file: SourceFile, covered: FileCoverage, added: Collection[int], marks: Sequence[Mark]
) -> Iterator[Remark]:
    """In the lines written since HEAD, and more faintly in flagged functions."""
    flagged = [mark.function for mark in marks if mark.function.flagged and not mark.excuse]
    risky = {line for function in flagged for line in range(function.start_line, function.end_line + 1)}
    for hint in untested_hints(path, file, covered, added):
        yield Remark(hint.line - 1, _length(hint), hint.kind, "Information", f"{hint.message}.")
    for hint in untested_hints(path, file, covered, risky.difference(added)):
        message = f"{hint.message}, in a flagged function."
        yield Remark(hint.line - 1, _length(hint), hint.kind, "Hint", message, on_edit=False)


def _length(hint: Hint) -> int:
    return (hint.end_line or hint.line) - hint.line + 1
