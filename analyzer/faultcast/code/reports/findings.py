"""A scan or a check as one list of findings, for the formats that platforms read."""

from collections import Counter

from faultcast.code.results.check import CheckResult, Finding, fingerprint
from faultcast.code.results.scan import ScanResult
from faultcast.output.terminal import percent, printable

Result = ScanResult | CheckResult


def findings_of(result: Result) -> list[Finding]:
    """Most serious first. A scan's are its flagged functions, as warnings."""
    if isinstance(result, CheckResult):
        return result.findings
    namesakes: Counter[tuple[str, str]] = Counter()
    found = []
    for function in sorted(result.functions, key=lambda function: function.start_line):
        path, name = function.path, function.name
        namesakes[path, name] += 1
        if function.flagged:
            mark = fingerprint("flagged", path, name, namesakes[path, name])
            message = f"Risk {percent(function.risk)}, above the threshold of {percent(result.threshold)}"
            finding = Finding(
                "flagged", "warning", path, name, function.start_line, message, mark, function.reasons
            )
            found.append((-function.risk, finding))
    return [finding for _, finding in sorted(found, key=lambda pair: pair[0])]


def sentence(finding: Finding) -> str:
    """The finding as one line of plain text."""
    who = f"{finding.function}: " if finding.function else ""
    why = f" Why: {'; '.join(finding.reasons)}." if finding.reasons else ""
    return printable(f"{who}{finding.message}.{why}")
