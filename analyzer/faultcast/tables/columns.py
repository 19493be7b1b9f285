"""A model's table: what each column holds, by its heading or because the user says so.

No column is guessed or left out in silence. The reader of each kind takes the columns that it knows from a
`Table`, asks about any that could change the answer, and `Table.document` names the rest.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from faultcast.documents.model_error import ModelError, did_you_mean, quoted, some_of
from faultcast.tables.headings import Roles, column_heading, header_rows
from faultcast.tables.numbers import duration_seconds, is_amount, readings_of
from faultcast.tables.sheet import Row, Sheet
from faultcast.tables.units import HOURS, Heading, is_unit, read_heading

IGNORE = "ignore"

NamedRoles = Mapping[str, str]
"""The role of a column, or `ignore`, by its heading or its number from 1."""

_REMARKS = re.compile(
    r"id|no|nr|n|number|index|row|unnamed\d*|description|(comment|note|remark)s?|примітк[аи]"
)
_SAMPLE_ROWS = 50
_SHORT_UNITS = ("minute", "second")


class TableDocument(dict[str, Any]):
    """A model that was read from a table. Its solver passes the notices on."""

    def __init__(self, model: Mapping[str, Any], notices: list[str], details: dict[str, Any]) -> None:
        super().__init__(model)
        self.notices, self.details = notices, details


def notices_of(document: Mapping[str, Any]) -> list[str]:
    return list(document.notices) if isinstance(document, TableDocument) else []


@dataclass(eq=False)
class Column:
    at: int
    heading: str
    role: str | None
    named: str = ""
    """The role as the user gave it, if they did."""
    used: bool = False
    has_durations: bool = False

    @property
    def name(self) -> str:
        """As messages and `--column` have it."""
        return self.heading or str(self.at + 1)

    @property
    def units(self) -> Heading:
        heading = read_heading(self.heading)
        return heading._replace(unit="hour") if self.has_durations and not heading.unit else heading

    @property
    def holds_remarks(self) -> bool:
        return self.heading == "#" or _REMARKS.fullmatch(self.units.key) is not None


class Table:
    def __init__(
        self,
        sheet: Sheet,
        roles: Roles,
        named_roles: NamedRoles | None = None,
        *,
        is_value: Callable[[str], bool] = is_amount,
        header: list[Row] | None = None,
    ) -> None:
        self.sheet, self.roles = sheet, roles
        self.header = header_rows(sheet.rows, roles, is_value) if header is None else header
        repeats = [row.cells for row in self.header]  # As at the top of each printed page.
        self.rows = [row for row in sheet.rows[len(self.header) :] if row.cells not in repeats]
        self.place = f"line {sheet.rows[0].line}"
        self.notices = [
            f"Line {row.line} is read as more headings."
            for row in self.header[1:]
            if not all(map(is_unit, row.cells))
        ]
        self.columns: list[Column] = []
        in_part = []
        for at in range(len(sheet.rows[0].cells)):
            heading, role, is_whole = column_heading([row.cells[at] for row in self.header], roles)
            has_durations = any(
                duration_seconds(row.cells[at]) is not None for row in self.rows[:_SAMPLE_ROWS]
            )
            self.columns.append(Column(at, heading, role, has_durations=has_durations))
            in_part += [self.columns[-1]] if role and not is_whole else []
        self._obey(named_roles or {})
        for column in in_part:
            if column.role and not column.named:
                self.assume(column, column.role)

    def _obey(self, named_roles: NamedRoles) -> None:
        for name, given in named_roles.items():
            column = self._named(name.strip())
            if given != IGNORE and given not in self.roles:
                known = [*self.roles, IGNORE]
                advice = did_you_mean(given, known) or f" The roles are {', '.join(known)}."
                raise ModelError(f"{quoted(given)} is no role for a column.{advice}")
            role = IGNORE if given == IGNORE else self.roles[given].form_of or given
            for other in self.columns:
                if other.role == role and not other.named:
                    other.role = None
            column.role, column.named = role, given

    def _named(self, name: str) -> Column:
        if name.isdecimal() and len(name) < 9 and 1 <= int(name) <= len(self.columns):
            return self.columns[int(name) - 1]
        for column in self.columns:
            if column.heading.casefold() == name.casefold():
                return column
        names = some_of([column.name for column in self.columns], 12)
        raise ModelError(f"there is no column {quoted(name)}. The columns are {names}.", self.place)

    def find(self, role: str) -> Column | None:
        found = [column for column in self.columns if column.role == role]
        if len(found) > 1:
            problem = f"the columns {quoted(found[0].name)} and {quoted(found[1].name)} mean the same."
            raise self.question(problem, found[1], IGNORE)
        return found[0] if found else None

    def has(self, *roles: str) -> str | None:
        """The first of these roles that a column has."""
        return next((role for role in roles if self.find(role)), None)

    def take(self, role: str) -> Column:
        """The column with this role, which now counts as read."""
        if not (column := self.find(role)):
            spare = next((other for other in self.columns if not other.role), None)
            raise self.question(f"there is no column {quoted(role)}.", spare, role)
        if column.has_durations and self.roles[role].is_time and not column.used:
            parts = "minutes and seconds" if column.units.unit in _SHORT_UNITS else "hours and minutes"
            self.notices.append(
                f"The column {quoted(column.name)} holds durations, which are converted to "
                f"{column.units.unit}s. One like 1:30 is read as {parts}."
            )
        column.used = True
        return column

    def cells(self, role: str) -> list[str]:
        at = self.take(role).at
        return [row.cells[at] for row in self.rows]

    def numbers(self, role: str) -> list[float]:
        column = self.take(role)
        scale = column.units.scale
        return [self.number(row, column, scale) for row in self.rows]

    def number(self, row: Row, column: Column, scale: float = 1) -> float:
        if column.has_durations and column.role and self.roles[column.role].is_time:
            unit, cell = column.units.unit or "hour", row.cells[column.at]
            if (seconds := duration_seconds(cell, in_minutes=unit in _SHORT_UNITS)) is not None:
                return float(f"{seconds / 3600 / HOURS[unit] * scale:.15g}")
            if is_amount(cell) and not read_heading(column.heading).unit:
                problem = f"{quoted(cell)} stands among durations, and has no unit. Write it as 39:47:00."
                raise ModelError(problem, f"line {row.line}")
        value = self.sheet.number(row, column.at)
        # Rounding keeps 99.9% at 0.999.
        return value if scale == 1 or "%" in row.cells[column.at] else float(f"{value * scale:.15g}")

    def sample(self, column: Column) -> list[float]:
        """The numbers among its first cells."""
        readings = (readings_of(row.cells[column.at]) for row in self.rows[:_SAMPLE_ROWS])
        return [min(found.values()) for found in readings if found]

    def unknown(self) -> list[Column]:
        """The columns that hold something, and have no role."""
        return [column for column in self.columns if not column.role and self._is_filled(column)]

    def _is_filled(self, column: Column) -> bool:
        return any(row.cells[column.at] for row in self.rows)

    def numbers_rows(self, column: Column) -> bool:
        """Whether it only counts the rows."""
        sample = self.sample(column)
        return (
            len(sample) > 1
            and sample[0] in (0, 1)
            and sample == [sample[0] + at for at in range(len(sample))]
        )

    def assume(self, column: Column, role: str) -> None:
        column.role = role
        self.notices.append(f"The column {quoted(column.name)} is read as {self.roles[role].meaning}.")

    def question(self, problem: str, column: Column | None, *likely: str, place: str = "") -> ModelError:
        """An error that shows how to say what a column is: in words, and as data for a dialog."""
        name = column.name if column else "HEADING"
        choices = likely or (*(key for key, role in self.roles.items() if not role.form_of), IGNORE)
        if len(choices) == 1:
            how = f"--column {quoted(f'{name}={choices[0]}')}"
        else:
            how = (
                f"--column {quoted(f'{name}=ROLE')}, where ROLE is {', '.join(choices[:-1])} or {choices[-1]}"
            )
        answers = [{"number": column.at + 1, "role": role} for role in likely] if column else []
        problem = f"{problem} Change the heading, or give {how}."
        return ModelError(problem, place or self.place, answers=answers, **self.details())

    def details(self) -> dict[str, Any]:
        """What a dialog needs to ask what each column holds."""
        columns = [
            {
                "number": each.at + 1,
                "heading": each.heading,
                "role": each.named or each.role,
                "sample": [row.cells[each.at][:60] for row in self.rows[:3]],
            }
            for each in self.columns[:200]
        ]
        roles = {name: role.meaning for name, role in self.roles.items()} | {IGNORE: "nothing to read"}
        return {"columns": columns, "roles": roles}

    def document(self, model: Mapping[str, Any]) -> TableDocument:
        left_out = [
            column.name
            for column in self.columns
            if not column.used and column.role != IGNORE and self._is_filled(column)
        ]
        if not left_out:
            return TableDocument(model, self.notices, self.details())
        noun, verb = ("column", "is") if len(left_out) == 1 else ("columns", "are")
        notice = f"The {noun} {some_of(left_out, 20)} {verb} left out."
        return TableDocument(model, [*self.notices, notice], self.details())
