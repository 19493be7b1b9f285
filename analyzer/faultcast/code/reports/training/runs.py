"""What `train --repo` and `train --corpus` found, as text."""

from collections.abc import Sequence

from faultcast.code.reports.training.rankings import gains, lead_in, rankings_table, table
from faultcast.code.results.training import (
    AdaptationResult,
    CalibrationBin,
    ChangeTraining,
    Contender,
    CorpusResult,
)
from faultcast.output.terminal import Pen, plural, printable


def adaptation_text(result: AdaptationResult, *, colour: bool = False) -> str:
    pen, output = Pen(colour), printable(result.output)
    use = f"Use it with --model {output}, or set `model` in the settings." if result.recommended else ""
    lines = [
        *lead_in(result.summary, result.notices, pen),
        "",
        f"Learned from {plural(len(result.learned_from), 'earlier period')}; tested on {result.tested_on}, "
        f"in which {plural(result.fixed_count, 'function')} were fixed.",
        *rankings_table(result.rankings, result.gain_over_base, "the default", pen),
        "",
        f"Wrote {output}, which has learned from the tested period too. {use}".rstrip(),
    ]
    return "\n".join(lines) + "\n"


def corpus_text(result: CorpusResult) -> str:
    lines = [
        f"Trained on {plural(len(result.repositories), 'repository', 'repositories')} at "
        f"{plural(result.samples, 'cut-off')}: {result.function_count:,} functions, "
        f"{result.fixed_count:,} fixed later.",
        *_files(result),
    ]
    if result.models:
        lines += _contenders(
            "Models, on repositories left out of training; gains are over loc", result.models
        )
        lines += _contenders("The history model, part by part; gains are over the step before", result.parts)
        lines += _calibration("Functions", result.calibration)
        low, middle, high = result.flagged_share
        lines += ["", f"Flagged: {middle:.1%} of the median repository (quartiles {low:.1%} and {high:.1%})."]
        if result.flagged_fixed is not None:
            lines.append(
                f"Fixed: {result.flagged_fixed:.1%} of the flagged, {result.unflagged_fixed:.1%} of the rest."
            )
    return "\n".join(lines) + "\n"


def change_training_text(result: ChangeTraining) -> str:
    lines = [
        f"Trained on {plural(len(result.repositories), 'repository', 'repositories')}: "
        f"{result.change_count:,} changes with {result.line_count:,} lines; "
        f"{result.fixed_count:,} were fixed later.",
        *_files(result),
    ]
    if result.models:
        lines += _contenders("On repositories left out of training; gains are over size", result.models)
        lines += _contenders("The model, part by part; gains are over the step before", result.parts)
    if result.calibration:
        lines += _calibration("Changes", result.calibration) + _calibration("Spots", result.spot_calibration)
    return "\n".join(lines) + "\n"


def _files(result: CorpusResult | ChangeTraining) -> list[str]:
    return [
        *(printable(f"Left out {name}: {reason}") for name, reason in result.left_out.items()),
        *(printable(f"Wrote {output}") for output in result.outputs),
    ]


def _calibration(things: str, bins: Sequence[CalibrationBin]) -> list[str]:
    rows = [(f"{row.functions:,}", f"{row.predicted:.1%}", f"{row.observed:.1%}") for row in bins]
    return ["", "Calibration", *table([(things, "Predicted", "Fixed"), *rows])]


def _contenders(title: str, contenders: Sequence[Contender]) -> list[str]:
    rows = [
        (row.name, f"{row.auc:.3f}", f"{row.top_tenth:.1%}", f"{row.fifth_of_lines:.1%}", *gains(row.gain))
        for row in contenders
    ]
    heading = ("", "AUC", "Top 10%", "20% of lines", "AUC gain", "Top 10% gain", "Lines gain")
    return ["", title, *table([heading, *rows])]
