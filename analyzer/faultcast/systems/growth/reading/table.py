"""Test results kept in a spreadsheet: a row for each failure, period, stage or type of error."""

import itertools
import re
from typing import Any

from faultcast.documents.model_error import ModelError, quoted
from faultcast.systems.growth.reading.dates import (
    counted_from_one,
    dated_counts,
    dated_failures,
    is_date,
    label_order,
    moments_of,
    runs_backwards,
)
from faultcast.systems.growth.reading.headings import ROLES
from faultcast.systems.growth.reading.record import build_record
from faultcast.tables import Sheet, is_missing
from faultcast.tables.columns import IGNORE, Column, NamedRoles, Table, TableDocument
from faultcast.tables.numbers import duration_seconds, is_amount

_CLEAN = ("clean", "none", "ok", "pass", "passed", "success")
_LEAST_BACKWARD_FAILURES = 5
"""Fewer times that fall could as well be times between failures."""


def table_document(sheet: Sheet, named_roles: NamedRoles | None) -> TableDocument:
    table = Table(sheet, ROLES, named_roles, is_value=lambda cell: is_amount(cell) or is_date(cell))
    if not table.rows:
        raise ModelError("the table has headings and no rows. Add the test results.", table.place)
    _name_bare_columns(table)
    _follow_cells(table)
    _ask_about_numbers(table)
    try:
        model = _model(table)
        if "error_types" not in model:
            build_record(model)  # Faults are found here, while their lines are known.
    except ModelError as error:
        if position := re.search(r"\[(\d+)\]", error.place):
            error.place = f"line {table.rows[int(position[1])].line}"
        if error.details.get("out_of_order") and (column := table.find("time")):
            problem = error.problem.partition(". ")[0] + "."
            raise table.question(problem, column, "interval", "unsorted_time", place=error.place) from None
        raise
    return table.document(model)


def _name_bare_columns(table: Table) -> None:
    if not table.header and not any(column.named for column in table.columns):
        first, *others = table.columns
        is_dated = is_date(table.rows[0].cells[0])
        if len(others) > is_dated:
            problem = "two columns of numbers could mean several things" if len(others) == 1 else ""
            raise table.question(f"{problem or 'the columns have no headings'}.", first)
        for column, role in zip(table.columns, ("date" if is_dated else "time", "count"), strict=False):
            table.assume(column, role)


def _follow_cells(table: Table) -> None:
    """A heading such as "Week" may stand over numbers, dates or labels."""
    for column in table.columns:
        cell = next((row.cells[column.at] for row in table.rows if not is_missing(row.cells[column.at])), "0")
        if column.role in ("time", "period", "date", None) and not column.named and is_date(cell):
            if column.role and not table.has("date"):
                column.role = "date"
            elif not table.has("date", "time", "interval"):
                table.assume(column, "date")
        elif column.role == "time" and table.has("count", "total") and not _has_amounts(table, column):
            column.role = None if table.has("period") else "period"
    clock = table.has("date") and table.find("time")
    if clock and not clock.named and _holds_times_of_day(table, clock):
        clock.role = None


def _has_amounts(table: Table, column: Column) -> bool:
    return column.has_durations or bool(table.sample(column))


def _holds_times_of_day(table: Table, column: Column) -> bool:
    """Beside a date, 09:15 is not the time since testing began."""
    seconds = (duration_seconds(row.cells[column.at]) or 0 for row in table.rows)
    return column.has_durations and max(seconds) < 24 * 3600


def _ask_about_numbers(table: Table) -> None:
    """An unknown column of numbers could be the counts, or the times, where the table lacks those."""
    lacking = [] if table.has("count", "total") else ["count", "total"]
    lacking += [] if table.has("time", "interval", "date", "period", "probability") else ["time", "interval"]
    for column in table.unknown():
        is_index = column.at == 0 and table.numbers_rows(column) and len(lacking) < 4
        is_doubtful = table.sample(column) or (column.has_durations and "time" in lacking)
        if lacking and is_doubtful and not column.holds_remarks and not is_index:
            problem = f"the column {quoted(column.name)} holds numbers, and its heading is not known."
            raise table.question(problem, column, *lacking, IGNORE)


def _model(table: Table) -> dict[str, Any]:
    counted = table.has("count", "total")
    # Beside the periods' lengths, a column such as `week` only numbers them.
    timed = table.has("interval", "time") if counted else table.has("time", "interval")
    if counted and table.has("probability"):
        return _runs(table)
    if table.has("date") and not timed:
        if not counted:
            table.notices.append("Each row counts as one failure.")
            return dated_failures(moments_of(table))
        _oldest_first(table, counted)
        _sort_rows(table, "date")
        return dated_counts(moments_of(table), _counts(table))
    if not counted and not timed:
        raise table.question("no column is known by its heading.", next(iter(table.unknown()), None))
    if any(column.named == "unsorted_time" for column in table.columns):
        _sort_rows(table, "time")
    else:
        _oldest_first(table, counted)
    leading = table.find(timed or "period") or table.take(counted or "")
    unit = {"unit": leading.units.unit} if leading.units.unit else {}
    if counted and timed and table.has("stage", "corrected", "statements") and not _are_periods(table, timed):
        return _stages(table, timed) | unit
    if counted:
        return _periods(table, timed) | unit
    if timed == "time" and counted_from_one(table.numbers(timed), None):
        table.notices.append("No column has counts, so each row counts as one failure.")
    return {"failure_times" if timed == "time" else "intervals": table.numbers(timed or "")} | unit


