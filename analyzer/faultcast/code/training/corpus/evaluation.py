"""Judging every model, and each part of the history model, on repositories left out of training."""

from collections.abc import Sequence

import pandas as pd

import faultcast_models
from faultcast.code.results.training import CorpusResult
from faultcast.code.risk.features.catalogue import GROUPS
from faultcast.code.training.corpus.fitting import FITTERS, terms, with_threshold
from faultcast.code.training.samples import BASELINES, Sample, examples_of
from faultcast.code.training.scoreboard import FOLDS, Scoreboard, calibration
from faultcast.progress import Progress
from faultcast_models.history import MEMBERS, HistoryModel
from faultcast_models.model import Model, sigmoid
from faultcast_models.training.history import fit_regression

_UNTRAINED = ("published", "promise_logistic", "promise_ensemble")
_RISK_BINS = (0.02, 0.05, 0.1, 0.2, 0.3, 0.5)
_PARTS = [f"+ {group.about}" for group in GROUPS.values()]


def evaluate(samples: Sequence[Sample], result: CorpusResult, seed: int, progress: Progress) -> None:
    """Fill in the figures. Nothing of a left-out repository reaches a fit, a stack or a threshold."""
    names, scoreboard = sorted({sample.repository for sample in samples}), Scoreboard()
    verdicts = []
    for fold in range(FOLDS):
        progress("Testing on unseen repositories", fold, FOLDS)
        left_out = names[fold::FOLDS]
        seen = [sample for sample in samples if sample.repository not in left_out]
        verdicts += _test_fold(
            seen, [sample for sample in samples if sample.repository in left_out], scoreboard, seed
        )
    progress("Testing on unseen repositories", FOLDS, FOLDS)
    result.models = [scoreboard.contender(name, "loc") for name in (*BASELINES, *_UNTRAINED, *FITTERS)]
    result.parts = [
        *(scoreboard.contender(name, before) for name, before in zip(_PARTS, ["loc", *_PARTS], strict=False)),
        *(scoreboard.contender(name, _PARTS[-1], f"{name.upper()} network alone") for name in MEMBERS[1:]),
        scoreboard.contender("history", _PARTS[-1], "the stack"),
    ]
    _describe_verdicts(pd.concat(verdicts), result)


def _test_fold(
    seen: list[Sample], unseen: list[Sample], scoreboard: Scoreboard, seed: int
) -> list[pd.DataFrame]:
    """Gives what the history model said of each unseen sample."""
    examples = examples_of(seen)
    models: dict[str, Model] = {name: faultcast_models.load(name) for name in _UNTRAINED}
    models |= {name: with_threshold(fit(examples, seed), seen) for name, fit in FITTERS.items()}
    for count, name in enumerate(_PARTS, 1):
        models[name] = fit_regression(examples, terms(*list(GROUPS)[:count]), name=name)
    history = models["history"]
    assert isinstance(history, HistoryModel)
    verdicts = []
    for sample in unseen:
        rankings = {name: sample.ranking(model.predict(sample.table)) for name, model in models.items()}
        for name, log_odds in zip(MEMBERS, history.members(sample.table).T, strict=True):
            rankings[name] = sample.ranking(sigmoid(log_odds))
        for name, ranking in (sample.baselines() | rankings).items():
            scoreboard.add(name, sample.repository, ranking.measure(sample.fixed))
        risk = rankings["history"].scores
        verdict = pd.DataFrame({"risk": risk, "flagged": risk > history.threshold, "fixed": sample.fixed})
        verdicts.append(verdict.assign(repository=sample.repository, cut_off=sample.period.start))
    return verdicts


def _describe_verdicts(verdicts: pd.DataFrame, result: CorpusResult) -> None:
    result.calibration = calibration(verdicts, _RISK_BINS)
    shares = verdicts.groupby(["repository", "cut_off"]).flagged.mean().groupby("repository").mean()
    result.flagged_share = shares.quantile([0.25, 0.5, 0.75]).round(4).tolist()
    fixed = verdicts.groupby("flagged").fixed.mean().round(4).to_dict()
    if True in fixed:
        result.flagged_fixed, result.unflagged_fixed = fixed[True], fixed.get(False, 0.0)
