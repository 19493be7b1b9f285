"""One file's label and numeric columns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from faultcast.code.training.from_table import columns
from faultcast.code.training.from_table.arff import is_arff, parse_arff
from faultcast.errors import FaultcastError, LimitError
from faultcast.tables import Row, Sheet, is_number, read_text, split_rows
from faultcast_models.model import Array

MAX_ROWS = 200_000
MAX_COLUMNS = 1000

_MOST_MISSING = 0.5


@dataclass(frozen=True)
class TableReading:
    """How to read a table. Columns are named in any case and spacing."""

    label: str | None = None
    positive: str | None = None
    """The label's value for a defective row, where it is no usual word."""
    group: str | None = None
    """A column whose equal values must not be split between training and test."""
    ignore: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class TablePart:
    """One file. A missing number or label is NaN."""

    numbers: dict[str, Array]
    labels: Array
    groups: list[str]
    left_out: dict[str, str]
    """Why each other column is no feature."""


def read_part(file: Path, reading: TableReading, only: Sequence[str] | None) -> TablePart:
    text = read_text(file)
    sheet = parse_arff(text, str(file)) if is_arff(text) else split_rows(text, str(file), spaces=True)
    header, rows = _header_and_rows(sheet)
    label = _column(sheet, header, reading.label) if reading.label else _find_label(sheet, header, rows)
    group = _column(sheet, header, reading.group) if reading.group else None
    set_aside = {label, group, *(_column(sheet, header, name) for name in reading.ignore)}
    numbers: dict[str, Array] = {}
    sources: dict[str, str] = {}
    left_out: dict[str, str] = {}
    for column, title in enumerate(header):
        if column in set_aside:
            continue
        name = columns.feature_name(title, header)
        cells = Counter(row.cells[column] for row in rows)
        if reason := _unusable(title, cells, wanted=only is None or name in only):
            left_out[name or "(unnamed)"] = reason
        elif name in numbers:
            raise FaultcastError(
                f"{file}: the columns {sources[name]!r} and {title!r} both stand for {name}. "
                "Rename one, or leave it out with --ignore."
            )
        else:
            numbers[name], sources[name] = _numbers(sheet, rows, column, title), title
    groups = [] if group is None else [row.cells[group] for row in rows]
    return TablePart(numbers, _labels(sheet, rows, label, reading.positive), groups, left_out)


def _header_and_rows(sheet: Sheet) -> tuple[list[str], list[Row]]:
    if len(sheet.rows) > MAX_ROWS + 1 or len(sheet.rows[0].cells) > MAX_COLUMNS:
        raise LimitError(
            f"{sheet.path} is past the limit of {MAX_ROWS:,} rows and {MAX_COLUMNS:,} columns. Use a sample."
        )
    first = next((at for at, row in enumerate(sheet.rows) if any(map(is_number, row.cells))), None)
    if first is None:
        raise FaultcastError(
            f"{sheet.path} has no rows of numbers. It needs a header, then one row a function."
        )
    if first == 0:
        raise FaultcastError(
            f"{sheet.path}, line {sheet.rows[0].line}: expected the columns' names. Add a header row."
        )
    # Group names may stand above the header, and units below it.
    header = max(sheet.rows[:first], key=lambda row: len(set(map(columns.key, row.cells)) - {""})).cells
    rows = [row for row in sheet.rows[first:] if row.cells != header]
    # Cells beyond the header are a sign that a comma has cut a number in two.
    last_named = max(column for column, name in enumerate(header) if name or not column)
    for row in rows:
        if any(
            is_number(cell) or columns.label_value(cell) is not None for cell in row.cells[last_named + 1 :]
        ):
            raise FaultcastError(
                f"{sheet.path}, line {row.line}: more values than the header has names. "
                "Name every column, and quote any cell that holds a comma."
            )
    return ["".join(filter(str.isprintable, " ".join(name.split()))) for name in header], rows


def _column(sheet: Sheet, header: list[str], name: str) -> int:
    if name in header:
        return header.index(name)
    for column, title in enumerate(header):
        if columns.key(title) == columns.key(name) or columns.metric_named(title, header) == name:
            return column
    raise FaultcastError(f"{sheet.path} has no column {name!r}. Its columns are: {', '.join(header)}.")


def _find_label(sheet: Sheet, header: list[str], rows: list[Row]) -> int:
    def is_label(column: int) -> bool:
        cells = [row.cells[column] for row in rows[:1000] if not columns.is_missing(row.cells[column])]
        return sum(columns.label_value(cell) is not None for cell in cells) > len(cells) / 2

    def is_binary(column: int) -> bool:
        return (
            len({row.cells[column].casefold() for row in rows if not columns.is_missing(row.cells[column])})
            == 2
        )

    named = [column for column, name in enumerate(header) if columns.names_a_label(name)]
    found = [column for column in named if is_label(column)] or [
        column for column in named if is_binary(column)
    ]
    if len(found) == 1:
        return found[0]
    problem = (
        "several columns may be the label" if found else "no column is named like a label (such as 'defects')"
    )
    choices = ", ".join(header[column] for column in found or range(len(header)))
    raise FaultcastError(f"{sheet.path}: {problem}. Name one with --label: {choices}.")


def _labels(sheet: Sheet, rows: list[Row], column: int, positive: str | None) -> Array:
    meaning: dict[str, float] = {}
    for row in rows:
        cell = row.cells[column]
        if cell in meaning:
            continue
        if positive is not None and cell.casefold() == positive.casefold():
            meaning[cell] = 1
        elif columns.is_missing(cell) and not (positive and cell.casefold() in ("", "none")):
            meaning[cell] = np.nan
        elif (value := False if positive else columns.label_value(cell)) is not None:
            meaning[cell] = value
        else:
            raise FaultcastError(
                f"{sheet.path}, line {row.line}: the label {cell[:40]!r} is not true/false, yes/no "
                "or a count. Mend it, or name the value that means defective with --positive."
            )
    return np.array([meaning[row.cells[column]] for row in rows], dtype=float)


def _unusable(title: str, cells: Counter[str], *, wanted: bool) -> str | None:
    """Why a column is no feature, if it is none."""
    present = [cell for cell in cells if not columns.is_missing(cell)]
    if sum(cells[cell] for cell in present) <= _MOST_MISSING * cells.total():
        return "mostly empty"
    if sum(cells[cell] if is_number(cell) else -cells[cell] for cell in present[:500]) <= 0:
        return "text"
    if columns.names_a_label(title):
        return "another label"
    if columns.names_a_position(title):
        return "identifiers"
    return None if wanted else "no metric of the model"


def _numbers(sheet: Sheet, rows: list[Row], column: int, title: str) -> Array:
    parsed: dict[str, float] = {}
    for row in rows:
        cell = row.cells[column]
        if cell not in parsed:
            try:
                parsed[cell] = np.nan if columns.is_missing(cell) else sheet.number(row, column)
            except FaultcastError as error:
                raise FaultcastError(f"{error} Mend or empty that cell of {title!r}.") from None
    return np.array([parsed[row.cells[column]] for row in rows])
