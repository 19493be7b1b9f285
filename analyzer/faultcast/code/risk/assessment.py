"""Evidence and a model to each function's risk, rank and reasons."""

from collections.abc import Sequence

import numpy as np

from faultcast.code.history.views.activity import Activity, Rows
from faultcast.code.history.views.summary import count, fixes_by_owner
from faultcast.code.results.scan import Fix, FunctionRisk, History, ModuleRisk
from faultcast.code.risk.evidence import Evidence
from faultcast.code.risk.models import Choice, as_input_errors
from faultcast.code.risk.reasons import reasons_for
from faultcast.dates import date_of
from faultcast_models import Model
from faultcast_models.model import Array, Table

_DIGITS = 6
_FIXES_SHOWN = 3


def predict(model: Model, evidence: Evidence) -> Array:
    if not evidence.functions:
        return np.zeros(0)
    with as_input_errors():
        rounded: Array = np.round(model.predict(evidence), _DIGITS)
    return rounded


def fixes_per_line(risk: Array, table: Table) -> Array:
    """What `review_rank` orders by."""
    density: Array = risk / np.maximum(table["loc"], 1)
    return density


def assess_functions(
    evidence: Evidence,
    choice: Choice,
    others: Sequence[Model] = (),
    *,
    whole: bool = True,
    explained: bool = True,
) -> list[FunctionRisk]:
    """In the evidence's order. `whole` if it covers the project, so that functions can be compared.

    Unless `explained`, they get no reasons and no history.
    """
    risk = predict(choice.model, evidence)
    scores = {
        model.name: predict(model, evidence).tolist() for model in others if model.name != choice.model.name
    }
    scores[choice.model.name] = risks = risk.tolist()
    ranks = np.empty(len(risk), dtype=np.int64)
    ranks[np.argsort(-fixes_per_line(risk, evidence), kind="stable")] = np.arange(1, len(risk) + 1)
    activity = evidence.activity
    summaries = histories(activity, activity.functions) if activity and explained else [History()] * len(risk)
    reasons = reasons_for(evidence, compare=whole) if explained else [[] for _ in risks]
    thresholds = {path: choice.threshold_of(path) for path in evidence.files}
    places = (
        (path, file.language, function)
        for path, file in evidence.files.items()
        for function in file.functions
    )
    return [
        FunctionRisk(
            path=path,
            name=function.name,
            language=language,
            start_line=function.start_line,
            end_line=function.end_line,
            metrics=function.metrics,
            history=summaries[row],
            scores={name: values[row] for name, values in scores.items()},
            risk=risks[row],
            review_rank=int(ranks[row]),
            flagged=risks[row] > thresholds[path],
            reasons=reasons[row],
            cell=function.cell,
        )
        for row, (path, language, function) in enumerate(places)
    ]


def assess_modules(evidence: Evidence, functions: Sequence[FunctionRisk]) -> list[ModuleRisk]:
    activity = evidence.activity
    summaries = histories(activity, activity.files) if activity else [History()] * len(evidence.files)
    members: dict[str, list[FunctionRisk]] = {path: [] for path in evidence.files}
    for function in functions:
        members[function.path].append(function)
    modules = []
    for (path, file), history in zip(evidence.files.items(), summaries, strict=True):
        clean = 1.0
        for function in members[path]:
            clean *= 1 - function.risk
        flagged = sum(function.flagged for function in members[path])
        risk, size = round(1 - clean, _DIGITS), len(members[path])
        expected = round(sum((function.risk for function in members[path]), 0.0), _DIGITS)
        modules.append(
            ModuleRisk(path, risk, flagged > 0, file.language, size, flagged, file.metrics, history, expected)
        )
    return modules


def describe_fix(activity: Activity, number: int) -> Fix:
    commit, title = activity.history.describe(number)
    return Fix(commit[:12], date_of(int(activity.commits["time"][number])), title)


def histories(activity: Activity, rows: Rows) -> list[History]:
    latest = {owner: numbers[:_FIXES_SHOWN] for owner, numbers in fixes_by_owner(activity, rows).items()}
    shown = {number for numbers in latest.values() for number in numbers}
    fixes = {number: describe_fix(activity, number) for number in shown}
    columns = {name: values.tolist() for name, values in vars(count(activity, rows)).items()}
    return [
        History(
            **{name: values[owner] for name, values in columns.items()},
            latest_fixes=tuple(fixes[number] for number in latest.get(owner, ())),
        )
        for owner in range(rows.owners)
    ]
