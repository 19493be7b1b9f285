"""Running a study: split, vote, then try every model on all metrics and on the kept ones."""

import dataclasses
import os
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from faultcast.code.risk.models import as_input_errors
from faultcast.code.training.from_table.dataset import Dataset, read_dataset
from faultcast.code.training.from_table.evaluation import baseline_feature
from faultcast.code.training.from_table.figures import figures, lead
from faultcast.code.training.from_table.fitting import require_training_extra
from faultcast.code.training.from_table.part import TableReading
from faultcast.code.training.study.protocols import Split, oversample_first, split_first
from faultcast.code.training.study.results import PROTOCOLS, SPLIT_FIRST, Experiment, Study, Trial
from faultcast.errors import FaultcastError, LimitError
from faultcast.progress import Progress, silent
from faultcast_models.ensemble import Scaling
from faultcast_models.layers import NETWORKS
from faultcast_models.model import Array
from faultcast_models.training import fit_ensemble, fit_logistic, stacking
from faultcast_models.training.splits import assign_folds, duplicate_groups

if TYPE_CHECKING:
    import pandas as pd

MAX_METRICS = 100
QUICK_ROWS = 1000
_ROC_POINTS = 100


@dataclass(frozen=True)
class StudyOptions:
    protocols: Sequence[str] = PROTOCOLS
    networks: bool = True
    epochs: int = 6
    seed: int = 0
    quick: bool = False
    """A sample of the rows, and two folds for the grid search in place of three."""


class _Outcome(NamedTuple):
    model: str
    family: str
    settings: dict[str, Any]
    scores: Array
    flagged: Array


def study(
    source: str | os.PathLike[str],
    reading: TableReading | None = None,
    options: StudyOptions | None = None,
    progress: Progress = silent,
) -> Study:
    options = options or StudyOptions()
    require_training_extra("A study", "pandas", "sklearn", "lightgbm", *["tensorflow"] * options.networks)
    data = read_dataset(source, reading)
    if len(data.features) > MAX_METRICS:
        raise LimitError(
            f"{source} has {len(data.features)} metrics; a study takes at most {MAX_METRICS}. Remove some."
        )
    if len(data.features) < 2:
        raise FaultcastError(f"{source} has one metric, {data.features[0]}; a vote needs at least two.")
    if options.quick:
        data = _sample(data, options.seed)

    from sklearn.exceptions import ConvergenceWarning
    from threadpoolctl import threadpool_limits

    # Thread pools only spin on matrices this small, and would make the sums' order vary.
    with as_input_errors(), warnings.catch_warnings(), threadpool_limits(1):
        warnings.simplefilter("ignore", ConvergenceWarning)  # The selectors stop early on purpose.
        experiments = [_experiment(data, protocol, options, progress) for protocol in options.protocols]
    return Study(
        data=data.summary,
        features=list(data.features),
        seed=options.seed,
        quick=options.quick,
        experiments=experiments,
    )


def _sample(data: Dataset, seed: int) -> Dataset:
    if len(data.labels) <= QUICK_ROWS:
        return data
    random = np.random.default_rng(seed)
    classes = [random.permutation(np.flatnonzero(data.labels == label)) for label in (False, True)]
    rows = np.concatenate(
        [rows[: max(round(len(rows) * QUICK_ROWS / len(data.labels)), 20)] for rows in classes]
    )
    data.summary.notes.append(f"A quick study: it uses a sample of {len(rows):,} rows.")
    return dataclasses.replace(
        data,
        values=data.values[rows],
        labels=data.labels[rows],
        groups=data.groups[rows],
        projects=data.projects[rows],
    )


