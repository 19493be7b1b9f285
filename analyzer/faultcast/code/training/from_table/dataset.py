"""A labelled table of numbers, from one CSV or ARFF file or a folder of them."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import msgspec
import numpy as np

from faultcast.code.training.from_table.part import MAX_ROWS, TablePart, TableReading, read_part
from faultcast.errors import FaultcastError, LimitError
from faultcast_models.model import Array
from faultcast_models.training.splits import duplicate_groups

MIN_OF_EACH_CLASS = 10

_SUFFIXES = (".arff", ".csv", ".tsv")


class DatasetSummary(msgspec.Struct, frozen=True):
    files: list[str]
    rows: int
    defective: int
    duplicates: int
    notes: list[str]
    grouped_by: str | None = None


@dataclass(frozen=True, eq=False)
class Dataset:
    features: tuple[str, ...]
    """Faultcast's name for each metric that it knows, else the column's own."""
    values: Array
    labels: Array
    groups: Array
    """Rows of one group stay on one side of any split: duplicates, or else those of `Reading.group`."""
    projects: Array
    """Each row's file, as an index into `summary.files`."""
    summary: DatasetSummary

    def table(self, rows: Array | slice = slice(None)) -> dict[str, Array]:
        return dict(zip(self.features, self.values[rows].T, strict=True))

    def groups_of_each_class(self, rows: Array | slice = slice(None)) -> int:
        """The most folds that `rows` can fill with both classes."""
        groups, labels = self.groups[rows], self.labels[rows]
        return min(len(np.unique(groups[side])) for side in (labels, ~labels))

    def tuning_groups(self, rows: Array) -> Array:
        """What stays together in the three folds of a search or a stack: duplicates, if groups are few."""
        return (
            self.groups[rows] if self.groups_of_each_class(rows) >= 3 else duplicate_groups(self.values[rows])
        )


def read_dataset(
    path: str | os.PathLike[str], reading: TableReading | None = None, *, only: Sequence[str] | None = None
) -> Dataset:
    """Every numeric column that all the files share or, with `only`, those of them that it names."""
    reading = reading or TableReading()
    files = _files(Path(path))
    parts = [read_part(file, reading, only) for file in files]
    labels = np.concatenate([part.labels for part in parts])
    if len(labels) > MAX_ROWS:
        raise LimitError(f"{path} has more than {MAX_ROWS:,} rows, the limit. Use a sample.")
    numbers, notes = _usable_columns(parts, only)
    features = list(numbers)
    if not features:
        wanted = f"a column named one of {', '.join(only)}" if only else "a column of numbers"
        raise FaultcastError(f"{path} has no usable metric. Each file needs {wanted}, whose values vary.")
    values = np.column_stack([numbers[name] for name in features])
    complete = ~np.isnan(values).any(axis=1) & ~np.isnan(labels)
    if not complete.all():
        notes.append(f"Rows left out for a missing value: {np.count_nonzero(~complete):,}.")
    values, labels = values[complete], labels[complete] > 0
    _check_classes(labels, path, notes)
    groups = duplicate_groups(values)
    duplicates = len(groups) - len(np.unique(groups))
    if reading.group:
        groups = np.unique([name for part in parts for name in part.groups], return_inverse=True)[1][complete]
    projects = np.repeat(np.arange(len(parts)), [len(part.labels) for part in parts])[complete]
    names = [file.name for file in files]
    summary = DatasetSummary(names, len(labels), int(labels.sum()), duplicates, notes, reading.group)
    return Dataset(tuple(features), values, labels, groups, projects, summary)


def _usable_columns(parts: list[TablePart], only: Sequence[str] | None) -> tuple[dict[str, Array], list[str]]:
    """The columns that all parts have and that vary, and notes that name the others."""
    named = sorted({name for part in parts for name in part.numbers})
    shared = [name for name in only or named if all(name in part.numbers for part in parts)]
    left_out = {name: "not in every file" for name in named if name not in shared}
    left_out |= {name: reason for part in parts for name, reason in part.left_out.items()}
    usable = {}
    for name in shared:
        column = np.concatenate([part.numbers[name] for part in parts])
        if np.nanmin(column) < np.nanmax(column):
            usable[name] = column
        else:
            left_out[name] = "constant"
    notes = [
        f"Columns left out ({reason}): "
        f"{', '.join(sorted(name for name in left_out if left_out[name] == reason))}."
        for reason in sorted(set(left_out.values()))
    ]
    return usable, notes


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    files = [file for file in path.glob("[!.~]*") if file.suffix.lower() in _SUFFIXES and file.is_file()]
    if not files:
        raise FaultcastError(f"{path} holds no .arff, .csv or .tsv file. Name a table, or a folder of them.")
    return sorted(files, key=lambda file: file.name.lower())


def _check_classes(labels: Array, path: str | os.PathLike[str], notes: list[str]) -> None:
    defective = int(labels.sum())
    if min(defective, len(labels) - defective) < MIN_OF_EACH_CLASS:
        raise FaultcastError(
            f"{path} has {defective:,} defective and {len(labels) - defective:,} clean rows; at least "
            f"{MIN_OF_EACH_CLASS} of each are needed. Add rows, or check --label and --positive. "
            f"{' '.join(notes)}".rstrip()
        )
