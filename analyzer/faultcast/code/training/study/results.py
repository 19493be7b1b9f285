"""What a study finds."""

import msgspec

from faultcast.code.training.from_table.dataset import DatasetSummary
from faultcast.code.training.from_table.figures import Figures, Lead

SPLIT_FIRST, OVERSAMPLE_FIRST = PROTOCOLS = ("split-first", "oversample-first")


class Vote(msgspec.Struct, frozen=True):
    picks: dict[str, list[str]]
    """The metrics that each selector chose."""
    counts: dict[str, int]
    """Each metric's votes, most first."""
    kept: list[str]
    needed: int
    """The votes that keep a metric: a majority, or fewer if no metric won one."""


class Trial(msgspec.Struct, frozen=True):
    """One model on the test rows."""

    model: str
    family: str
    """`baseline`, `classifier` or `network`."""
    metrics: str
    """`all` or `kept`. A baseline reads one metric or none, and is listed under both."""
    settings: dict[str, int | float | str | None]
    """What the grid search chose."""
    figures: Figures
    over_baseline: Lead
    roc: list[tuple[float, float]]
    """The false and true positive rates, thinned to about a hundred points."""


class Experiment(msgspec.Struct, frozen=True):
    protocol: str
    training_rows: int
    test_rows: int
    seen_in_training: float
    """The share of test rows that have an exact copy among the training rows."""
    baseline: str
    vote: Vote
    trials: list[Trial]


class Study(msgspec.Struct, frozen=True, kw_only=True):
    schema: int = 1
    data: DatasetSummary
    features: list[str]
    seed: int
    quick: bool
    experiments: list[Experiment]
