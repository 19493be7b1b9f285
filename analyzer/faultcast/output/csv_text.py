"""Rows as CSV that a spreadsheet shows as text and numbers, never as formulas."""

import csv
import io
from collections.abc import Iterable, Sequence

from faultcast.output.terminal import harmless

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """None becomes an empty cell. Control characters are escaped, and a formula gets an apostrophe."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    return stream.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "true" if value else "false"
    if not isinstance(value, str):
        return value
    if value.startswith(("\t", "\r", "\n")) or value.lstrip().startswith(_FORMULA_STARTS):
        value = "'" + value
    # Before Python 3.13 the writer leaves a lone CR unquoted, and it would start a new row.
    value = value.replace("\r\n", "\n").replace("\r", "\n")
    if value.isprintable():
        return value
    return harmless(value.encode("utf-8", "surrogatepass")).decode("utf-8", "surrogatepass")
