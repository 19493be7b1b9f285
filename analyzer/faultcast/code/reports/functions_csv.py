"""One row for each function of a scan, or for each changed function of a check."""

from collections import defaultdict

import msgspec

from faultcast.code.results.check import CheckResult, Finding
from faultcast.code.results.scan import FunctionRisk, History, ScanResult
from faultcast.code.source.units import Metrics
from faultcast.output.csv_text import to_csv

_OWN = ("path", "name", "language", "start_line", "end_line", "risk", "flagged", "review_rank")
_HISTORY = tuple(name for name in History.__struct_fields__ if name != "latest_fixes")
_HEADER = (*_OWN, "reasons", *Metrics.__struct_fields__, *_HISTORY)
_CHANGE = ("change", "risk_before", "cyclomatic_before", "path_before", "name_before", "rules", "status")


def _row(function: FunctionRisk) -> list[object]:
    return [
        *(getattr(function, name) for name in _OWN),
        "; ".join(function.reasons),
        *msgspec.structs.astuple(function.metrics),
        *(getattr(function.history, name) for name in _HISTORY),
    ]


def scan_to_csv(result: ScanResult) -> str:
    return to_csv(_HEADER, map(_row, result.functions))


def check_to_csv(result: CheckResult) -> str:
    findings: defaultdict[tuple[str, str | None], list[Finding]] = defaultdict(list)
    for finding in result.findings:
        findings[finding.path, finding.function].append(finding)
    rows = []
    for function in result.functions:
        own = [
            f
            for f in findings[function.path, function.name]
            if function.start_line <= f.line <= function.end_line
        ]
        was = function.before
        before = (was.risk, was.metrics.cyclomatic, was.path, was.name) if was else (None,) * 4
        verdict = " ".join(finding.rule for finding in own), own[0].status if own else None
        row = _row(function)
        rows.append([*row[: len(_OWN)], function.change, *before, *verdict, *row[len(_OWN) :]])
    return to_csv((*_OWN, *_CHANGE, *_HEADER[len(_OWN) :]), rows)
