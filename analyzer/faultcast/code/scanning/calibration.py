"""Scaling the default model's risks to a repository's own track record.

The record covers the latest steps, which a hook reads too, so every command gives the same risks.
All odds change by one factor, and the model's threshold with them: ranks and flags stay as they were.
"""

import math
from dataclasses import replace

from faultcast.code.changes.record import TrackRecord
from faultcast.code.history.replay.history import History
from faultcast.code.project.subprojects import Subprojects
from faultcast.code.risk.models import Choice
from faultcast.code.risk.wanted import DEFAULT_MODEL
from faultcast_models.history import HistoryModel

LEAST_CHANGES = 50
_MOST_FACTOR = 3.0
# Chosen on the corpus, with benchmarks/forecasts/calibration.py.
USUAL_RECORD = 1.25
"""Changes that were fixed, over those expected, in a repository whose risks need no scaling."""


def calibrated(choice: Choice, model_name: str, history: History) -> Choice:
    """A model from a file is left alone: it was fitted to its own data."""
    model = choice.model
    if model_name != DEFAULT_MODEL or not isinstance(model, HistoryModel) or not _wanted(choice.subprojects):
        return choice
    factor = odds_factor(history)
    return choice if factor == 1 else replace(choice, model=model.scaled(factor), calibration=factor)


def odds_factor(history: History, usual: float = USUAL_RECORD) -> float:
    if history.steps < LEAST_CHANGES:
        return 1.0
    record = TrackRecord.of(history)
    if (record.added > 0).sum() < LEAST_CHANGES:
        return 1.0
    return round(min(max(math.exp(record.level_over(usual)), 1 / _MOST_FACTOR), _MOST_FACTOR), 2)


def _wanted(subprojects: Subprojects) -> bool:
    """A team that set its own limit on risk chose it for the risks as they were."""
    wanted, root = subprojects.of_scope.calibrate, subprojects.root
    return root.threshold is None and root.check.max_risk is None if wanted is None else wanted
