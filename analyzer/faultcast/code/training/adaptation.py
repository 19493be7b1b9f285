"""`train --repo`: adapt a model to one repository, and test that on a later period."""

import os
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from faultcast.cache import Cache
from faultcast.code.project.files import Project
from faultcast.code.results.training import AdaptationResult, Measures
from faultcast.code.risk.models import as_input_errors, load_model
from faultcast.code.risk.wanted import DEFAULT_MODEL
from faultcast.code.training.backtest import ENOUGH_FIXED, has_seen
from faultcast.code.training.comparison import RankingComparison
from faultcast.code.training.rewind import HORIZON, Rewinder, fix_within
from faultcast.code.training.samples import LEAST_FIXED, Sample, examples_of
from faultcast.code.training.timeline import Period
from faultcast.collector import collector_paused
from faultcast.dates import DAY
from faultcast.errors import FaultcastError
from faultcast.progress import Progress, silent
from faultcast.version import SCHEMA
from faultcast_models.history import HistoryModel
from faultcast_models.training.history import adapt
from faultcast_models.training.regression import flagging_threshold

_MOST_PERIODS = 5
_SHORTEST_PERIOD = 14 * DAY


def adapt_to_repository(
    path: str | os.PathLike[str], output: str, jobs: int | None = None, progress: Progress = silent
) -> AdaptationResult:
    base = load_model(DEFAULT_MODEL)
    assert isinstance(base, HistoryModel)
    with collector_paused(), Project(path) as project:
        rewinder = Rewinder(project, Cache.open(), jobs)
        periods = _periods(rewinder.lifetime)
        *earlier, latest = (Sample.of("", rewinder.moment(period, progress)) for period in periods)
    earlier = [sample for sample in earlier if sample.usable]
    if not earlier or not latest.usable:
        raise FaultcastError(
            f"Too few fixes to learn from: that takes {LEAST_FIXED} fixed functions from {latest.period}, "
            "and as many in an earlier period. Keep the default model, or set fix_pattern."
        )
    models = {"adapted": adapt(base, examples_of(earlier)), "default": base}
    rankings = {name: latest.ranking(model.predict(latest.table)) for name, model in models.items()}
    comparison = RankingComparison(
        latest.fixed, latest.table["file"], {**rankings, "loc": latest.baselines()["loc"]}
    )
    gain, fixed_count = comparison.gain("adapted", "default"), int(latest.fixed.sum())
    recommended = fixed_count >= ENOUGH_FIXED and gain.auc.low > 0 and gain.top_tenth.value >= 0
    _save(base, [*earlier, latest], rewinder.root_commit, output)
    names = {"adapted": "adapted model", "default": "default model", "loc": "lines of code"}
    seen = "The default model was trained on this repository, which flatters both models here."
    return AdaptationResult(
        schema=SCHEMA,
        output=output,
        base_model=base.name,
        recommended=recommended,
        summary=_summary(recommended, gain, latest.period),
        learned_from=[str(sample.period) for sample in earlier],
        tested_on=str(latest.period),
        fixed_count=fixed_count,
        rankings=[comparison.result(*item) for item in names.items()],
        gain_over_base=gain,
        notices=[seen] if has_seen(base, rewinder.root_commit) else [],
    )


def _periods(lifetime: Period) -> list[Period]:
    """Back to back, oldest first: no fix that is learned from falls in the period that tests."""
    length = min(HORIZON, (lifetime.end - lifetime.start) // 4)
    if length < _SHORTEST_PERIOD:
        raise FaultcastError(
            "This history is too short to learn from: it takes eight weeks. Keep the default model."
        )
    starts = [lifetime.end + 1 - count * length for count in range(_MOST_PERIODS, 0, -1)]
    return [Period(start, start + length) for start in starts if start > lifetime.start + length // 2]


def _save(base: HistoryModel, samples: Sequence[Sample], root_commit: str, output: str) -> None:
    """The model that is kept learns from the tested period too."""
    model, period = adapt(base, examples_of(samples)), samples[-1].period
    model = replace(
        model,
        name="adapted",
        threshold=flagging_threshold(np.concatenate([model.predict(sample.table) for sample in samples])),
        means=fix_within(period.end - period.start),
        about={**base.about, "trained_on": sorted({*base.about["trained_on"], root_commit})},
    )
    with as_input_errors():
        model.save(output)


def _summary(recommended: bool, gain: Measures, period: Period) -> str:
    figures = f"AUC {gain.auc.value:+.3f}, 95% interval {gain.auc.low:+.3f} to {gain.auc.high:+.3f}"
    if recommended:
        return f"Use the adapted model: it beat the default from {period} ({figures})."
    return f"Keep the default model: the adapted one did not clearly beat it from {period} ({figures})."
