"""Finding the table in delimited text."""

import csv
import io
import math
import os
import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from faultcast.errors import FaultcastError, LimitError
from faultcast.tables.numbers import is_amount, is_missing, parse_number, readings_of
from faultcast.tables.text import MAX_BYTES, read_text
from faultcast.tables.units import is_unit

MAX_CELLS = 10_000_000

_DELIMITERS = "\t;,|"
_SAMPLE_LINES = 200
_COMMENT = re.compile(r"#(?!\d|N/A|[A-Z/0]+[!?])")
_FAULTY = re.compile(r"#[A-Z/0]+[!?]|[-+]?inf(inity)?|.*\d\W*", re.IGNORECASE)
_TOTAL = re.compile(r"((grand )?totals?|sum|summe|gesamt|итого|всего|разом):?", re.IGNORECASE)


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    path: str
    rows: list[Row]
    """From the header, if there is one. Cells are trimmed, and all rows are equally long."""
    delimiter: str

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark, as the numbers show it or else as the delimiter implies; None if unclear."""
        marks: set[str] = set()
        doubtful = set()
        for cell in {cell for row in self.rows for cell in row.cells if "," in cell or "." in cell}:
            readings = readings_of(cell)
            if len(readings) == 1:
                marks.update(readings)
            elif readings:
                doubtful.add("," if "," in cell else ".")
        if marks:
            return marks.pop() if len(marks) == 1 else None
        if self.delimiter == ";":
            return None if "." in doubtful else ","
        return "." if self.delimiter == "," or "," not in doubtful else None

    def number(self, row: Row, column: int) -> float:
        try:
            return parse_number(row.cells[column], self.decimal)
        except ValueError as error:
            raise FaultcastError(f"{self.path}, line {row.line}: {error}") from None


def read_rows(path: str | os.PathLike[str], *, max_bytes: int = MAX_BYTES, spaces: bool = False) -> Sheet:
    """A delimited table without its titles, notes, totals, `#` comments, and blank rows and columns.

    With `spaces`, a file that has no other delimiter is split at white space.
    """
    return split_rows(read_text(path, max_bytes=max_bytes), str(path), spaces=spaces)


def split_rows(text: str, name: str, *, spaces: bool = False) -> Sheet:
    """As `read_rows`, for text already in hand."""
    if declared := re.match(r'\s*"?sep=([^"\n])"?[;,\t ]*\n', text, re.IGNORECASE):
        delimiter = declared[1]
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        delimiter = _sniff(text) or (" " if spaces else "\0")
    if delimiter == " ":
        text = text.replace("\t", " ")
    _check_cells(text.count(delimiter) + text.count("\n"), name)
    rows = _table_proper(_records(text, delimiter, name))
    if not rows:
        raise FaultcastError(f"{name} holds no table: it is empty.")
    width = max(len(row.cells) for row in rows)
    _check_cells(width * len(rows), name)
    for row in rows:
        row.cells.extend([""] * (width - len(row.cells)))
    used = [column for column in range(width) if any(row.cells[column] for row in rows)]
    if len(used) < width:
        rows = [Row(row.line, [row.cells[column] for column in used]) for row in rows]
    sheet = Sheet(name, rows, delimiter)
    if _ends_in_totals(sheet):
        rows.pop()
    return sheet


def _ends_in_totals(sheet: Sheet) -> bool:
    """The word alone proves nothing, as a state or a module may be called "Total": a sum must be right."""
    *above, last = sheet.rows
    if not _TOTAL.fullmatch(next(filter(None, last.cells))):
        return False
    for column, cell in enumerate(last.cells):
        terms = [readings_of(row.cells[column]) for row in above]
        for mark, total in readings_of(cell).items():
            found = [term[mark] for term in terms if mark in term]
            if len(found) > 1 and total and math.isclose(sum(found), total, rel_tol=1e-6):
                return True
    return False


def _check_cells(count: int, name: str) -> None:
    if count > MAX_CELLS:
        raise LimitError(f"{name} has more than {MAX_CELLS:,} cells, the limit for a table.")


def _sniff(text: str) -> str | None:
    unquoted = re.sub(r'"[^"]*"', "q", text[:1_000_000])
    lines = [line for line in unquoted.split("\n") if line.strip() and not _COMMENT.match(line)]
    lines = lines[:_SAMPLE_LINES]
    numbers = [re.fullmatch(r"\s*[-+]?[\d.]+(,\d+)?\s*", line) for line in lines]
    if all(numbers[1:]) and not all("," in line for line in lines):
        return None  # One column, perhaps with decimal commas.
    # Beside another delimiter, a comma between digits is part of a number.
    lines = [re.sub(r"(?<=\d),(?=\d)", "", line) if re.search(r"\S\t+\S|;", line) else line for line in lines]

    def score(delimiter: str) -> float:
        counts = Counter(line.count(delimiter) for line in lines if delimiter in line.strip())
        return counts.total() + max(counts.values(), default=0) / 2

    best = max(_DELIMITERS, key=score)
    return best if score(best) > len(lines) / 2 else None


def _records(text: str, delimiter: str, name: str) -> list[Row]:
    # The sentinel ends up inside a cell only if a quotation mark is never closed.
    reader = csv.reader(io.StringIO(text + "\n\x01"), delimiter=delimiter, skipinitialspace=True)
    rows = []
    line = 1
    try:
        for cells in reader:
            trimmed = [cell.strip().strip("\u200b") for cell in cells]
            if any(trimmed):
                rows.append(Row(line, trimmed))
            line = reader.line_num + 1
    except csv.Error:
        rows.append(Row(line, []))
    last = rows.pop()
    if last.cells != ["\x01"]:
        raise FaultcastError(f"{name}, line {last.line}: a cell never ends. Check its quotation marks.")
    return rows


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _has_number(row: Row) -> bool:
    return any(map(is_amount, row.cells))


def _lone_heading(rows: list[Row]) -> int:
    """Where a table of one column starts: above its first number, its unit and any faulty cells."""
    at = next((at for at, row in enumerate(rows[:_SAMPLE_LINES]) if _has_number(row)), 0) - 1
    while at > 0 and all(
        is_missing(cell) or is_unit(cell) or _FAULTY.fullmatch(cell) for cell in rows[at].cells
    ):
        if rows[at].line > rows[at - 1].line + 1:
            break
        at -= 1
    return max(0, at)


def _heads_a_column(row: Row, below: Row) -> bool:
    """Unlike a title, "Failure" right above "probability" stands away from the table's left edge."""
    edge = next(column for column, cell in enumerate(below.cells) if cell)
    return below.line == row.line + 1 and not any(row.cells[: edge + 1])


