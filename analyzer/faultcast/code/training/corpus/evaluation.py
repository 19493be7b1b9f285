"""Judging every model, and each part of the history model, on repositories left out of training."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

import faultcast_models
from faultcast.code.results.training import CalibrationBin, Contender, CorpusResult
from faultcast.code.risk.features.glossary import GROUPS
from faultcast.code.training.comparison import measures_of
from faultcast.code.training.corpus.candidates import FAMILIES
from faultcast.code.training.corpus.fitting import FITTERS, with_threshold
from faultcast.code.training.corpus.recipe import terms
from faultcast.code.training.measures import RESAMPLES, Ranking
from faultcast.code.training.samples import BASELINES, Sample, examples_of
from faultcast.progress import Progress
from faultcast_models.history import MEMBERS, HistoryModel
from faultcast_models.model import Array, Model, sigmoid
from faultcast_models.training.history import Examples, Term, fit_regression

FOLDS = 4
_UNTRAINED = ("published", "promise_logistic", "promise_ensemble")
_RISK_BINS = (0.02, 0.05, 0.1, 0.2, 0.3, 0.5)
_PARTS = [f"+ {group.about}" for group in GROUPS.values()]
_CANDIDATES = [f"+ {about}" for about in FAMILIES.values()]
_TOGETHER = "+ all of these"


@dataclass
class _Tally:
    measured: dict[str, dict[str, list[Array]]] = field(default_factory=dict)
    """By ranking and repository, the measures at each cut-off."""
    verdicts: list[tuple[Sample, Array, float]] = field(default_factory=list)
    """The history model's risks and threshold."""

    def add(self, name: str, sample: Sample, ranking: Ranking) -> None:
        self.measured.setdefault(name, {}).setdefault(sample.repository, []).append(
            ranking.measure(sample.fixed)
        )

    def contender(self, name: str, against: str, title: str | None = None) -> Contender:
        """Each repository counts once, and the interval comes from drawing repositories."""
        own, other = (
            np.array([np.mean(rows, axis=0) for rows in self.measured[key].values()])
            for key in (name, against)
        )
        draws = np.random.default_rng(0).integers(len(own), size=(5 * RESAMPLES, len(own)))
        gain = measures_of((own - other).mean(axis=0), (own - other)[draws].mean(axis=1))
        auc, top_tenth, fifth_of_lines = own.mean(axis=0).round(4).tolist()
        return Contender(title or name, auc, top_tenth, fifth_of_lines, gain)


def evaluate(samples: Sequence[Sample], result: CorpusResult, seed: int, progress: Progress) -> None:
    """Fill in the figures. Nothing of a left-out repository reaches a fit, a stack or a threshold."""
    names, tally = sorted({sample.repository for sample in samples}), _Tally()
    for fold in range(FOLDS):
        progress("Testing on unseen repositories", fold, FOLDS)
        left_out = names[fold::FOLDS]
        seen = [sample for sample in samples if sample.repository not in left_out]
        _test_fold(seen, [sample for sample in samples if sample.repository in left_out], tally, seed)
    progress("Testing on unseen repositories", FOLDS, FOLDS)
    result.models = [tally.contender(name, "loc") for name in (*BASELINES, *_UNTRAINED, *FITTERS)]
    result.parts = [
        *(tally.contender(name, before) for name, before in zip(_PARTS, ["loc", *_PARTS], strict=False)),
        *(tally.contender(name, _PARTS[-1], f"{name.upper()} network alone") for name in MEMBERS[1:]),
        tally.contender("history", _PARTS[-1], "the stack"),
    ]
    result.candidates = [tally.contender(name, _PARTS[-1]) for name in (*_CANDIDATES, _TOGETHER)]
    _describe_verdicts(tally.verdicts, result)


def _test_fold(seen: list[Sample], unseen: list[Sample], tally: _Tally, seed: int) -> None:
    examples = examples_of(seen)
    models: dict[str, Model] = {name: faultcast_models.load(name) for name in _UNTRAINED}
    models |= {name: with_threshold(fit(examples, seed), seen) for name, fit in FITTERS.items()}
    models |= dict(_variations(examples))
    history = models["history"]
    assert isinstance(history, HistoryModel)
    for sample in unseen:
        rankings = {name: sample.ranking(model.predict(sample.table)) for name, model in models.items()}
        for name, log_odds in zip(MEMBERS, history.members(sample.table).T, strict=True):
            rankings[name] = sample.ranking(sigmoid(log_odds))
        for name, ranking in (sample.baselines() | rankings).items():
            tally.add(name, sample, ranking)
        tally.verdicts.append((sample, rankings["history"].scores, history.threshold))


def _variations(examples: Examples) -> Iterator[tuple[str, Model]]:
    for count, name in enumerate(_PARTS, 1):
        yield name, fit_regression(examples, terms(*list(GROUPS)[:count]), name=name)
    for name, prefixes in zip((*_CANDIDATES, _TOGETHER), (*zip(FAMILIES), tuple(FAMILIES)), strict=True):
        more = [
            Term(column, "candidate", -np.inf) for column in examples.table if column.startswith(prefixes)
        ]
        yield name, fit_regression(examples, terms() + more, name=name)


def _describe_verdicts(verdicts: list[tuple[Sample, Array, float]], result: CorpusResult) -> None:
    risk = np.concatenate([risk for _, risk, _ in verdicts])
    flagged = np.concatenate([risk > threshold for _, risk, threshold in verdicts])
    fixed = np.concatenate([sample.fixed for sample, _, _ in verdicts])
    bins = np.digitize(risk, _RISK_BINS)
    result.calibration = [
        CalibrationBin(
            int(rows.sum()), round(float(risk[rows].mean()), 4), round(float(fixed[rows].mean()), 4)
        )
        for rows in (bins == number for number in np.unique(bins))
    ]
    shares: dict[str, list[float]] = {}
    for sample, risks, threshold in verdicts:
        shares.setdefault(sample.repository, []).append(float(np.mean(risks > threshold)))
    typical = [np.mean(values) for values in shares.values()]
    result.flagged_share = np.quantile(typical, [0.25, 0.5, 0.75]).round(4).tolist()
    if flagged.any():
        result.flagged_fixed = round(float(fixed[flagged].mean()), 4)
        result.unflagged_fixed = round(float(fixed[~flagged].mean()), 4)
