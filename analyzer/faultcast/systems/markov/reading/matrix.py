"""An adjacency matrix of rates, as a spreadsheet saves it, to a model document."""

import math
import re
from typing import Any

from faultcast.documents.model_error import ModelError, did_you_mean, quoted, some_of
from faultcast.systems.markov.reading.model import ARROW, split_history
from faultcast.tables import Row, Sheet, is_number
from faultcast.tables.columns import NamedRoles, Table, TableDocument
from faultcast.tables.headings import ColumnRole, role_of
from faultcast.tables.square import with_names
from faultcast.tables.units import HOURS, read_heading

ROLES = {
    "failure_rate": ColumnRole("the state's failure rate", "(failurerates?|lambda)λ?|λ|інтенсивністьвідмов"),
    "start": ColumnRole("the chance of starting in the state", "(start|initial)(probability)?"),
}
_EMPTY = ("", "-", "–", "—")


def matrix_document(sheet: Sheet, named_roles: NamedRoles | None = None) -> TableDocument:
    """Rows are left, columns are entered. `failure_rate` and `start` may be further columns."""
    matrix = _Matrix(sheet, named_roles)
    return matrix.table.document(
        {
            "start": matrix.start(),
            "states": sorted(matrix.modules),
            "transitions": [move for state in matrix.rows for move in matrix.transitions(state)],
            "failure_rates": matrix.failure_rates(),
        }
    )


def named_rows(sheet: Sheet) -> tuple[list[Row], list[Row], Row | None]:
    """With the states' names first: the header rows, a row for each state, and one of failure rates."""
    header, body = with_names(sheet.rows, "S", r"failure[ _-]?rates?|lambda|λ")
    names = {cell.casefold() for cell in header[0].cells if not role_of(cell, ROLES)}
    footer = next((row for row in body if _is_footer(row, names)), None)
    return header, [row for row in body if row is not footer], footer


def _is_footer(row: Row, names: set[str]) -> bool:
    return row.cells[0].casefold() not in names and role_of(row.cells[0], ROLES) == "failure_rate"


class _Matrix:
    def __init__(self, sheet: Sheet, named_roles: NamedRoles | None) -> None:
        header, rows, self._footer = named_rows(sheet)
        if not rows or len(header[0].cells) < 2:
            raise ModelError("expected a matrix with the states' names above it and to its left.")
        states = [_name(row.cells[0]) for row in rows]
        _check_names(states, [row.line for row in rows], "row")
        self.rows = dict(zip(states, rows, strict=True))
        self.modules = {split_history(state)[0] for state in states}
        self._names = _column_names(header[0], states)
        self.table = Table(
            Sheet(sheet.path, [*header, *rows], sheet.delimiter), ROLES, named_roles, header=header
        )
        self._sheet = sheet
        self._entered = self._state_columns()
        units = {read_heading(row.cells[at]).unit for row in header[1:] for at in self._entered} - {None}
        if len(units) > 1:
            raise ModelError("the rates have different units of time. Use one.", f"line {header[1].line}")
        self._unit = next(iter(units), None)
        if all(map(is_number, sheet.rows[0].cells)):
            self.table.notices.append(f"The matrix has no names, so its states are {some_of(states, 3)}.")

    def _state_columns(self) -> list[int]:
        first, *others = self.table.columns
        first.role, first.used = None, True
        for column in others:
            name = self._names[column.at]
            if not column.named and split_history(name)[0] in self.modules:
                column.role, column.used = None, True
            elif not column.role and self.table.sample(column) and not column.holds_remarks:
                hint = did_you_mean(name, [*self.modules, *ROLES])
                raise self.table.question(f"unknown state {quoted(name)}, which has no row.{hint}", column)
        entered = [column.at for column in others if column.used]
        if lacking := self.modules - {split_history(self._names[at])[0] for at in entered}:
            raise ModelError(f"the state {quoted(min(lacking))} has a row but no column.", self.table.place)
        return entered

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
        if self.table.has("failure_rate"):
            if self._footer:
                raise ModelError(
                    "a column gives the failure rates too. Keep one.", f"line {self._footer.line}"
                )
            column = self.table.take("failure_rate")
            scale = self._scale(column.heading)
            filled = {state: row for state, row in self.rows.items() if row.cells[column.at]}
            return {state: self._rate(row, column.at) * scale for state, row in filled.items()}
        if footer := self._footer:
            scale = self._scale(footer.cells[0])
            return {
                self._names[at]: self._rate(footer, at) * scale for at in self._entered if footer.cells[at]
            }
        return {}

    def _scale(self, heading: str) -> float:
        """From the failure rates' unit to that of the transitions."""
        _, unit, scale = read_heading(heading)
        if unit and not self._unit:
            self.table.notices.append(f"The transitions have no unit of time, so {unit}s are used there too.")
        return scale * (HOURS[self._unit] / HOURS[unit] if unit and self._unit else 1)

    def start(self) -> str | dict[str, float]:
        if self.table.has("start"):
            column = self.table.take("start")
            return {
                state: self._rate(row, column.at) * column.units.scale for state, row in self.rows.items()
            }
        return next(iter(self.rows))


def _column_names(header: Row, states: list[str]) -> list[str]:
    """Spelt as the rows spell them, unless only case tells two states apart."""
    names = [_name(cell) for cell in header.cells]
    by_fold = {state.casefold(): state for state in states}
    if len(by_fold) == len(states):
        names = [by_fold.get(name.casefold(), name) for name in names]
    _check_names(names[1:], [header.line] * len(names), "column")
    return names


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