def _are_periods(table: Table, timed: str) -> bool:
    """Weeks 1, 2, 3 beside the bugs found and fixed are not the lengths of three stages."""
    return not table.has("stage", "statements") and counted_from_one(table.numbers(timed), None) is not None


def _oldest_first(table: Table, counted: str | None) -> None:
    role = table.has("date", "stage", "period", "time")
    if role is None or (role == "time" and table.has("statements", "corrected") and not _falls_by_one(table)):
        return
    if role == "time" and not counted and len(table.rows) < _LEAST_BACKWARD_FAILURES:
        return
    if runs_backwards(keys := _sort_keys(table, role)):
        table.rows.reverse()
        table.notices.append("The rows run newest first, so they are read from the last one up.")
    elif role == "period" and not all(a < b for a, b in itertools.pairwise(keys)):
        table.notices.append("The rows are taken to run oldest first.")


def _sort_rows(table: Table, role: str) -> None:
    rows = [row for _, row in sorted(zip(_sort_keys(table, role), table.rows, strict=True))]
    if rows != table.rows:
        table.rows = rows
        table.notices.append(f"The rows are out of order, so they are sorted by {role}.")


def _falls_by_one(table: Table) -> bool:
    return counted_from_one(table.numbers("time")[::-1], None) is not None


def _sort_keys(table: Table, role: str) -> list[tuple[float, ...]]:
    if role == "time":
        return [(time,) for time in table.numbers(role)]
    if role == "date":
        return [(moment.timestamp(),) for moment in moments_of(table)]
    return list(map(label_order, table.cells(role)))


def _counts(table: Table) -> list[float]:
    if table.has("count"):
        return table.numbers("count")
    counts = [total - before for before, total in itertools.pairwise([0.0, *table.numbers("total")])]
    for row, count in zip(table.rows, counts, strict=True):
        if count < 0:
            problem = "a running total cannot fall. Check this row, unless these are counts for each period."
            raise table.question(problem, table.take("total"), "count", place=f"line {row.line}")
    return counts


def _periods(table: Table, timed: str | None) -> dict[str, Any]:
    counts = _counts(table)
    if timed is None:
        return {"counts": counts}
    ends = table.numbers(timed) if timed == "time" else list(itertools.accumulate(table.numbers(timed)))
    is_regular = len({round(end - before, 9) for before, end in itertools.pairwise(ends)}) < 2
    is_numbering = table.has("count") and counts == list(range(1, len(counts) + 1)) and not is_regular
    if is_numbering or all(count == 1 for count in counts):
        table.notices.append("Each row counts as one failure.")
        return {"failure_times": ends}
    if len(ends) > 1 and ends[0] == 0 and counts[0] == 0:
        table.rows, counts, ends = table.rows[1:], counts[1:], ends[1:]
    if timed == "time":
        ends = _from_the_start(table, table.take(timed), ends)
    return {"counts": counts, "period_ends": ends}


def _from_the_start(table: Table, column: Column, ends: list[float]) -> list[float]:
    renumbered = None if column.named else counted_from_one(ends, column.units.unit)
    if renumbered and renumbered != ends:
        table.notices.append(
            f"The column {quoted(column.name)} is read as a calendar, which starts at {ends[0]:g}. "
            f"If it is the time since testing began, give --column {quoted(column.name + '=time')}."
        )
        return renumbered
    if (
        not column.named
        and len(ends) > 2
        and ends[0] > 3 * max(b - a for a, b in itertools.pairwise(ends)) > 0
    ):
        table.notices.append(f"The first period runs from 0 to {ends[0]:g}, far longer than the others.")
    return ends


def _stages(table: Table, timed: str) -> dict[str, Any]:
    lengths = table.numbers(timed)
    stages = [{"time": time, "errors": errors} for time, errors in zip(lengths, _counts(table), strict=True)]
    if table.has("corrected"):
        for stage, corrected in zip(stages, table.numbers("corrected"), strict=True):
            stage["corrected"] = corrected
    if table.has("statements"):
        return {"stages": stages, "statements": table.number(table.rows[0], table.take("statements"))}
    return {"stages": stages}


def _runs(table: Table) -> dict[str, Any]:
    document: dict[str, Any] = {"error_types": []}
    kind = table.find("type") or next((each for each in table.unknown() if not table.sample(each)), None)
    if kind and not kind.role:
        table.assume(kind, "type")
    kinds = table.cells("type") if kind else [""] * len(table.rows)
    chances = table.take("probability")
    for row, name, count in zip(table.rows, kinds, _counts(table), strict=True):
        if count < 0 or not count.is_integer():
            raise ModelError(f"{count:g} is no count. Give a whole number, 0 or more.", f"line {row.line}")
        if name.casefold() in _CLEAN:
            document["clean_runs"] = document.get("clean_runs", 0) + count
            continue
        probability = table.number(row, chances, chances.units.scale)
        if not 0 <= probability <= 1:
            raise ModelError(f"{probability:g} is no probability. Give 0 to 1.", f"line {row.line}")
        document["error_types"].append({"probability": probability, "count": count})
    return document
