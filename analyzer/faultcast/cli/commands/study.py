import os
from pathlib import Path

import click

from faultcast.cli import console, options
from faultcast.errors import FaultcastError


@click.command("study")
@click.argument("data", metavar="FILE|FOLDER")
@options.table_reading
@click.option(
    "--protocol",
    type=click.Choice(["both", "split-first", "oversample-first"]),
    default="both",
    show_default=True,
    help="Only split-first predicts how a model will do on new code.",
)
@click.option("--networks/--no-networks", default=True, help="The networks are slow, and need TensorFlow.")
@click.option(
    "--epochs",
    type=click.IntRange(1, 10_000),
    default=6,
    show_default=True,
    metavar="N",
    help="For each network.",
)
@click.option("--quick", is_flag=True, help="A first look, on a sample of 1,000 rows.")
@click.option("--plots", metavar="FOLDER", help="Write the vote, ROC and confusion plots here as PNG.")
@options.seed
@options.formats("text", "json", "markdown", "html")
def command(
    data: str,
    label: str | None,
    positive: str | None,
    group: str | None,
    ignore: tuple[str, ...],
    protocol: str,
    networks: bool,
    epochs: int,
    quick: bool,
    plots: str | None,
    seed: int,
    format_name: str,
    output: str | None,
) -> None:
    """Compare metrics and classifiers on a labelled table.

    Nine selectors vote on the metrics of a CSV or ARFF table, or of a folder of them. Six classifiers,
    four networks and their stack are then tried on all metrics and on the kept ones, beside loc alone.
    """
    from faultcast.code.reports.study import comparison, layout
    from faultcast.code.training.from_table.fitting import check_writable
    from faultcast.code.training.from_table.part import TableReading
    from faultcast.code.training.study.results import PROTOCOLS
    from faultcast.code.training.study.running import StudyOptions, study
    from faultcast.files import write_output
    from faultcast.output.json_text import to_json

    # A study takes minutes: find a bad destination before, not after.
    if output and os.path.exists(output):
        if os.path.isdir(output) or os.path.realpath(output) == os.path.realpath(data):
            raise FaultcastError(f"{output} is a folder or the table itself. Name another --output.")
    elif output:
        check_writable(Path(output).parent)
    if plots:
        check_writable(Path(plots))

    chosen = StudyOptions(PROTOCOLS if protocol == "both" else [protocol], networks, epochs, seed, quick)
    with console.progress_bar() as progress:
        result = study(data, TableReading(label, positive, group, ignore), chosen, progress)

    images = {}
    if plots or format_name == "html":
        from faultcast.code.reports.study.plots import experiment_plots

        images = {experiment.protocol: experiment_plots(experiment) for experiment in result.experiments}
    if format_name == "html":
        from faultcast.code.reports.study.page import study_html

        console.emit(study_html(result, images).encode(errors="replace"), output)
    elif format_name == "json":
        console.emit(to_json(result), output)
    else:
        render = layout.to_text if format_name == "text" else layout.to_markdown
        console.emit(render(comparison.study_blocks(result)), output, format_name)
    if plots:
        for name, pictures in images.items():
            for subject, picture in pictures.items():
                write_output(Path(plots, f"{name}-{subject}.png"), picture)
    elif format_name == "text":
        console.warn("for ROC curves and confusion matrices, add --plots FOLDER or --format html.")
