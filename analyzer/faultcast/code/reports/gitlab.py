"""GitLab's Code Quality report."""

from faultcast.code.reports.findings import Result, findings_of, sentence
from faultcast.code.results.check import fingerprint
from faultcast.output.json_text import to_json
from faultcast.output.terminal import printable


def to_gitlab(result: Result) -> bytes:
    issues = [
        _issue(
            f.rule, "major" if f.status == "blocking" else "minor", sentence(f), f.fingerprint, f.path, f.line
        )
        for f in findings_of(result)
        if f.is_open
    ]
    listed = {issue["fingerprint"] for issue in issues}
    for item in result.skipped:
        if (mark := fingerprint("not-analysed", item.path)) not in listed:
            issues.append(
                _issue("not-analysed", "info", printable(f"Not analysed: {item.reason}."), mark, item.path, 1)
            )
    return to_json(issues)


def _issue(rule: str, severity: str, description: str, mark: str, path: str, line: int) -> dict[str, object]:
    return {
        "type": "issue",
        "description": description,
        "check_name": f"faultcast/{rule}",
        "categories": ["Bug Risk"],
        "fingerprint": mark,
        "severity": severity,
        # GitLab refuses the whole report if one name is not UTF-8.
        "location": {"path": path.encode("utf-8", "replace").decode(), "lines": {"begin": line}},
    }
