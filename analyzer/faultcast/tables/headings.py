"""The rows at the top of a table that name its columns, and the role that each name gives."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from faultcast.tables.numbers import is_missing
from faultcast.tables.sheet import Row
from faultcast.tables.units import is_no_unit, is_unit, read_heading

_MOST_HEADER_ROWS = 3
_SAMPLE_ROWS = 50


class ColumnRole(NamedTuple):
    """Something that a column of one kind of table can hold."""

    meaning: str
    headings: str
    """A pattern for the whole of a heading's key. A last `unit` in it stands for any unit of time."""
    is_time: bool = False
    """Whether its cells may be durations, such as 39:47:00."""
    form_of: str = ""
    """Another role, of which this is one way of writing. Only the user can choose it."""


def form(role: str, meaning: str) -> ColumnRole:
    return ColumnRole(meaning, "(?!)", form_of=role)


Roles = Mapping[str, ColumnRole]


def role_of(heading: str, roles: Roles) -> str | None:
    key, unit, _ = read_heading(heading)
    for tried in (f"{key}unit", key) if unit else (key,):
        for name, role in roles.items():
            if re.fullmatch(role.headings, tried):
                return name
    return None


def header_rows(rows: Sequence[Row], roles: Roles, is_value: Callable[[str], bool]) -> list[Row]:
    """None, one, or also a row of groups above it and a row of units or translations below it."""
    first, body = rows[0], rows[1:_SAMPLE_ROWS]
    if any(map(is_value, first.cells)):
        return []
    valued = [at for at in range(len(first.cells)) if any(is_value(row.cells[at]) for row in body)]
    # A first link from "a" to "b" is no header.
    is_known = any(len(cell) > 1 and role_of(cell, roles) for cell in first.cells)
    if not is_known and first.cells[0] and all(is_missing(first.cells[at]) for at in valued):
        return []
    header = [first]
    for row in body[: _MOST_HEADER_ROWS - 1]:
        if any(map(is_value, row.cells)) or not _continues_header(row, valued, roles):
            break
        header.append(row)
    return header


def _continues_header(row: Row, valued: list[int], roles: Roles) -> bool:
    """It must not be a first row of data with a gap or a slip in it."""
    above_values = [row.cells[at] for at in valued]
    words = [cell for cell in above_values if not is_missing(cell)]
    if sum(len(cell) > 1 and role_of(cell, roles) is not None for cell in row.cells) > 1:
        return True
    if words and (all(map(is_unit, words)) or any(role_of(cell, roles) for cell in words)):
        return True
    if any(map(is_no_unit, filter(None, above_values))) and all(map(is_no_unit, row.cells)):
        return True
    return len(words) == len(above_values) > 1


def column_heading(cells: Sequence[str], roles: Roles) -> tuple[str, str | None, bool]:
    """From a column's header cells: its heading, its role, and whether all of it gave the role."""
    parts = list(
        dict.fromkeys(cell for at, cell in enumerate(cells) if cell and not (at and is_no_unit(cell)))
    )
    heading = " ".join(parts)
    if role := role_of(heading, roles):
        return heading, role, True
    named = {role for part in parts if not is_unit(part) and (role := role_of(part, roles))}
    found = named or {role for part in cells if (role := role_of(part, roles))}
    return heading or "".join(cells), found.pop() if len(found) == 1 else None, False
