"""Judging the model of changes, and each group of its features, on repositories left out of training."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from faultcast.code.results.training import CalibrationBin, ChangeTraining
from faultcast.code.training.changes.fitting import (
    GROUPS,
    ChangeExamples,
    columns_of,
    fit_changes,
    spots_of,
    with_hazard,
)
from faultcast.code.training.changes.measures import BASELINES, Spots, rankings_of
from faultcast.code.training.scoreboard import FOLDS, Scoreboard, calibration
from faultcast.progress import Progress, silent
from faultcast_models.changes import ChangeModel
from faultcast_models.model import sigmoid

LEAST_FIXED = 10
_PARTS = [f"+ {group}" for group in GROUPS]
_CHANGE_BINS, _SPOT_BINS = (0.05, 0.1, 0.2, 0.3, 0.5), (0.01, 0.02, 0.05, 0.1, 0.2)


def evaluate_changes(examples: ChangeExamples, result: ChangeTraining, progress: Progress = silent) -> None:
    numbers, scoreboard = examples.changes.repository.unique().tolist(), Scoreboard()
    judged: list[tuple[pd.DataFrame, pd.DataFrame]] = []
    for fold in range(FOLDS):
        progress("Testing changes of unseen repositories", fold, FOLDS)
        left_out = numbers[fold::FOLDS]
        seen = examples.where([number for number in numbers if number not in left_out])
        for count, part in enumerate(_PARTS, 1):
            model = fit_changes(seen, tuple(GROUPS)[:count])
            for number, changes, spots in _scored(model, examples, left_out):
                if LEAST_FIXED <= changes.fixed.sum() <= len(changes) - LEAST_FIXED:
                    _measure(scoreboard, number, changes, spots, part)
                if part == _PARTS[-1]:
                    judged.append((changes, spots))
    progress("Testing changes of unseen repositories", FOLDS, FOLDS)
    if scoreboard.rows:
        result.models = [scoreboard.contender(name, "size") for name in BASELINES]
        result.models += [
            scoreboard.contender(_PARTS[-2], "size", "without history"),
            scoreboard.contender(_PARTS[-1], "size", "the model"),
        ]
        result.parts = [scoreboard.contender(*pair) for pair in zip(_PARTS, ["size", *_PARTS], strict=False)]
    result.calibration, result.spot_calibration = (
        _calibration(pd.concat(tables), bins)
        for tables, bins in zip(zip(*judged, strict=True), (_CHANGE_BINS, _SPOT_BINS), strict=True)
    )


def _scored(
    model: ChangeModel, examples: ChangeExamples, numbers: list[int]
) -> Iterator[tuple[int, pd.DataFrame, pd.DataFrame]]:
    """Each repository's changes and spots, both with a `risk`."""
    for number in numbers:
        own = examples.where([number])
        odds = np.exp(model.lines.log_odds(columns_of(own.lines)))
        risks = sigmoid(model.change.log_odds(columns_of(with_hazard(own, odds))))
        spots = spots_of(own, odds, risks)
        spots["risk"] = model.spot_risks(*(spots[name].to_numpy() for name in ("odds", "level", "risk")))
        yield number, own.changes.assign(risk=risks), spots


def _measure(
    scoreboard: Scoreboard, repository: int, changes: pd.DataFrame, spots: pd.DataFrame, part: str
) -> None:
    places = changes.index.get_indexer(pd.Index(spots.change))
    columns = (spots[name].to_numpy() for name in ("lines", "fixed", "risk"))
    rankings = rankings_of(changes.risk.to_numpy(), Spots(places, *columns))
    for name, ranking in rankings.items():
        if name == "risk" or part == _PARTS[0]:
            scoreboard.add(
                part if name == "risk" else name, str(repository), ranking.measure(changes.fixed.to_numpy())
            )


def _calibration(table: pd.DataFrame, bins: tuple[float, ...]) -> list[CalibrationBin]:
    return calibration(table.assign(fixed=table.fixed > 0), bins)
