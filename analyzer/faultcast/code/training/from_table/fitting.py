"""From a table to model files: a team's own model, or the two PROMISE models that Faultcast ships."""

import dataclasses
import importlib.util
import os
import zipfile
from pathlib import Path

import msgspec
import numpy as np

from faultcast.code.risk.models import as_input_errors
from faultcast.code.training.from_table.columns import METRICS
from faultcast.code.training.from_table.dataset import Dataset, DatasetSummary, read_dataset
from faultcast.code.training.from_table.evaluation import HeldOut, evaluate, fold_count
from faultcast.code.training.from_table.part import TableReading
from faultcast.errors import FaultcastError, MissingExtraError
from faultcast.progress import Progress, silent
from faultcast_models import Model
from faultcast_models.ensemble import EnsembleModel
from faultcast_models.logistic import LogisticModel
from faultcast_models.model import Array
from faultcast_models.training import fit_ensemble, fit_logistic

PROMISE_FEATURES = (
    "loc",
    "cyclomatic",
    "halstead_length",
    "halstead_intelligence",
    "flow_branches",
    "halstead_volume",
    "halstead_effort",
)
# Each flags one function in twenty of a typical project; `models/promise_thresholds.py` measures them.
PROMISE_THRESHOLDS = {"logistic": 0.232, "ensemble": 0.211}
_PROMISE_ROWS_AND_DEFECTS = (15118, 2662)


class Written(msgspec.Struct, frozen=True):
    name: str
    path: str
    threshold: float


class TableTraining(msgspec.Struct, frozen=True, kw_only=True):
    schema: int = 1
    data: DatasetSummary
    features: list[str]
    models: list[Written]
    held_out: list[HeldOut]
    folds: int
    """Of the cross-validation; 0 without it."""


def train_on_table(
    source: str | os.PathLike[str],
    output: str | os.PathLike[str],
    reading: TableReading | None = None,
    *,
    kind: str = "logistic",
    seed: int = 0,
    held_out: bool = True,
    progress: Progress = silent,
) -> TableTraining:
    """Fit a `logistic` or `ensemble` model to every column that a scan also measures."""
    data = read_dataset(source, reading, only=METRICS)
    name = "".join(filter(str.isprintable, Path(output).stem))
    with as_input_errors():
        _prepare(Path(output), kind)
        scores: list[HeldOut] = []
        if held_out:
            scores = evaluate(
                data, lambda rows: [_fit(data, rows, kind, name, seed)], seed=seed, progress=progress
            )
        model = _fit(data, np.arange(len(data.labels)), kind, name, seed, progress)
        about = {**_about(data, seed), "held_out_auc": {score.name: score.figures.auc for score in scores}}
        means = "a function like this is labelled defective in the training table"
        written = _write(dataclasses.replace(model, means=means, about=about), Path(output))
    return _result(data, [written], scores)


def rebuild_promise(
    source: str | os.PathLike[str],
    output: str | os.PathLike[str],
    reading: TableReading | None = None,
    *,
    seed: int = 0,
    held_out: bool = False,
    progress: Progress = silent,
) -> TableTraining:
    """Write `promise_logistic.npz` and `promise_ensemble.npz` into the folder `output`."""
    data = read_dataset(source, reading, only=PROMISE_FEATURES)
    if missing := [name for name in PROMISE_FEATURES if name not in data.features]:
        raise FaultcastError(
            f"The PROMISE models need {', '.join(missing)}, which the tables in {source} lack. "
            "To train one model on the columns they have, name a file: --output model.npz"
        )
    paths = {kind: Path(output, f"promise_{kind}.npz") for kind in PROMISE_THRESHOLDS}

    def fit_both(rows: Array) -> list[Model]:
        return [_fit(data, rows, kind, path.stem, seed) for kind, path in paths.items()]

    written = []
    with as_input_errors():
        for kind, path in paths.items():
            _prepare(path, kind)
        for kind, path in paths.items():
            model = _fit(data, np.arange(len(data.labels)), kind, path.stem, seed, progress)
            model = dataclasses.replace(model, about=_about(data, seed))
            # The measured thresholds say nothing of a model fitted to other data.
            if (data.summary.rows, data.summary.defective) == _PROMISE_ROWS_AND_DEFECTS:
                means = "a NASA function with these metrics had a reported defect"
                model = dataclasses.replace(model, threshold=PROMISE_THRESHOLDS[kind], means=means)
            written.append(_write(model, path))
        scores = evaluate(data, fit_both, seed=seed, progress=progress) if held_out else []
    return _result(data, written, scores)


def require_training_extra(purpose: str, *modules: str) -> None:
    if not all(map(importlib.util.find_spec, modules)):
        raise MissingExtraError(purpose, "train")


def _prepare(path: Path, kind: str) -> None:
    """Fail now on whatever would fail after the training."""
    if kind == "ensemble":
        require_training_extra("Training the networks", "tensorflow", "sklearn")
    if os.path.isdir(path):
        raise FaultcastError(f"{path} is a folder. Name a file, such as {path / 'model.npz'}.")
    if (
        os.path.exists(path)
        and os.path.getsize(path)
        and path.suffix != ".npz"
        and not zipfile.is_zipfile(path)
    ):
        raise FaultcastError(f"{path} exists and is not a model. Name another --output, such as model.npz.")
    check_writable(path.parent)


def check_writable(folder: Path) -> None:
    nearest = next(parent for parent in (folder, *folder.absolute().parents) if os.path.exists(parent))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise FaultcastError(f"Cannot write into {folder}: {nearest} is not a writable folder.")


def _fit(
    data: Dataset, rows: Array, kind: str, name: str, seed: int, progress: Progress = silent
) -> LogisticModel | EnsembleModel:
    table, labels = data.table(rows), data.labels[rows]
    if kind == "logistic":
        return fit_logistic(table, labels, data.features, name=name)
    return fit_ensemble(
        table,
        labels,
        data.features,
        name=name,
        groups=data.tuning_groups(rows),
        seed=seed,
        progress=lambda done, total: progress("Training the networks", done, total),
    )


def _result(data: Dataset, models: list[Written], scores: list[HeldOut]) -> TableTraining:
    folds = fold_count(data) if scores else 0
    return TableTraining(
        data=data.summary, features=list(data.features), models=models, held_out=scores, folds=folds
    )


def _about(data: Dataset, seed: int) -> dict[str, object]:
    summary = data.summary
    return {"files": summary.files, "rows": summary.rows, "defective": summary.defective, "seed": seed}


def _write(model: Model, path: Path) -> Written:
    model.save(path)
    return Written(model.name, str(path), model.threshold)
