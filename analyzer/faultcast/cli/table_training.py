"""`faultcast train --data`."""

import os

import click

from faultcast.cli import console
from faultcast.cli.options import F, table_reading

DEFAULT_FILE, DEFAULT_FOLDER = "faultcast-model.npz", "faultcast-models"


def options(command: F) -> F:
    """Add the options that only `--data` uses; they arrive as the keywords of `train`."""
    kind = click.option(
        "--kind",
        type=click.Choice(["logistic", "ensemble"]),
        help="With --data: a logistic regression (the default), or the RBF + RNN + LSTM stack.",
    )
    evaluate = click.option(
        "--evaluate/--no-evaluate",
        default=None,
        help="Also give held-out figures (default: yes, except for the PROMISE models).",
    )
    return kind(table_reading(evaluate(command)))


def train(
    data: str,
    output: str | None,
    seed: int,
    format_name: str,
    *,
    kind: str | None,
    label: str | None,
    positive: str | None,
    group: str | None,
    ignore: tuple[str, ...],
    evaluate: bool | None,
) -> None:
    """Train one model on a table or, from a folder into a folder, the two PROMISE models."""
    from faultcast.code.reports.study.training import training_text
    from faultcast.code.training.from_table.fitting import rebuild_promise, train_on_table
    from faultcast.code.training.from_table.part import TableReading
    from faultcast.output.json_text import to_json

    reading = TableReading(label, positive, group, ignore)
    with console.progress_bar() as progress:
        if os.path.isdir(data) and kind is None and not (output or "").lower().endswith(".npz"):
            result = rebuild_promise(
                data, output or DEFAULT_FOLDER, reading, seed=seed, held_out=bool(evaluate), progress=progress
            )
        else:
            result = train_on_table(
                data,
                output or DEFAULT_FILE,
                reading,
                kind=kind or "logistic",
                seed=seed,
                held_out=evaluate is not False,
                progress=progress,
            )
    console.emit(to_json(result) if format_name == "json" else training_text(result))
