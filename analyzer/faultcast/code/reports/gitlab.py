"""GitLab's Code Quality report."""

from faultcast.code.reports.annotations import Annotation, Result, annotations_of
from faultcast.code.results.check import fingerprint
from faultcast.output.json_text import to_json

_SEVERITIES = {"error": "major", "warning": "minor", "note": "info"}


def to_gitlab(result: Result) -> bytes:
    annotations = annotations_of(result)
    listed = {annotation.fingerprint for annotation in annotations}
    for item in result.skipped:
        if (mark := fingerprint("not-analysed", item.path)) not in listed:
            message = f"Not analysed: {item.reason}."
            annotations.append(Annotation("not-analysed", "note", item.path, 1, None, message, mark))
    return to_json(list(map(_issue, annotations)))


def _issue(annotation: Annotation) -> dict[str, object]:
    lines = {"begin": annotation.line} | ({"end": annotation.end_line} if annotation.end_line else {})
    return {
        "type": "issue",
        "description": annotation.sentence,
        "check_name": f"faultcast/{annotation.rule}",
        "categories": ["Bug Risk"],
        "fingerprint": annotation.fingerprint,
        "severity": _SEVERITIES[annotation.level],
        # GitLab refuses the whole report if one name is not UTF-8.
        "location": {"path": annotation.path.encode("utf-8", "replace").decode(), "lines": lines},
    }
