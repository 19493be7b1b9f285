"""A scan or a check as one list of remarks on lines, for the formats that platforms read."""

from collections import Counter
from collections.abc import Iterator
from typing import Literal, NamedTuple

from faultcast.code.hints.kind import kinds
from faultcast.code.reports.check import wording
from faultcast.code.reports.findings import evidence_in_brief
from faultcast.code.results.check import CheckResult, Finding, Suggestion, fingerprint, hint_fingerprints
from faultcast.code.results.review import JudgedClaim
from faultcast.code.results.scan import ScanResult
from faultcast.output.terminal import percent, printable

Result = ScanResult | CheckResult
Level = Literal["error", "warning", "note"]


class Annotation(NamedTuple):
    rule: str
    level: Level
    path: str
    line: int
    function: str | None
    message: str
    """Whole sentences. Backticks mark code."""
    fingerprint: str
    end_line: int | None = None
    claim: JudgedClaim | None = None
    suggestion: Suggestion | None = None

    @property
    def sentence(self) -> str:
        """One line of plain text."""
        return printable(f"{self.function}: {self.message}" if self.function else self.message)


def annotations_of(result: Result) -> list[Annotation]:
    """For a platform that takes a report as the whole state. Most serious first."""
    if isinstance(result, ScanResult):
        return _of_scan(result)
    own, standing = annotations_of_change(result), list(map(_of_finding, result.standing or ()))
    if result.main_line:
        # Whatever holds for this change alone would show as mended in the next report.
        levels = {annotation.fingerprint: annotation.level for annotation in own}
        return [entry._replace(level=levels.get(entry.fingerprint, entry.level)) for entry in standing]
    return _distinct([*own, *standing])


def annotations_of_change(result: CheckResult) -> list[Annotation]:
    """Proven findings, problems, hints and spots. Those that the team has accepted are left out."""
    hints, problems = list(_of_hints(result)), map(_of_finding, wording.ranked(result.open_findings))
    proven = [annotation for annotation in hints if annotation.claim and annotation.claim.is_proven]
    return _distinct([*proven, *problems, *hints, *_of_spots(result)])


def _distinct(annotations: list[Annotation]) -> list[Annotation]:
    first: dict[str, Annotation] = {}
    for annotation in annotations:
        first.setdefault(annotation.fingerprint, annotation)
    return list(first.values())


def _because(message: str, reasons: list[str]) -> str:
    return f"{message}. Why: {'; '.join(reasons)}." if reasons else f"{message}."


def _of_finding(finding: Finding) -> Annotation:
    steps = [f"To do: {step}." for step in wording.to_do(finding)[: bool(finding.steps)]]
    return Annotation(
        finding.rule,
        "error" if finding.status == "blocking" else "note" if finding.rule == "not-analysed" else "warning",
        finding.path,
        finding.line,
        finding.function,
        " ".join([_because(finding.message, finding.reasons), *steps]),
        finding.fingerprint,
    )


def _of_hints(result: CheckResult) -> Iterator[Annotation]:
    blocking = {finding.fingerprint for finding in result.findings if finding.status == "blocking"}
    marked = zip(result.hints, hint_fingerprints(result.hints), strict=True)
    for hint, mark in sorted(marked, key=lambda pair: wording.rank(pair[0].kind)):
        level: Level = "error" if mark in blocking else kinds()[hint.kind].level
        message = f"{hint.message}."
        if hint.claim:
            message += f" {evidence_in_brief(hint.claim)}"
        place, evidence = (hint.path, hint.line, hint.function), (hint.claim or None, hint.suggestion or None)
        yield Annotation(hint.kind, level, *place, message, mark, hint.end_line, *evidence)


def _of_spots(result: CheckResult) -> Iterator[Annotation]:
    """These platforms show no heading, so the first spot carries it."""
    namesakes: Counter[tuple[str, str]] = Counter()
    spots = wording.spots_to_read(result)
    for number, spot in enumerate(spots, 1):
        namesakes[key := (spot.path, spot.function or "")] += 1
        message = wording.spot_message(spot, number, len(spots))
        message += f" {wording.opening(result)}." if number == 1 else ""
        mark = fingerprint("spot", *key, namesakes[key])
        yield Annotation(
            "spot", "note", spot.path, spot.start_line, spot.function, message, mark, spot.end_line
        )


def _of_scan(result: ScanResult) -> list[Annotation]:
    """Its flagged functions, as warnings."""
    namesakes: Counter[tuple[str, str]] = Counter()
    found = []
    for function in sorted(result.functions, key=lambda function: function.start_line):
        path, name = function.path, function.name
        namesakes[path, name] += 1
        if function.flagged:
            mark = fingerprint("flagged", path, name, namesakes[path, name])
            message = f"Risk {percent(function.risk)}, above the threshold of {percent(result.threshold)}"
            message = _because(message, function.reasons)
            annotation = Annotation("flagged", "warning", path, function.start_line, name, message, mark)
            found.append((-function.risk, annotation))
    return [annotation for _, annotation in sorted(found, key=lambda pair: pair[0])]
