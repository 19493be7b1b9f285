"""A block diagram kept in a spreadsheet: one row for each block."""

import re
from typing import Any

from faultcast.documents.model_error import ModelError, did_you_mean, quoted, some_of
from faultcast.systems.blocks.reading.model import read_model
from faultcast.tables import Row, Sheet
from faultcast.tables.columns import Column, NamedRoles, Table, TableDocument
from faultcast.tables.headings import ColumnRole
from faultcast.tables.numbers import is_amount
from faultcast.tables.units import HOURS

ROLES = {
    "name": ColumnRole(
        "the block's name", "(block|component|unit|part|element)?name|block|component|назва|блок"
    ),
    "from": ColumnRole("the node before the block", "(from|source|start|input)(node)?|від"),
    "to": ColumnRole("the node after the block", "(to|target|end|output)(node)?|до"),
    "failure_rate": ColumnRole("the failure rate", "(failurerates?|lambda)λ?|λ|інтенсивністьвідмов"),
    "repair_rate": ColumnRole("the repair rate", "(repairrates?|mu)μ?|μ|інтенсивністьвідновлення"),
    "repairs": ColumnRole("the number of repairs allowed", "(max|number|no)?repairs(allowed)?"),
    "mttf": ColumnRole("the mean time to failure", "mttf|meantimetofailure", is_time=True),
    "mttr": ColumnRole("the mean time to repair", "mttr|meantimetorepair|(mean)?repairtime", is_time=True),
    "standby_rate": ColumnRole("a spare's failure rate while it is idle", "standby(failure)?rate"),
    "both_ways": ColumnRole("whether the block works both ways", "bothways|bidirectional|twoway"),
    "standby_for": ColumnRole("the block that this one is a spare for", "(standby|spare)for"),
}
_NEEDED = ("name", "from", "to")
_POWER_OF_TIME = {
    "failure_rate": -1,
    "repair_rate": -1,
    "standby_rate": -1,
    "mttf": 1,
    "mttr": 1,
    "repairs": 0,
}
_TRUTH = {
    **dict.fromkeys(("true", "yes", "y", "1", "x"), True),
    **dict.fromkeys(("false", "no", "n", "0"), False),
}


def table_document(sheet: Sheet, named_roles: NamedRoles | None) -> TableDocument:
    table = Table(sheet, ROLES, named_roles)
    if not table.rows:
        raise ModelError("expected a header such as `name,from,to,failure_rate`, then a row for each block.")
    columns = {role: table.take(role) for role in ROLES if role in _NEEDED or table.has(role)}
    # A rate that is left out would be replaced by a default, so nothing else is passed over.
    for column in table.unknown():
        if not column.holds_remarks and not (not column.heading and table.numbers_rows(column)):
            problem = f"unknown column {quoted(column.name)}.{did_you_mean(column.heading, ROLES)}"
            raise table.question(problem, column)
    unit, scales = _scales(table, columns)
    blocks = [_block(table, row, columns, scales) for row in table.rows]
    model = _terminals(blocks) | {"blocks": blocks} | ({"time_unit": f"{unit}s"} if unit else {})
    try:
        read_model(model, None)  # Only here can a fault still be traced to its row.
    except ModelError as error:
        raise ModelError(_located(table, error.problem), _located(table, error.place)) from None
    return table.document(model)


def _scales(table: Table, columns: dict[str, Column]) -> tuple[str | None, dict[str, float]]:
    """The model's unit of time, and the factor that brings each column of numbers to it."""
    timed = {role: column.units for role, column in columns.items() if _POWER_OF_TIME.get(role)}
    named = {heading.unit for heading in timed.values() if heading.unit}
    unit = "hour" if len(named) > 1 else next(iter(named), None)
    bare = [columns[role].name for role, heading in timed.items() if not heading.unit]
    if len(named) > 1 and bare:
        problem = f"the columns have different units of time, and {some_of(bare)} has none. Add it."
        raise ModelError(problem, table.place)
    if len(named) > 1:
        table.notices.append("The columns have different units of time. All times are given in hours.")
    elif unit and bare:
        table.notices.append(f"{some_of(bare)} has no unit of time, so {unit}s are used there too.")
    scales = {
        role: heading.scale * (HOURS[heading.unit] / HOURS[unit] if unit and heading.unit else 1) ** power
        for role, heading in timed.items()
        for power in [_POWER_OF_TIME[role]]
    }
    return unit, scales | {"repairs": 1}


def _block(table: Table, row: Row, columns: dict[str, Column], scales: dict[str, float]) -> dict[str, Any]:
    block: dict[str, Any] = {}
    for role, column in columns.items():
        cell = row.cells[column.at]
        if not cell and role in _NEEDED:
            raise ModelError("this cell is empty. Fill it in.", f"line {row.line}, column {role}")
        if role in scales and is_amount(cell):
            block[role] = table.number(row, column, scales[role])
        elif cell:
            block[role] = _TRUTH.get(cell.lower(), cell) if role == "both_ways" else cell
    return block


def _terminals(blocks: list[dict[str, Any]]) -> dict[str, Any]:
    """The source is the node that no block leads to, and the sink the one that none leaves."""
    starts, ends = ({block[key] for block in blocks} for key in ("from", "to"))
    terminals = {"source": starts - ends, "sink": ends - starts}
    for role, nodes in terminals.items():
        if len(nodes) != 1:
            way = "leads to" if role == "source" else "leaves"
            raise ModelError(
                f"the {role} is the one node that no block {way}; found {some_of(sorted(nodes)) or 'none'}. "
                "Check the names."
            )
    return {role: nodes.pop() for role, nodes in terminals.items()}


def _located(table: Table, text: str) -> str:
    """Turn each `blocks[3].repairs` into the line and column it came from."""

    def located(found: re.Match[str]) -> str:
        number = int(found[1])
        return f"line {table.rows[number].line}, column {found[2]}" if number < len(table.rows) else found[0]

    return re.sub(r"blocks\[([0-9]{1,9})\]\.(\w+)", located, text)