def _table_proper(records: list[Row]) -> list[Row]:
    """Drop what stands above, between and below the table's rows."""
    rows = [row for row in records if not _COMMENT.match(row.cells[0])]
    if not rows:
        return []
    widths = Counter(map(_filled, rows[:_SAMPLE_LINES]))
    width = max(widths, key=lambda width: (widths[width], width))
    above = records.index(rows[0]) - 1
    if above >= 0 and _filled(records[above]) == width > 1 and _has_number(rows[0]):
        # A header may begin with "#", as a column's name or as NumPy writes it.
        line, (first, *rest) = records[above]
        rows.insert(0, Row(line, [first.lstrip("# ") or "#", *rest]))

    def is_remark(row: Row) -> bool:
        return _filled(row) <= max(1, (width - 1) // 2) and not is_amount(next(filter(None, row.cells)))

    start, end = 0, len(rows)
    if width == 1:
        return rows[_lone_heading(rows) :]
    while start < end - 1 and is_remark(rows[start]) and not _heads_a_column(*rows[start : start + 2]):
        start += 1
    # A short last row may be a faulty one; it is a note only if a blank line sets it apart.
    while end > start + 1 and is_remark(rows[end - 1]) and not _has_number(rows[end - 1]):
        end -= 1
    while end < len(rows) and rows[end].line == rows[end - 1].line + 1:
        end += 1
    return rows[start:end]
