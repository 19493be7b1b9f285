"""A study's pictures: the vote, the ROC curves and the confusion matrices."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from faultcast.code.reports.study.comparison import TITLES
from faultcast.code.training.study.results import Experiment, Trial, Vote
from faultcast.output.plots import COLOURS, plain, render

_BLUE, _GREY = COLOURS[0], "#a6a6a6"
# Black is the baseline's.
_COLOURS = (*COLOURS[:6], "#7a5195")


def experiment_plots(experiment: Experiment) -> dict[str, bytes]:
    """PNG images, by what each shows."""

    def picture(paint: Callable[[Figure], None], subject: str, size: tuple[float, float]) -> bytes:
        title = f"{TITLES[experiment.protocol]}: {subject}"
        return render(paint, "png", size=size, title=title)

    vote_height = 1.8 + 0.26 * len(experiment.vote.counts)
    roc_height = 0.4 + 4.4 * len(_families(experiment))
    images = {
        "vote": picture(partial(_vote, experiment.vote), "the vote (kept metrics in blue)", (8, vote_height)),
        "roc": picture(partial(_roc, experiment), "ROC curves, with AUC", (10, roc_height)),
    }
    for metrics in ("all", "kept"):
        # "Everything clean" comes first, and needs no picture.
        trials = [trial for trial in experiment.trials if trial.metrics == metrics][1:]
        columns = 5 if len(trials) > 8 else 4
        rows = math.ceil(len(trials) / columns)
        images[f"confusion-{metrics}"] = picture(
            partial(_confusion, trials, rows, columns),
            f"confusion matrices, {metrics} metrics",
            (2.1 * columns + 0.5, 2.45 * rows + 0.4),
        )
    return images


def _families(experiment: Experiment) -> list[str]:
    return list(dict.fromkeys(trial.family for trial in experiment.trials if trial.family != "baseline"))


def _vote(vote: Vote, figure: Figure) -> None:
    axes = figure.subplots()
    for row, metric in enumerate(vote.counts):
        voters = [column for column, chosen in enumerate(vote.picks.values()) if metric in chosen]
        axes.scatter(
            voters, [row] * len(voters), s=80, color=_BLUE if metric in vote.kept else _GREY, zorder=2
        )
    axes.set_xticks(range(len(vote.picks)), list(vote.picks), rotation=35, ha="right")
    axes.set_yticks(
        range(len(vote.counts)), [f"{plain(name[:40])}  {count}" for name, count in vote.counts.items()]
    )
    axes.set(xlim=(-0.5, len(vote.picks) - 0.5), ylim=(len(vote.counts) - 0.5, -0.5))
    axes.tick_params(length=0)
    axes.grid(alpha=0.25)
    axes.spines[:].set_visible(False)


def _roc(experiment: Experiment, figure: Figure) -> None:
    families = _families(experiment)
    grid = figure.subplots(len(families), 2, squeeze=False, sharex=True, sharey=True)
    baseline = next(trial for trial in experiment.trials if trial.model == experiment.baseline)

    def label(trial: Trial) -> str:
        return f"{trial.figures.auc:.3f}  {trial.model[:40]}"

    for family, row in zip(families, grid, strict=True):
        for metrics, axes in zip(("all", "kept"), row, strict=True):
            trials = [
                trial for trial in experiment.trials if (trial.family, trial.metrics) == (family, metrics)
            ]
            for trial, colour in zip(trials, _COLOURS, strict=False):
                axes.plot(*np.array(trial.roc).T, color=colour, linewidth=1.3, label=label(trial))
            axes.plot(*np.array(baseline.roc).T, "k--", linewidth=1.3, label=label(baseline))
            axes.plot([0, 1], [0, 1], color=_GREY, linewidth=0.7)
            axes.set(title=f"{family.capitalize()}s, {metrics} metrics", xlim=(0, 1), ylim=(0, 1.01))
            axes.set(xlabel="Clean rows flagged", ylabel="Defective rows found")
            axes.label_outer()
            axes.legend(loc="lower right", frameon=False, fontsize="small")


def _confusion(trials: list[Trial], rows: int, columns: int, figure: Figure) -> None:
    for position, trial in enumerate(trials):
        axes = figure.add_subplot(rows, columns, position + 1)
        found = trial.figures.confusion
        counts = np.array(
            [[found.true_negatives, found.false_positives], [found.false_negatives, found.true_positives]]
        )
        shares = counts / counts.sum(axis=1, keepdims=True)
        axes.imshow(shares, cmap="Blues", vmin=0, vmax=1)
        for (row, column), share in np.ndenumerate(shares):
            ink = "white" if share > 0.6 else "black"
            axes.text(
                column, row, f"{counts[row, column]:,}\n{share:.0%}", ha="center", va="center", color=ink
            )
        axes.set_title(trial.model[:24], fontsize="medium")
        axes.set_xticks([0, 1], ["passed", "flagged"])
        axes.set_yticks([0, 1], ["clean", "defective"], rotation=90, va="center")
        axes.tick_params(length=0, labelsize="small")
