"""SARIF 2.1.0, within the limits of GitHub code scanning."""

import re
from array import array
from collections import Counter
from typing import Any
from urllib.parse import quote

from faultcast.code.reports.annotations import Annotation, Result, annotations_of
from faultcast.code.reports.check.rules import ACCEPTABLE, RULES, accepting
from faultcast.code.reports.check.wording import opening
from faultcast.code.reports.findings import finding_markdown
from faultcast.code.reports.markdown.escaping import code, prose
from faultcast.code.reports.sources import ShownSources
from faultcast.code.results.check import CheckResult, Suggestion
from faultcast.output.json_text import to_json
from faultcast.output.terminal import printable
from faultcast.version import __version__

MAX_RESULTS = 25_000
_MAX_NOTIFICATIONS = 1_000
_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
_WINDOW, _BASE, _END = 100, 37, "\uffff"
_POWERS = [pow(_BASE, _WINDOW - 1 - place, 1 << 64) for place in range(_WINDOW)]


def to_sarif(result: Result, *, sources: ShownSources | None = None) -> bytes:
    """Accepted findings are left out: GitHub does not read `suppressions`, and would raise alerts."""
    findings = annotations_of(result)
    notes = [f"{opening(result)}."] if isinstance(result, CheckResult) else []
    notes += result.notices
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
            "help": dict.fromkeys(
                ("text", "markdown"), text.advice + f" {accepting(rule)}" * (rule in ACCEPTABLE)
            ),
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
        "results": _results(findings[:MAX_RESULTS], sources),
    }
    return to_json({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]})


def _results(annotations: list[Annotation], sources: ShownSources | None) -> list[dict[str, Any]]:
    """Where a file cannot be read its lines get no hash, and GitHub's upload action adds them."""
    last = {entry.path: entry.line for entry in sorted(annotations, key=lambda entry: entry.line)}
    contents = sources.contents(set(last)) if sources else {}
    hashes = {path: line_hashes(content, last[path]) for path, content in contents.items()}
    return [_result(entry, hashes.get(entry.path, [])) for entry in annotations]


def _result(annotation: Annotation, hashes: list[str]) -> dict[str, Any]:
    location = _at(annotation.path, annotation.line, annotation.end_line)
    markdown = prose(annotation.message)
    if annotation.function:
        name = printable(annotation.function)
        location["logicalLocations"] = [{"fullyQualifiedName": name, "kind": "function"}]
        markdown = f"{code(annotation.function)}: {markdown}"
    if annotation.claim:
        markdown = "\n".join(finding_markdown(annotation.claim))
    marks = {"faultcast/v1": annotation.fingerprint}
    if 0 < annotation.line <= len(hashes):
        marks["primaryLocationLineHash"] = hashes[annotation.line - 1]
    return {
        "ruleId": annotation.rule,
        "ruleIndex": list(RULES).index(annotation.rule),
        "level": annotation.level,
        "message": {**_plain(annotation.sentence), "markdown": _doubled_braces(markdown)},
        "locations": [location],
        "partialFingerprints": marks,
    } | ({"fixes": [_fix(annotation.suggestion)]} if annotation.suggestion else {})


def _fix(suggestion: Suggestion) -> dict[str, Any]:
    start = suggestion.start_line
    region = {"startLine": start, "startColumn": 1, "endLine": start + len(suggestion.before), "endColumn": 1}
    text = "".join(f"{line}\n" for line in suggestion.after)
    change = {
        "artifactLocation": _at(suggestion.path, start)["physicalLocation"]["artifactLocation"],
        "replacements": [{"deletedRegion": region, "insertedContent": {"text": text}}],
    }
    return {"description": {"text": "The fix with which the test passes."}, "artifactChanges": [change]}


def _plain(text: str) -> dict[str, str]:
    """Even in plain text, brackets make a link and braces a placeholder."""
    return {"text": _doubled_braces(re.sub(r"[\\\[\]]", r"\\\g<0>", printable(text)))}


def _doubled_braces(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")


def _at(path: str, line: int, end_line: int | None = None) -> dict[str, Any]:
    artifact = {"uri": quote(path, errors="surrogateescape"), "uriBaseId": "%SRCROOT%"}
    region = {"startLine": line} | ({"endLine": end_line} if end_line else {})
    return {"physicalLocation": {"artifactLocation": artifact, "region": region}}


def line_hashes(content: bytes, last: int) -> list[str]:
    """For each line up to `last`: a polynomial of the next hundred UTF-16 units, without spaces and tabs."""
    text = content.decode("utf-8", "replace").replace("\r\n", "\n").replace("\r", "\n")
    units = array("H", (text.replace(" ", "").replace("\t", "") + _END).encode("utf-16"))[1:]
    seen: Counter[int] = Counter()
    hashes: list[str] = []
    start = 0
    while len(hashes) < last:
        value = sum(map(int.__mul__, units[start : start + _WINDOW], _POWERS)) % (1 << 64)
        seen[value] += 1
        hashes.append(f"{value:x}:{seen[value]}")
        try:
            start = units.index(ord("\n"), start) + 1
        except ValueError:
            break
    return hashes
