"""Fitting the model of changes on the tables of several repositories."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from faultcast.code.changes.reasons import CAUSES
from faultcast.code.changes.spots import spot_starts
from faultcast.code.training.changes.extraction import ChangeTables
from faultcast_models.changes import HAZARD, ChangeModel, Regression, inputs
from faultcast_models.model import Array, Table, sigmoid
from faultcast_models.training.regression import regress
from faultcast_models.training.within import regress_within

GROUPS = {
    "size": (
        "added", "files", "blocks", "file_added", "block_added", "block_removed", "removed_share",
        "tokens", "new_tokens", "width", "copies", "tooling", "other_files",
    ),
    "syntax": (
        "condition", "logic", "comparison", "new_logic", "loop", "error_path", "arithmetic", "index",
        "call", "member", "assignment", "concurrency", "memory", "null", "type_test", "text_handling", "exit",
        "logging", "declaration", "number", "string", "name", "indent", "signature", "continued",
        "block_condition", "block_logic", "block_error_path", "block_text_handling", "block_concurrency",
        "block_call", "block_string", "block_declaration", "condition_share", "signature_share",
    ),
    "mechanical edits": (
        "mechanical", "mechanical_share", "moved_share", "typing", "typing_share", "new_share",
    ),
    "the function": (
        "in_function", "function_loc", "function_cyclomatic", "function_cognitive", "function_nesting",
        "function_parameters", "function_new_share", "file_loc", "file_new_share",
    ),
    "tests": ("tests",),
    "history": (
        *CAUSES["fixed_here"], *CAUSES["function_fixed"], *CAUSES["file_fixed"], *CAUSES["changed_lately"],
    ),
}  # fmt: skip
_RISING = {name for names in CAUSES.values() for name in names}
_FALLING = {"mechanical", "mechanical_share", "typing", "typing_share"}
_WHOLE = (HAZARD, "functions")
_RIDGE = 1000.0
_MOST_LINES = 100
"""Learnt from in one change."""
_SIZE_POWER = 0.3


@dataclass(frozen=True)
class ChangeExamples:
    """Both tables have a column `repository`, and the lines' `change` is a label of the changes' index."""

    changes: pd.DataFrame
    lines: pd.DataFrame

    @classmethod
    def of(cls, tables: Mapping[str, ChangeTables]) -> "ChangeExamples":
        changes, lines, first = [], [], 0
        for number, own in enumerate(tables.values()):
            changes.append(own.changes.assign(repository=number))
            lines.append(own.lines.assign(repository=number, change=own.lines.change.astype(int) + first))
            first += len(own.changes)
        return cls(pd.concat(changes, ignore_index=True), pd.concat(lines, ignore_index=True))

    def where(self, repositories: list[int]) -> "ChangeExamples":
        return ChangeExamples(
            *(table[table.repository.isin(repositories)] for table in (self.changes, self.lines))
        )


def columns_of(frame: pd.DataFrame) -> Table:
    return {str(name): column.to_numpy() for name, column in frame.items()}


def fit_changes(examples: ChangeExamples, groups: tuple[str, ...] = tuple(GROUPS)) -> ChangeModel:
    """Without the group `history` it is the model for a shallow clone."""
    lines = _fit_lines(examples.lines, tuple(name for group in groups for name in GROUPS[group]))
    odds = np.exp(lines.log_odds(columns_of(examples.lines)))
    changes = with_hazard(examples, odds)
    level = ("level",) if "history" in groups else ()
    weights = changes.groupby("repository").fixed.transform("size").to_numpy() ** -0.5
    whole = _fitted(changes, _WHOLE + level, weights)
    log_odds = whole.log_odds(columns_of(changes))
    by_size = _imitating(changes, ("added", *level), log_odds)
    spread = round(float(np.std(log_odds - by_size.log_odds(columns_of(changes)))), 3)
    sizes = changes.added.quantile(np.linspace(0.025, 0.975, 20)).round().to_numpy()
    model = ChangeModel(lines, whole, by_size, max(spread, 0.05), sizes, spot_scale=(0, 0))
    return _with_spot_scale(model, spots_of(examples, odds, sigmoid(log_odds)), bool(level))


def with_hazard(examples: ChangeExamples, odds: Array) -> pd.DataFrame:
    summed = pd.Series(odds).groupby(examples.lines.change.to_numpy()).sum()
    return examples.changes.assign(**{HAZARD: np.log(summed)})


def spots_of(examples: ChangeExamples, odds: Array, risks: Array) -> pd.DataFrame:
    """Each spot's `lines`, how many were `fixed`, their `odds`, and its change's `level` and `risk`."""
    lines = examples.lines
    starts = spot_starts(lines.groupby(["change", "run"]).ngroup().to_numpy(), np.log(odds))
    spots = (
        lines[["repository", "change"]]
        .iloc[starts]
        .assign(
            lines=np.diff(starts, append=len(odds)),
            fixed=np.add.reduceat(lines.fixed.to_numpy(), starts),
            odds=np.add.reduceat(odds, starts),
        )
    )
    return spots.join(examples.changes[["level"]].assign(risk=risks), on="change")


def _fit_lines(lines: pd.DataFrame, features: tuple[str, ...]) -> Regression:
    """Lines are compared within their repository. A large change or repository counts less than its size."""
    chance = (_MOST_LINES / lines.added * (1 + 3 * lines.fixed)).clip(upper=1)
    drawn = lines.assign(weight=lines.added**-_SIZE_POWER / chance)[
        np.random.default_rng(0).random(len(lines)) < chance
    ]
    weights = (drawn.weight / drawn.groupby("repository").weight.transform("sum") ** 0.7).to_numpy()
    values = inputs(columns_of(drawn), features)
    bounds = (
        np.array([0 if name in _RISING else -np.inf for name in features]),
        np.array([0 if name in _FALLING else np.inf for name in features]),
    )
    coefficients = regress_within(
        values,
        drawn.fixed.to_numpy(),
        drawn.repository.to_numpy(),
        weights / weights.mean(),
        ridge=_RIDGE,
        bounds=bounds,
    )
    return Regression(features, coefficients, np.average(values, axis=0, weights=weights).round(4))


def _fitted(changes: pd.DataFrame, features: tuple[str, ...], weights: Array) -> Regression:
    values = inputs(columns_of(changes), features)
    coefficients, intercept = regress(values, changes.fixed.to_numpy(), weights, monotone=True)
    return Regression(features, coefficients, np.zeros(len(features)), intercept)


def _imitating(changes: pd.DataFrame, features: tuple[str, ...], log_odds: Array) -> Regression:
    design = np.column_stack([inputs(columns_of(changes), features), np.ones(len(changes))])
    *coefficients, intercept = np.linalg.lstsq(design, log_odds, rcond=None)[0].round(4).tolist()
    return Regression(features, np.array(coefficients), np.zeros(len(features)), intercept)


def _with_spot_scale(model: ChangeModel, spots: pd.DataFrame, with_level: bool) -> ChangeModel:
    odds, level, fixed = (
        spots.odds.to_numpy(),
        spots.level.to_numpy() * with_level,
        spots.fixed.to_numpy() > 0,
    )

    def surprise(scale: Array) -> float:
        chances = (
            replace(model, spot_scale=(scale[0], scale[1])).spot_risks(odds, level, 1.0).clip(1e-9, 1 - 1e-9)
        )
        return float(-np.log(np.where(fixed, chances, 1 - chances)).mean())

    intercept, weight = minimize(surprise, [-3.5, 0.0]).x.round(3).tolist()
    return replace(model, spot_scale=(intercept, weight))
