from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from faultcast.cli import console, options, table_training
from faultcast.progress import Progress

_TABLE_OPTIONS = ("kind", "label", "positive", "group", "ignore")
_OPTIONS_OF = {
    "repo": {"jobs"},
    "data": {*_TABLE_OPTIONS, "evaluate"},
    "corpus": {"manifest", "jobs", "scheduler", "evaluate", "changes", "clone"},
}


@click.command("train")
@click.option("--repo", metavar="PATH", help="Adapt the default model to this repository.")
@click.option("--data", metavar="FILE|FOLDER", help="A labelled CSV or ARFF table, or a folder of them.")
@click.option("--corpus", metavar="FOLDER", help="A folder of clones to train the history models on.")
@click.option(
    "--output",
    "-o",
    metavar="FILE|FOLDER",
    help=f"Where to write (default: {table_training.DEFAULT_FILE}, or {table_training.DEFAULT_FOLDER}/).",
)
@table_training.options
@click.option("--manifest", metavar="FILE", help="With --corpus: your own list of repositories.")
@click.option("--clone", is_flag=True, help="With --corpus: first clone from GitHub what the folder lacks.")
@click.option("--changes", is_flag=True, help="With --corpus: train the model of changes instead.")
@click.option("--scheduler", metavar="ADDRESS", help="With --corpus: read the clones on a Dask cluster.")
@options.jobs
@options.seed
@click.option(
    "--format", "format_name", type=click.Choice(["text", "json"]), default="text", show_default=True
)
def command(output: str | None, seed: int, format_name: str, **given: Any) -> None:
    """Train a model for `scan --model FILE`.

    \b
    On your repository's history:  faultcast train --repo . -o team.npz
    On your own table:             faultcast train --data defects.csv -o team.npz
    On several, pooled:            faultcast train --data FOLDER -o team.npz
    Rebuild the PROMISE models:    faultcast train --data FOLDER
    Rebuild the history models:    faultcast train --corpus FOLDER
    Rebuild the model of changes:  faultcast train --corpus FOLDER --changes
    """
    source = _source(given)
    if source == "data":
        table = {name: given[name] for name in _OPTIONS_OF["data"]}
        table_training.train(given["data"], output, seed, format_name, **table)
    elif source == "repo":
        _adapt(given["repo"], output or table_training.DEFAULT_FILE, given["jobs"], format_name)
    else:
        _train_on_corpus(given, output or table_training.DEFAULT_FOLDER, seed, format_name)


def _source(given: dict[str, Any]) -> str:
    context = click.get_current_context()
    named = {name for name in given if context.get_parameter_source(name) != ParameterSource.DEFAULT}
    if len(named & _OPTIONS_OF.keys()) != 1:
        raise click.UsageError("Give one of --repo, --data and --corpus.")
    (source,) = named & _OPTIONS_OF.keys()
    if stray := named - _OPTIONS_OF[source] - {source}:
        raise click.UsageError(f"--{min(stray)} does not go with --{source}.")
    return source


def _adapt(path: str, output: str, jobs: int | None, format_name: str) -> None:
    from faultcast.code.reports.training.runs import adaptation_text
    from faultcast.code.training.adaptation import adapt_to_repository
    from faultcast.output.json_text import to_json

    with console.progress_bar() as progress:
        result = adapt_to_repository(path, output, jobs, progress)
    console.emit(
        to_json(result) if format_name == "json" else adaptation_text(result, colour=console.use_colour())
    )


def _clone(folder: str, manifest: str | None, progress: Progress) -> None:
    from faultcast.code.training.corpus.clones import clone_missing
    from faultcast.code.training.corpus.manifest import read_manifest

    for name, reason in clone_missing(Path(folder).resolve(), read_manifest(manifest), progress).items():
        console.warn(f"{name} was not cloned. {reason}")


def _train_on_corpus(given: dict[str, Any], output: str, seed: int, format_name: str) -> None:
    from faultcast.code.training.from_table.fitting import require_training_extra

    require_training_extra(
        "Training on a corpus", "pandas", *["tensorflow", "sklearn"] * (not given["changes"])
    )

    from faultcast.code.reports.training.runs import change_training_text, corpus_text
    from faultcast.code.results.training import CorpusResult
    from faultcast.code.training.changes.training import train_changes
    from faultcast.code.training.corpus.clones import CorpusOptions
    from faultcast.code.training.corpus.training import train_on_corpus
    from faultcast.output.json_text import to_json

    chosen = CorpusOptions(
        given["manifest"], given["jobs"], given["scheduler"], given["evaluate"] is not False, seed
    )
    arguments = given["corpus"], output, chosen
    with console.progress_bar() as progress:
        if given["clone"]:
            _clone(given["corpus"], given["manifest"], progress)
        result = (
            train_changes(*arguments, progress) if given["changes"] else train_on_corpus(*arguments, progress)
        )
    if format_name == "json":
        console.emit(to_json(result))
    else:
        console.emit(
            corpus_text(result) if isinstance(result, CorpusResult) else change_training_text(result)
        )
