"""What training on a table wrote, and how well it does on rows that it never saw."""

import shlex

from faultcast.code.reports.study.layout import Grid, Part, SectionHeading, to_text
from faultcast.code.reports.study.wording import data_lines, decimals, interval, verdict
from faultcast.code.training.from_table.evaluation import HeldOut
from faultcast.code.training.from_table.fitting import TableTraining
from faultcast.output.terminal import printable


def training_text(training: TableTraining) -> str:
    blocks: list[Part] = [
        *data_lines(training.data, len(training.features)),
        f"Trained on: {', '.join(training.features)}.",
    ]
    if scores := training.held_out:
        together = f"each {training.data.grouped_by}" if training.data.grouped_by else "duplicates"
        blocks += [
            SectionHeading(f"Held out: {training.folds} folds, {together} kept together"),
            _folds(scores),
        ]
        written = {model.name for model in training.models}
        blocks += [
            f"By AUC, '{score.name}' is {verdict(score.over_baseline, scores[0].name)}."
            for score in scores
            if score.over_baseline and score.name in written
        ]
        if scores[0].projects:
            blocks += [SectionHeading("AUC on each file, trained on the others"), _projects(scores)]
    # Paths are not wrapped, so that they can be copied.
    lines = [
        f"Wrote {model.path}, which flags a function above {model.threshold:.3f}."
        for model in training.models
    ]
    lines.append(f"Use it with: faultcast scan --model {shlex.quote(training.models[-1].path)}")
    return to_text(blocks) + "\n" + "".join(f"{printable(line)}\n" for line in lines)


def _folds(scores: list[HeldOut]) -> Grid:
    rows = [["Model", "AUC", "Lead in AUC (95%)", "Balanced", "Precision", "Recall", "Brier"]]
    for score in scores:
        found = score.figures
        auc, *others = decimals(found.auc, found.balanced_accuracy, found.precision, found.recall)
        rows.append([score.name, auc, interval(score.over_baseline), *others, f"{score.brier:.4f}"])
    return Grid(rows)


def _projects(scores: list[HeldOut]) -> Grid:
    rows = [["Model", *scores[0].projects, "Mean"]]
    for score in scores:
        aucs = [auc for auc in score.projects.values() if auc is not None]
        cells = [*score.projects.values(), sum(aucs) / len(aucs) if aucs else None]
        rows.append([score.name, *("-" if auc is None else f"{auc:.3f}" for auc in cells)])
    return Grid(rows)
