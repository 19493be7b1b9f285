"""A block diagram kept in a spreadsheet: one row for each block."""

import re
from typing import Any

from faultcast.documents.model_error import did_you_mean, quoted
from faultcast.documents.reading import ModelError
from faultcast.tables import Row, Sheet, is_number

_NUMBERS = ("failure_rate", "repair_rate", "repairs", "mttf", "mttr", "standby_rate")
_COLUMNS = ("name", "from", "to", *_NUMBERS, "both_ways", "standby_for")
_NOTES = ("description", "comment", "comments", "note", "notes", "remarks")
_TRUTH = {
    **dict.fromkeys(("true", "yes", "y", "1", "x"), True),
    **dict.fromkeys(("false", "no", "n", "0"), False),
}


def table_document(sheet: Sheet) -> dict[str, Any]:
    """The source is the node that no block leads to, and the sink the one that none leaves."""
    if len(sheet.rows) < 2:
        raise ModelError("expected a header such as `name,from,to,failure_rate`, then a row for each block.")
    header, *rows = sheet.rows
    keys = [re.sub(r"[\s-]+", "_", cell.lower()) for cell in header.cells]
    keys = ["name" if key == "block" else key for key in keys]
    for key in ("name", "from", "to"):
        if key not in keys:
            raise ModelError(f"there is no column {quoted(key)}. Add it.", f"line {header.line}")
    for key in keys:
        if key in _COLUMNS and keys.count(key) > 1:
            raise ModelError(f"the column {quoted(key)} is given twice. Remove one.", f"line {header.line}")
        if key and key not in _COLUMNS and key not in _NOTES:
            advice = did_you_mean(key, _COLUMNS) or f" The columns are {', '.join(_COLUMNS)}."
            raise ModelError(f"unknown column {quoted(key)}.{advice}", f"line {header.line}")
    blocks = [_block(sheet, row, keys) for row in rows]
    starts, ends = ({block[key] for block in blocks} for key in ("from", "to"))
    terminals = {"source": starts - ends, "sink": ends - starts}
    for role, nodes in terminals.items():
        if len(nodes) != 1:
            found = ", ".join(map(quoted, sorted(nodes)[:5])) or "none"
            way = "leads to" if role == "source" else "leaves"
            raise ModelError(
                f"the {role} is the one node that no block {way}; found {found}. Check the names."
            )
    return {role: nodes.pop() for role, nodes in terminals.items()} | {"blocks": blocks}


def table_place(sheet: Sheet, text: str) -> str:
    """Turn each `blocks[3].repairs` into the line and column it came from."""
    rows = sheet.rows[1:]

    def located(found: re.Match[str]) -> str:
        number = int(found[1])
        return f"line {rows[number].line}, column {found[2]}" if number < len(rows) else found[0]

    return re.sub(r"blocks\[([0-9]{1,9})\]\.(\w+)", located, text)


def _block(sheet: Sheet, row: Row, keys: list[str]) -> dict[str, Any]:
    block: dict[str, Any] = {}
    for column, (key, cell) in enumerate(zip(keys, row.cells, strict=True)):
        if not cell and key in ("name", "from", "to"):
            raise ModelError("this cell is empty. Fill it in.", f"line {row.line}, column {key}")
        if cell and not key:
            raise ModelError(f"{quoted(cell)} stands in a column with no heading.", f"line {row.line}")
        if not cell or key in _NOTES:
            continue
        if key in _NUMBERS and is_number(cell):
            block[key] = sheet.number(row, column)
        else:
            block[key] = _TRUTH.get(cell.lower(), cell) if key == "both_ways" else cell
    return block
