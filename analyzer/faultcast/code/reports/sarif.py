"""SARIF 2.1.0, within the limits of GitHub code scanning."""

import re
from typing import Any
from urllib.parse import quote

from faultcast.code.reports.check.wording import RULES
from faultcast.code.reports.findings import Result, findings_of, sentence
from faultcast.code.reports.markdown.escaping import code, prose
from faultcast.code.results.check import Finding
from faultcast.output.json_text import to_json
from faultcast.output.terminal import printable
from faultcast.version import __version__

MAX_RESULTS = 25_000
_MAX_NOTIFICATIONS = 1_000
_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"


def to_sarif(result: Result) -> bytes:
    # GitHub does not read `suppressions`, and would raise an alert for an accepted finding.
    findings = [finding for finding in findings_of(result) if finding.is_open]
    notes = list(result.notices)
    if len(findings) > MAX_RESULTS:
        notes.insert(0, f"Only the first {MAX_RESULTS:,} of {len(findings):,} findings are listed.")
    notifications = [{"level": "note", "message": _plain(note)} for note in notes] + [
        {
            "level": "warning",
            "message": _plain(f"Not analysed: {item.reason}"),
            "locations": [_at(item.path, 1)],
        }
        for item in result.skipped
    ]
    rules = [
        {
            "id": rule,
            "name": rule.title().replace("-", ""),
            "shortDescription": {"text": text.title},
            "fullDescription": {"text": text.description},
            "help": {"text": text.advice, "markdown": text.advice},
            "defaultConfiguration": {"level": "warning"},
            "properties": {"tags": ["reliability", "maintainability"]},
        }
        for rule, text in RULES.items()
    ]
    run = {
        "tool": {"driver": {"name": "Faultcast", "version": __version__, "rules": rules}},
        "invocations": [
            {"executionSuccessful": True, "toolExecutionNotifications": notifications[:_MAX_NOTIFICATIONS]}
        ],
        "results": [_result(finding) for finding in findings[:MAX_RESULTS]],
    }
    return to_json({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]})


def _result(finding: Finding) -> dict[str, Any]:
    location = _at(finding.path, finding.line)
    markdown = prose(finding.message)
    if finding.function:
        location["logicalLocations"] = [
            {"fullyQualifiedName": printable(finding.function), "kind": "function"}
        ]
        markdown = f"{code(finding.function)}: {markdown}"
    markdown += f". Why: {prose('; '.join(finding.reasons))}." if finding.reasons else "."
    return {
        "ruleId": finding.rule,
        "ruleIndex": list(RULES).index(finding.rule),
        "level": "error" if finding.status == "blocking" else "warning",
        "message": {**_plain(sentence(finding)), "markdown": _doubled_braces(markdown)},
        "locations": [location],
        "partialFingerprints": {"primaryLocationLineHash": f"{finding.fingerprint[:16]}:1"},
    }


def _plain(text: str) -> dict[str, str]:
    """Even in plain text, brackets make a link and braces a placeholder."""
    return {"text": _doubled_braces(re.sub(r"[\\\[\]]", r"\\\g<0>", printable(text)))}


def _doubled_braces(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")


def _at(path: str, line: int) -> dict[str, Any]:
    artifact = {"uri": quote(path, errors="surrogateescape"), "uriBaseId": "%SRCROOT%"}
    return {"physicalLocation": {"artifactLocation": artifact, "region": {"startLine": line}}}
