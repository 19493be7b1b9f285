"""A square matrix with the same names above it and to its left."""

import re

from faultcast.tables.numbers import is_missing, is_number
from faultcast.tables.sheet import Row
from faultcast.tables.units import is_no_unit, is_unit


def with_names(rows: list[Row], prefix: str, extra: str = "") -> tuple[list[Row], list[Row]]:
    """The names above the matrix, with any row of units, and its rows. Each starts with its name.

    A bare matrix's names are `prefix` and a number. Headings that match `extra` have no row.
    """
    if len(rows) > 2 and _is_words(rows[1]) and not _is_units(rows[1]):
        # A title over the columns, such as "To", only fills gaps among the names.
        titles, names, *body = rows
        rows = [
            Row(names.line, [name or title for name, title in zip(names.cells, titles.cells, strict=True)]),
            *body,
        ]
    if len(rows) <= 2 or not _is_units(rows[1]):
        header, *body = _names_first(rows, prefix, extra)
        return [header], body
    header, *body = _names_first([rows[0], *rows[2:]], prefix, extra)
    unit_of = dict(zip(rows[0].cells, rows[1].cells, strict=True))
    return [header, Row(rows[1].line, [unit_of.get(name, "") for name in header.cells])], body


def _is_words(row: Row) -> bool:
    return not any(map(is_number, row.cells)) and sum(not is_missing(cell) for cell in row.cells[1:]) > 1


def _is_units(row: Row) -> bool:
    filled = [cell for cell in row.cells[1:] if not is_no_unit(cell)]
    is_apart = bool(filled) or is_no_unit(row.cells[0])
    return is_apart and not any(map(is_number, row.cells)) and all(map(is_unit, filled))


def _names_first(rows: list[Row], prefix: str, extra: str) -> list[Row]:
    first, width = rows[0], len(rows[0].cells)
    if len(rows) == width and all(map(is_number, first.cells)):
        rows = [Row(first.line, [f"{prefix}{number}" for number in range(1, width + 1)]), *rows]
    header, *body = rows
    names = [cell for cell in header.cells if not re.fullmatch(extra, cell, re.IGNORECASE)]
    if header.cells[0] and len(body) == len(names) and all(is_number(row.cells[0] or "0") for row in body):
        labelled = [Row(row.line, [name, *row.cells]) for name, row in zip(names, body, strict=True)]
        return [Row(header.line, ["", *header.cells]), *labelled]
    named = (at for at in range(width) if not any(is_number(row.cells[at] or "0") for row in body))
    at = next(named, 0)
    return [Row(line, [cells[at], *cells[:at], *cells[at + 1 :]]) for line, cells in rows]


def square_cells(header: Row, body: list[Row]) -> list[list[str]] | None:
    """If each row's name heads a column of numbers: those cells, with the columns in the rows' order."""
    column_of = {cell.casefold(): at for at, cell in enumerate(header.cells) if at}
    columns = [column_of.get(row.cells[0].casefold(), 0) for row in body]
    if len(body) < 2 or 0 in columns or len(set(columns)) < len(columns):
        return None
    cells = [[row.cells[at] for at in columns] for row in body]
    distinct = {cell for row in cells for cell in row}
    return (
        cells if 2 * sum(is_number(cell) or is_missing(cell) for cell in distinct) > len(distinct) else None
    )