def _experiment(data: Dataset, protocol: str, options: StudyOptions, progress: Progress) -> Experiment:
    import pandas as pd

    from faultcast.code.training.study.classifiers import CLASSIFIERS
    from faultcast.code.training.study.vote import hold_vote

    def report(stage: str, done: int, total: int) -> None:
        progress(f"{stage} ({protocol})", done, total)

    split = (split_first if protocol == SPLIT_FIRST else oversample_first)(data, options.seed)
    inputs = pd.DataFrame(Scaling.fit(data.values[split.voters])(data.values), columns=list(data.features))
    voters = inputs.iloc[split.voters]
    vote = hold_vote(voters - voters.mean(), data.labels[split.voters], options.seed, report)

    single = baseline_feature(data, split.voters)
    baseline = _logistic(data, split, [single], f"{single} alone", "baseline")
    nothing = np.zeros(len(split.test))
    clean = _Outcome("Everything clean", "baseline", {}, nothing, nothing > 0)
    labels, twins = data.labels[split.test], duplicate_groups(data.values)
    total = 2 * (3 + len(CLASSIFIERS) + options.networks * (len(NETWORKS) + 2))
    trials: list[Trial] = []
    outcomes: dict[tuple[str, ...], list[_Outcome]] = {}
    for metrics, names in (("all", data.features), ("kept", tuple(sorted(vote.kept)))):
        if names not in outcomes:
            outcomes[names] = [clean, baseline]
            for outcome in _contenders(data, inputs, split, names, options):
                outcomes[names].append(outcome)
                report("Trying the models", len(trials) + len(outcomes[names]), total)
        for model, family, settings, scores, flagged in outcomes[names]:
            over_baseline = lead(labels, scores, baseline.scores, data.groups[split.test])
            measured = figures(labels, scores, flagged)
            trials.append(
                Trial(model, family, metrics, settings, measured, over_baseline, _roc(labels, scores))
            )
    seen = round(float(np.isin(twins[split.test], twins[split.training]).mean()), 4)
    return Experiment(protocol, len(split.training), len(split.test), seen, baseline.model, vote, trials)


def _logistic(data: Dataset, split: Split, names: Sequence[str], title: str, family: str) -> _Outcome:
    model = fit_logistic(data.table(split.training), data.labels[split.training], names, name=title)
    chances = model.predict(data.table(split.test))
    return _Outcome(title, family, {}, chances, chances > 0.5)


def _contenders(
    data: Dataset, inputs: "pd.DataFrame", split: Split, names: Sequence[str], options: StudyOptions
) -> Iterator[_Outcome]:
    from faultcast.code.training.study.classifiers import CLASSIFIERS, classify, search_grid

    chosen = inputs[list(names)].to_numpy()
    seen, labels, unseen = chosen[split.training], data.labels[split.training], chosen[split.test]
    yield _logistic(data, split, names, "Logistic regression", "classifier")
    folds = assign_folds(labels, split.groups, 2 if options.quick else 3, options.seed)
    for name in CLASSIFIERS:
        settings = search_grid(name, seen, labels, folds, options.seed)
        yield _Outcome(
            name, "classifier", settings, *classify(name, settings, seen, labels, unseen, options.seed)
        )
    if not options.networks:
        return
    perceptron = stacking.trainer("mlp", len(names))
    batch = stacking.batch_size(len(labels))
    perceptron.fit(seen[:, :, None], labels, seed=options.seed, epochs=options.epochs, batch=batch)
    stack = fit_ensemble(
        data.table(split.training),
        labels,
        names,
        name="Stack",
        groups=split.groups,
        seed=options.seed,
        folds=2,
        epochs=options.epochs,
    )
    test = data.table(split.test)
    networks = {
        "MLP": perceptron.log_odds(unseen[:, :, None]),
        **dict(zip(map(str.upper, NETWORKS), stack.members(test).T, strict=True)),
        stack.name: stack.log_odds(test),
    }
    for name, log_odds in networks.items():
        yield _Outcome(name, "network", {}, log_odds, log_odds > 0)


def _roc(labels: Array, scores: Array) -> list[tuple[float, float]]:
    from sklearn.metrics import roc_curve

    false_rates, true_rates, _ = roc_curve(labels, scores)
    # Even steps along the curve's length keep its corners.
    kept = np.unique(np.searchsorted(false_rates + true_rates, np.linspace(0, 2, _ROC_POINTS + 1)))
    return list(zip(false_rates[kept].round(4).tolist(), true_rates[kept].round(4).tolist(), strict=True))
