"""Text and tables as editors and spreadsheets really save them."""

from faultcast.tables.numbers import AmbiguousNumber, is_missing, is_number, parse_number
from faultcast.tables.sheet import MAX_CELLS, Row, Sheet, read_rows, split_rows
from faultcast.tables.text import MAX_BYTES, decode_text, read_text

__all__ = [
    "MAX_BYTES",
    "MAX_CELLS",
    "AmbiguousNumber",
    "Row",
    "Sheet",
    "decode_text",
    "is_missing",
    "is_number",
    "parse_number",
    "read_rows",
    "read_text",
    "split_rows",
]
