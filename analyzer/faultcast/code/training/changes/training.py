"""`train --corpus --changes`: from local clones to the built-in model of changes and its figures."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from faultcast.code.results.training import ChangeTraining
from faultcast.code.risk.models import as_input_errors
from faultcast.code.training.changes.evaluation import evaluate_changes
from faultcast.code.training.changes.extraction import ChangeTables, extract_changes, unpack_changes
from faultcast.code.training.changes.fitting import GROUPS, ChangeExamples, fit_changes
from faultcast.code.training.corpus.clones import CorpusOptions, read_clones, require_enough
from faultcast.progress import Progress, silent
from faultcast.version import SCHEMA
from faultcast_models.changes import file_name


def train_changes(
    folder: str | os.PathLike[str], output: str, options: CorpusOptions, progress: Progress = silent
) -> ChangeTraining:
    archives, left_out = read_clones(folder, output, options, extract_changes, progress)
    tables = {name: unpack_changes(archive) for name, archive in archives.items()}
    usable = {name: own for name, own in tables.items() if not own.lines.empty and own.lines.fixed.any()}
    left_out |= {name: "no fix blames any of its changes" for name in tables if name not in usable}
    require_enough(len(usable), left_out)
    with as_input_errors():
        return fit_tables(usable, left_out, Path(output), options, progress)


def fit_tables(
    tables: Mapping[str, ChangeTables],
    left_out: dict[str, str],
    output: Path,
    options: CorpusOptions,
    progress: Progress = silent,
) -> ChangeTraining:
    examples, outputs = ChangeExamples.of(tables), []
    about = {"trained_on": sorted(own.root_commit for own in tables.values())}
    for with_history in (True, False):
        groups = tuple(group for group in GROUPS if with_history or group != "history")
        outputs.append(os.fspath(output / "changes" / file_name(with_history)))
        replace(fit_changes(examples, groups), about=about).save(outputs[-1])
    counts = len(examples.changes), int(examples.changes.fixed.sum()), len(examples.lines)
    result = ChangeTraining(SCHEMA, outputs, list(tables), left_out, *counts)
    if options.evaluate:
        evaluate_changes(examples, result, progress)
    return result
