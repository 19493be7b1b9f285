"""A study's vote and its table of models."""

from faultcast.code.reports.study.layout import Grid, Part, SectionHeading
from faultcast.code.reports.study.wording import data_lines, decimals, interval, verdict
from faultcast.code.training.study.results import (
    OVERSAMPLE_FIRST,
    SPLIT_FIRST,
    Experiment,
    Study,
    Trial,
    Vote,
)

TITLES = {SPLIT_FIRST: "Split first", OVERSAMPLE_FIRST: "Oversampled before the split"}
_HEADER = [
    "Model",
    "Metrics",
    "Accuracy",
    "Balanced",
    "Precision",
    "Recall",
    "F1",
    "AUC",
    "Lead in AUC (95%)",
]


def opening_blocks(study: Study) -> list[Part]:
    return [*data_lines(study.data, len(study.features))]


def study_blocks(study: Study) -> list[Part]:
    blocks = opening_blocks(study)
    for experiment in study.experiments:
        blocks += experiment_blocks(experiment)
    return blocks


def experiment_blocks(experiment: Experiment) -> list[Part]:
    trials = [trial for trial in experiment.trials if trial.family != "baseline" or trial.metrics == "all"]
    order = [trial.model for trial in trials]
    trials.sort(key=lambda trial: order.index(trial.model))
    blocks: list[Part] = [
        SectionHeading(TITLES[experiment.protocol]),
        _protocol(experiment),
        *_tally(experiment.vote),
        Grid([_HEADER, *map(_row, trials)], words=2),
    ]
    if experiment.protocol == SPLIT_FIRST:
        contenders = [trial for trial in trials if trial.family != "baseline"]
        best = max(contenders, key=lambda trial: trial.figures.auc)
        blocks.append(
            f"Best by AUC: {best.model} on {best.metrics} metrics, "
            f"{verdict(best.over_baseline, experiment.baseline)}. "
            "The best of many on one test set is partly luck: confirm it with another --seed."
        )
    return blocks


def _protocol(experiment: Experiment) -> str:
    sizes = f"{experiment.training_rows:,} balanced training rows, {experiment.test_rows:,} test rows."
    if experiment.protocol == SPLIT_FIRST:
        return f"{sizes} The vote, the grid search and the oversampling saw training rows only."
    return (
        f"{sizes} This order leaks: {experiment.seen_in_training:.0%} of the test rows have a copy in "
        "training, so these figures reward memory and will not hold on new code."
    )


def _tally(vote: Vote) -> list[str]:
    kept = [f"{name} ({count})" for name, count in vote.counts.items() if name in vote.kept]
    others = [f"{name} ({count})" for name, count in vote.counts.items() if name not in vote.kept]
    return [
        f"Kept, with {vote.needed} or more of {len(vote.picks)} votes: {', '.join(kept)}.",
        f"Not kept: {', '.join(others) or 'none'}.",
    ]


def _row(trial: Trial) -> list[str]:
    found = trial.figures
    numbers = decimals(
        found.accuracy, found.balanced_accuracy, found.precision, found.recall, found.f1, found.auc
    )
    if trial.family == "baseline":
        return [trial.model, "", *numbers, ""]
    return [trial.model, trial.metrics, *numbers, interval(trial.over_baseline)]
