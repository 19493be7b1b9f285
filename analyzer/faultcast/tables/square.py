"""A square matrix with the same names above it and to its left."""

import re

from faultcast.tables.numbers import is_missing, is_number
from faultcast.tables.sheet import Row


def with_names(rows: list[Row], prefix: str, extra: str = "") -> list[Row]:
    """Supply the names that a bare matrix, or one with only a header, leaves out, and put them first.

    A bare matrix's names are `prefix` and a number. Headings that match `extra` have no row.
    """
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


def square_cells(rows: list[Row]) -> list[list[str]] | None:
    """If each row's name heads a column of numbers: those cells, with the columns in the rows' order."""
    header, *body = rows
    column_of = {cell.casefold(): at for at, cell in enumerate(header.cells) if at}
    columns = [column_of.get(row.cells[0].casefold(), 0) for row in body]
    if len(body) < 2 or 0 in columns or len(set(columns)) < len(columns):
        return None
    cells = [[row.cells[at] for at in columns] for row in body]
    distinct = {cell for row in cells for cell in row}
    return (
        cells if 2 * sum(is_number(cell) or is_missing(cell) for cell in distinct) > len(distinct) else None
    )
