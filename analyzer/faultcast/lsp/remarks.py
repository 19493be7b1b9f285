"""What a check would say of a document's lines: hints, spots, and comments that have no effect."""

from collections.abc import Collection, Iterator, Sequence

from faultcast.code.coverage.change import untested_hints
from faultcast.code.coverage.lines import FileCoverage
from faultcast.code.hints.change import Change
from faultcast.code.hints.kind import find_hints, kinds
from faultcast.code.hints.suppressions import read_suppressions
from faultcast.code.reports.check import wording
from faultcast.code.reports.findings import finding_text
from faultcast.code.results.check import ChangeRisk, Hint
from faultcast.code.source.units import SourceFile
from faultcast.lsp.reading import Mark, Remark, Severity
from faultcast.output.terminal import Pen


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


def on_hints(change: Change, path: str) -> Iterator[Remark]:
    """One whose trouble is in another file is shown at the edit that brought it."""
    forbidden = change.project.subprojects.of_file(path).check.fail_on
    for hint in find_hints(change)[0]:
        is_slight = kinds()[hint.kind].level == "note" and hint.kind not in forbidden
        severity: Severity = "Information" if is_slight else "Warning"
        if hint.claim:
            severity = "Error" if hint.claim.is_proven else severity
            message = "\n".join(finding_text(hint.claim, Pen()))
            yield Remark(hint.line - 1, 1, hint.kind, severity, message, False, hint.suggestion or None)
        elif hint.path == path:
            yield Remark(hint.line - 1, _length(hint), hint.kind, severity, f"{hint.message}.")
        elif hint.cause and hint.cause.path == path:
            message = f"{wording.span(hint.path, hint.line)}: {hint.message}."
            yield Remark(hint.cause.line - 1, 1, hint.kind, severity, message)


def on_untested(
    path: str, file: SourceFile, covered: FileCoverage, added: Collection[int], marks: Sequence[Mark]
) -> Iterator[Remark]:
    """Faintly, in the lines of flagged functions that are as HEAD has them."""
    flagged = [mark.function for mark in marks if mark.function.flagged and not mark.excuse]
    risky = {line for function in flagged for line in range(function.start_line, function.end_line + 1)}
    for hint in untested_hints(path, file, covered, risky.difference(added)):
        message = f"{hint.message}, in a flagged function."
        yield Remark(hint.line - 1, _length(hint), hint.kind, "Hint", message, on_edit=False)


def _length(hint: Hint) -> int:
    return (hint.end_line or hint.line) - hint.line + 1
