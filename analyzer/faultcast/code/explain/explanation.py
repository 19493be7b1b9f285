"""Why a function has its score."""

import difflib
import os
from collections.abc import Mapping, Sequence

from faultcast.code.explain.causes import explained_fixes
from faultcast.code.refactoring.steps import is_tangled, steps_for
from faultcast.code.results.explanation import Contribution, Explained, Explanation
from faultcast.code.results.scan import FunctionRisk
from faultcast.code.risk.evidence import Evidence
from faultcast.code.risk.features.catalogue import GROUPS, WORDING
from faultcast.code.scanning.analysis import Analysis
from faultcast.code.scanning.scan import ScanOptions, analyse_repository
from faultcast.errors import FaultcastError
from faultcast.progress import Progress, silent
from faultcast.version import SCHEMA
from faultcast_models import Model
from faultcast_models.history import HistoryModel

_MOST_FUNCTIONS, _MOST_WITH_STEPS = 200, 10
_GROUP_OF = {feature.name: group.about for group in GROUPS.values() for feature in group.features}


def explain(target: str, options: ScanOptions | None = None, progress: Progress = silent) -> Explanation:
    """`target` is PATH, PATH::FUNCTION, or PATH:LINE as the report prints it."""
    path, name, line = _split(target)
    return explanation_of(analyse_repository(path, options, progress), path, name, line)


def explanation_of(
    analysis: Analysis, path: str, name: str | None, line: int | None = None, most: int = _MOST_FUNCTIONS
) -> Explanation:
    functions, result, evidence = analysis.functions, analysis.result, analysis.evidence
    rows = sorted(_select(analysis, path, name, line), key=lambda row: -functions[row].risk)[:most]
    risks = [function.risk for function, kept in zip(functions, evidence.is_product, strict=True) if kept]
    with analysis.reopen() as project:
        repository, activity = project.repository, evidence.activity
        fixes = explained_fixes(repository, activity, rows) if repository and activity else {}
        explained = [
            Explained(
                functions[row],
                1 + sum(risk > functions[row].risk for risk in risks),
                fixes.get(row, []),
                parts,
            )
            for row, parts in zip(rows, _contributions(analysis.choice.model, evidence, rows), strict=True)
        ]
        crashed = {own.place: own for own in result.crashes or ()}
        for item in explained:
            item.crashes = crashed.get((item.function.path, item.function.name, item.function.start_line))
        for item in explained[:_MOST_WITH_STEPS]:
            function = item.function
            if is_tangled(function.metrics) and (content := project.read(function.path)):
                item.steps = steps_for(function.path, content, function.name, function.start_line)
    return Explanation(
        SCHEMA, result.model, result.history, result.risk_means, result.threshold, len(risks), explained,
        result.notices,
    )  # fmt: skip


def _split(target: str) -> tuple[str, str | None, int | None]:
    if os.path.exists(target):
        return target, None, None
    if "::" in target:
        path, _, name = target.partition("::")
        return path, name, None
    path, _, line = target.rpartition(":")
    return (path, None, int(line)) if path and line.isdecimal() else (target, None, None)


def _select(analysis: Analysis, path: str, name: str | None, line: int | None) -> list[int]:
    rows = {
        row: function
        for row, function in enumerate(analysis.functions)
        if function.path in analysis.files and analysis.evidence.is_product[row]
    }
    if not rows:
        reasons = [f"It was skipped: {item.reason}." for item in analysis.result.skipped]
        raise FaultcastError(f"{path} has no function to explain. {(reasons or ['Name a source file.'])[0]}")
    if line is not None:
        holding = [row for row, function in rows.items() if function.start_line <= line <= function.end_line]
        if not holding:
            raise FaultcastError(f"Line {line} of {path} is in no function. Leave the line out to list them.")
        return holding[-1:]
    return rows_named(rows, path, name) if name else list(rows)


def rows_named(rows: Mapping[int, FunctionRisk], path: str, name: str) -> list[int]:
    """Those of the functions at `path` that have this name, in full or after their class's."""
    found = [row for row, function in rows.items() if function.name == name] or [
        row for row, function in rows.items() if function.name.endswith((f".{name}", f"::{name}"))
    ]
    if not found:
        names = {f.name.rpartition(".")[2]: f.name for f in rows.values()} | {
            f.name: f.name for f in rows.values()
        }
        close = difflib.get_close_matches(name, names, n=1)
        hint = f"Did you mean {names[close[0]]}?" if close else "Leave the name out to list its functions."
        raise FaultcastError(f"{path} has no function named {name}. {hint}")
    return found


def _contributions(model: Model, evidence: Evidence, rows: Sequence[int]) -> list[list[Contribution]]:
    """For each row, strongest first."""
    table = {name: values[list(rows)] for name, values in evidence.items()}
    contributions = model.contributions(table)
    found = [
        [
            Contribution(
                name,
                WORDING.get(name) or name.replace("_", " ").replace("halstead", "Halstead"),
                round(float(table[name][row]), 2) if name in model.features else None,
                round(float(values[row]), 3) + 0.0,
                _GROUP_OF.get(name) if isinstance(model, HistoryModel) else None,
            )
            for name, values in contributions.items()
        ]
        for row in range(len(rows))
    ]
    return [sorted(row, key=lambda contribution: -abs(contribution.log_odds)) for row in found]
