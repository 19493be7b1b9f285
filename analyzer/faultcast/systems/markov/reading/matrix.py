"""An adjacency matrix of rates, as a spreadsheet saves it, to a model document."""

import math
import os
import re
from typing import Any

from faultcast.documents.model_error import ModelError, did_you_mean, quoted
from faultcast.documents.reading import naming
from faultcast.systems.markov.reading.model import ARROW, split_history
from faultcast.tables import Row, Sheet, is_number, read_rows

_FAILURE = re.compile(r"failure[ _-]?rates?|lambda|λ", re.IGNORECASE)
_START = re.compile(r"start|initial|start[ _-]?probability", re.IGNORECASE)
_EMPTY = ("", "-", "–", "—")


def read_matrix(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Rows are left, columns are entered. `failure_rate` and `start` may be further columns."""
    sheet = read_rows(path)
    with naming(path):
        return matrix_document(sheet)


def matrix_document(sheet: Sheet) -> dict[str, Any]:
    matrix = _Matrix(sheet)
    return {
        "start": matrix.start(),
        "states": sorted(matrix.modules),
        "transitions": [move for state in matrix.rows for move in matrix.transitions(state)],
        "failure_rates": matrix.failure_rates(),
    }


class _Matrix:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._header, *rows = _with_names(sheet.rows)
        self._footer = next((row for row in rows if _FAILURE.fullmatch(row.cells[0])), None)
        rows = [row for row in rows if row is not self._footer]
        if not rows or len(self._header.cells) < 2:
            raise ModelError("expected a matrix with the states' names above it and to its left.")
        states = [_name(row.cells[0]) for row in rows]
        _check_names(states, [row.line for row in rows], "row")
        self.rows = dict(zip(states, rows, strict=True))
        self.modules = {split_history(state)[0] for state in states}
        self._names = _column_names(self._header, states)
        self._entered: list[int] = []
        self._failing = self._starting = 0
        self._sort_columns()

    def _sort_columns(self) -> None:
        line = self._header.line
        for column, name in enumerate(self._names[1:], 1):
            if split_history(name)[0] in self.modules:
                self._entered.append(column)
            elif _FAILURE.fullmatch(name) and not self._failing:
                self._failing = column
            elif _START.fullmatch(name) and not self._starting:
                self._starting = column
            elif any(is_number(row.cells[column]) for row in self.rows.values()):  # Else it holds remarks.
                hint = did_you_mean(name, [*self.modules, "failure_rate", "start"])
                raise ModelError(f"line {line}: unknown state {quoted(name)}, which has no row.{hint}")
        if lacking := self.modules - {split_history(self._names[column])[0] for column in self._entered}:
            raise ModelError(f"line {line}: the state {quoted(min(lacking))} has a row but no column.")

    def _rate(self, row: Row, column: int) -> float:
        value = 0.0 if row.cells[column] in _EMPTY else self._sheet.number(row, column)
        if value < 0:
            place = f"line {row.line}, column {quoted(self._names[column])}"
            raise ModelError(f"{place}: {value:g} is negative. Give 0 or more.")
        return value

    def transitions(self, state: str) -> list[dict[str, Any]]:
        row = self.rows[state]
        filled = [column for column in self._entered if row.cells[column] not in (*_EMPTY, "0")]
        own = next((column for column in filled if self._names[column] == state), None)
        rates = {column: self._rate(row, column) for column in filled if column != own}
        # A generator matrix has minus the row's sum on its diagonal.
        if own and not math.isclose(self._sheet.number(row, own), -sum(rates.values()), rel_tol=1e-3):
            rates[own] = self._rate(row, own)
        moves = [(self._names[column], value) for column, value in rates.items() if value]
        # A zero rate keeps a history with an empty row from taking a shorter history's transitions.
        moves = moves or [(split_history(state)[0], 0.0)]
        return [{"from": state, "to": target, "rate": value} for target, value in moves]

    def failure_rates(self) -> dict[str, float]:
        if column := self._failing:
            return {state: self._rate(row, column) for state, row in self.rows.items() if row.cells[column]}
        if footer := self._footer:
            return {self._names[at]: self._rate(footer, at) for at in self._entered if footer.cells[at]}
        return {}

    def start(self) -> str | dict[str, float]:
        if self._starting:
            return {state: self._rate(row, self._starting) for state, row in self.rows.items()}
        return next(iter(self.rows))


def _column_names(header: Row, states: list[str]) -> list[str]:
    """Spelt as the rows spell them, unless only case tells two states apart."""
    names = [_name(cell) for cell in header.cells]
    by_fold = {state.casefold(): state for state in states}
    if len(by_fold) == len(states):
        names = [by_fold.get(name.casefold(), name) for name in names]
    _check_names(names[1:], [header.line] * len(names), "column")
    return names


def _with_names(rows: list[Row]) -> list[Row]:
    """Supply the names that a bare matrix, or one with only a header, leaves out, and put them first."""
    first, width = rows[0], len(rows[0].cells)
    if len(rows) == width and all(map(is_number, first.cells)):
        rows = [Row(first.line, [f"S{number}" for number in range(1, width + 1)]), *rows]
    header, *body = rows
    names = [cell for cell in header.cells if not _FAILURE.fullmatch(cell)]
    if header.cells[0] and len(body) == len(names) and all(is_number(row.cells[0] or "0") for row in body):
        labelled = [Row(row.line, [name, *row.cells]) for name, row in zip(names, body, strict=True)]
        return [Row(header.line, ["", *header.cells]), *labelled]
    named = (
        column for column in range(width) if not any(is_number(row.cells[column] or "0") for row in body)
    )
    at = next(named, 0)
    return [Row(line, [cells[at], *cells[:at], *cells[at + 1 :]]) for line, cells in rows]


def _name(cell: str) -> str:
    # An apostrophe is how a name that looks like a formula is saved.
    return ARROW.join(split_history(re.sub(r"^'(?=[-+=@])", "", cell)))


def _check_names(names: list[str], lines: list[int], kind: str) -> None:
    seen: set[str] = set()
    for name, line in zip(names, lines, strict=False):
        if not name:
            raise ModelError(f"line {line}: a {kind} has no state name. Name it, or remove it.")
        if name in seen:
            raise ModelError(f"line {line}: {quoted(name)} has a second {kind}. Remove one.")
        seen.add(name)
