"""Test results in a table, JSON or YAML, each turned into the same document."""

import itertools
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from faultcast.documents.model_error import ModelError, quoted
from faultcast.documents.reading import naming, parse_document
from faultcast.systems.growth.reading.dates import dated_counts, dated_failures, is_date
from faultcast.systems.growth.reading.headings import read_heading
from faultcast.systems.growth.reading.record import MAX_ROWS, build_record, check_rows
from faultcast.tables import Row, Sheet, is_number, read_text, split_rows

MAX_BYTES = 16 * 2**20

_CLEAN = ("clean", "none", "ok", "pass", "passed", "success")


def read_growth(path: str | os.PathLike[str]) -> dict[str, Any]:
    text = read_text(path, max_bytes=MAX_BYTES)
    with naming(path):
        return parse_growth(text, os.fspath(path))


def parse_growth(text: str, file_name: str = "") -> dict[str, Any]:
    """The format is told by the name's ending, or else by the text."""
    text = text.lstrip("\ufeff")
    is_document = text.lstrip()[:1] in ("{", "") or re.search(
        r"^(failure_times|intervals|counts|stages|error_types) *:", text, re.MULTILINE
    )
    if is_document or os.path.splitext(file_name)[1].lower() in (".json", ".yaml", ".yml"):
        return parse_document(text, file_name)
    if (lines := text.rstrip().count("\n") + 1) > MAX_ROWS + 100:  # Some may be titles and notes.
        check_rows(lines)
    table = _Table(split_rows(text, file_name or "The table"))
    with table.naming_lines():
        document = table.document()
        if "error_types" not in document:
            build_record(document)  # Faults are found here, while their lines are known.
    return document


class _Table:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        first = sheet.rows[0]
        self.place = f"line {first.line}"
        self.units: dict[str, str | None] = {}
        self.columns: dict[str, int] = {}
        if any(is_number(cell) or is_date(cell) for cell in first.cells):
            self.rows = sheet.rows
            if len(first.cells) > 2:
                raise ModelError("the columns have no headings. Add some, such as week,failures.", self.place)
            lead = "date" if is_date(first.cells[0]) else "time"
            self.columns = dict(zip((lead, "count"), range(len(first.cells)), strict=False))
            if len(first.cells) == 2 and lead == "time":
                raise ModelError(
                    "two columns of numbers could mean several things. Head them time,failures "
                    "(counts) or number,interval (times between failures).",
                    self.place,
                )
        else:
            self.rows = sheet.rows[1:]
            self._read_headings(first)
        if not self.rows:
            raise ModelError("the table has headings and no rows. Add the test results.", self.place)

    def _read_headings(self, header: Row) -> None:
        for column, cell in enumerate(header.cells):
            role, unit = read_heading(cell)
            if role in self.columns:
                other = quoted(header.cells[self.columns[role]])
                raise ModelError(f"{other} and {quoted(cell)} mean the same. Keep one.", self.place)
            if role:
                self.columns[role] = column
                self.units[role] = unit

    @contextmanager
    def naming_lines(self) -> Iterator[None]:
        try:
            yield
        except ModelError as error:
            if position := re.search(r"\[(\d+)\]", error.place):
                error.place = f"line {self.rows[int(position[1])].line}"
            raise

    def numbers(self, role: str) -> list[float]:
        return [self.sheet.number(row, self.columns[role]) for row in self.rows]

    def has(self, *roles: str) -> str | None:
        return next((role for role in roles if role in self.columns), None)

    def document(self) -> dict[str, Any]:
        counted = self.has("count", "total")
        # Beside the periods' lengths, a column such as `week` only numbers them.
        timed = self.has("interval", "time") if counted else self.has("time", "interval")
        named = self.units.get(timed or counted or "")
        unit = {"unit": named} if named else {}
        if counted and self.has("probability"):
            return self._runs()
        if counted and timed and self.has("stage", "corrected", "statements"):
            return self._stages(timed) | unit
        if self.has("date") and not timed:
            dates = [(row.line, row.cells[self.columns["date"]]) for row in self.rows]
            return dated_counts(dates, self._counts()) if counted else dated_failures(dates)
        if counted:
            return self._periods(timed) | unit
        if timed:
            return {"failure_times" if timed == "time" else "intervals": self.numbers(timed)} | unit
        raise ModelError(
            "no column is known by its heading. Use `time` or `interval` for each failure, `date`, or "
            "`failures` for counts by period.",
            self.place,
        )

    def _counts(self) -> list[float]:
        if self.has("count"):
            return self.numbers("count")
        counts = [total - before for before, total in itertools.pairwise([0.0, *self.numbers("total")])]
        for row, count in zip(self.rows, counts, strict=True):
            if count < 0:
                raise ModelError("a running total cannot fall. Check this row.", f"line {row.line}")
        return counts

    def _periods(self, timed: str | None) -> dict[str, Any]:
        counts = self._counts()
        if timed is None:
            return {"counts": counts}
        ends = self.numbers(timed) if timed == "time" else list(itertools.accumulate(self.numbers(timed)))
        is_regular = len({round(end - before, 9) for before, end in itertools.pairwise(ends)}) < 2
        is_numbering = self.has("count") and counts == list(range(1, len(counts) + 1)) and not is_regular
        if is_numbering or all(count == 1 for count in counts):
            return {"failure_times": ends}  # One row for each failure.
        if len(ends) > 1 and ends[0] == 0 and counts[0] == 0:
            self.rows, counts, ends = self.rows[1:], counts[1:], ends[1:]
        return {"counts": counts, "period_ends": ends}

    def _stages(self, timed: str) -> dict[str, Any]:
        lengths = self.numbers(timed)
        stages = [
            {"time": time, "errors": errors} for time, errors in zip(lengths, self._counts(), strict=True)
        ]
        if self.has("corrected"):
            for stage, corrected in zip(stages, self.numbers("corrected"), strict=True):
                stage["corrected"] = corrected
        if self.has("statements"):
            return {
                "stages": stages,
                "statements": self.sheet.number(self.rows[0], self.columns["statements"]),
            }
        return {"stages": stages}

    def _runs(self) -> dict[str, Any]:
        document: dict[str, Any] = {"error_types": []}
        for row, count in zip(self.rows, self._counts(), strict=True):
            if count < 0 or not count.is_integer():
                raise ModelError(
                    f"{count:g} is no count. Give a whole number, 0 or more.", f"line {row.line}"
                )
            if row.cells[self.columns.get("type", 0)].casefold() in _CLEAN:
                document["clean_runs"] = document.get("clean_runs", 0) + count
                continue
            probability = self.sheet.number(row, self.columns["probability"])
            if not 0 <= probability <= 1:
                raise ModelError(f"{probability:g} is no probability. Give 0 to 1.", f"line {row.line}")
            document["error_types"].append({"probability": probability, "count": count})
        return document
