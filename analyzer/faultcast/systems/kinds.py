"""Which kind of model a file holds, where nobody has said."""

from typing import Any, Literal, get_args

from faultcast.documents.files import Parser, form_of
from faultcast.documents.model_error import ModelError
from faultcast.documents.reading import parse_document
from faultcast.systems.blocks import parse_blocks
from faultcast.systems.blocks.reading import table as blocks
from faultcast.systems.growth import parse_growth
from faultcast.systems.growth.reading import headings as growth
from faultcast.systems.growth.reading.dates import is_date
from faultcast.systems.markov import parse_markov
from faultcast.systems.markov.reading import matrix as markov
from faultcast.systems.network import parse_network
from faultcast.systems.network.reading import table as network
from faultcast.systems.tree import parse_tree
from faultcast.tables import Sheet, is_number, split_rows
from faultcast.tables.columns import NamedRoles, Table
from faultcast.tables.headings import Roles, role_of
from faultcast.tables.numbers import readings_of
from faultcast.tables.square import square_cells

Kind = Literal["blocks", "network", "markov", "growth", "tree"]

_PARSERS: dict[Kind, Parser] = {
    "blocks": parse_blocks,
    "network": parse_network,
    "markov": parse_markov,
    "growth": parse_growth,
}
_KEYS: dict[Kind, set[str]] = {
    "blocks": {"blocks"},
    "network": {"edges", "links"},
    "markov": {"transitions"},
    "growth": {"failure_times", "intervals", "counts", "stages", "error_types"},
}
_RATES = {"failure_rate", "repair_rate", "repairs", "mttf", "mttr"}


def parse_model(kind: Kind, text: str, file_name: str = "", columns: NamedRoles | None = None) -> Any:
    """What that kind's solver takes. No file is read."""
    return parse_tree(text) if kind == "tree" else _PARSERS[kind](text, file_name, columns)


def possible_kinds(text: str, file_name: str = "") -> list[Kind]:
    """One kind if the file shows it, and else those to ask the user about, the likeliest first."""
    form = form_of(text, file_name)
    if form == "xml":
        return ["tree" if "opsa-mef" in text else "network"]
    if form == "table":
        return _table_kinds(split_rows(text, file_name or "The table", spaces=True))
    keys = parse_document(text, file_name).keys()
    if not (kinds := [kind for kind, marks in _KEYS.items() if marks & keys]):
        raise ModelError("expected a model with `blocks`, `edges`, `transitions` or a record of failures.")
    return kinds


def _table_kinds(sheet: Sheet) -> list[Kind]:
    """A table with a mistake in it should still reach the reader that can name the mistake."""

    def found(roles: Roles) -> set[str]:
        return {column.role for column in Table(sheet, roles).columns if column.role}

    of_blocks, of_network = found(blocks.ROLES), found(network.ROLES)
    if kinds := _matrix_kinds(sheet):
        return kinds
    if of_blocks & _RATES:
        return ["blocks"] if of_blocks & {"from", "to"} else ["markov", "blocks"]
    if {"source", "target"} <= of_network:
        if of_network & {"probability", "failure_probability"}:
            return ["network"]
        return ["blocks", "network"] if "name" in of_blocks else ["network"]
    first = sheet.rows[0].cells
    if len(first) == 1 or is_date(first[0]) or found(growth.ROLES) - {"probability", "type"}:
        return ["growth"]
    if of_network - {"source", "target"} or [is_number(cell) for cell in first] == [False, False, True]:
        return ["network"]
    return [kind for kind in get_args(Kind) if kind != "tree"]


def _matrix_kinds(sheet: Sheet) -> list[Kind]:
    """Chances of links and rates between states look alike, unless the matrix has what only rates have."""
    header, rows, footer = markov.named_rows(sheet)
    cells = square_cells(header[0], rows)
    if cells is None:
        return []
    values = [[min(readings_of(cell).values(), default=0) for cell in row] for row in cells]
    states = {row.cells[0] for row in rows}
    has_rates = footer or any(
        role_of(cell, markov.ROLES) for cell in header[0].cells[1:] if cell not in states
    )
    could_link = all(
        0 <= value <= 1 and (value == values[b][a] or 0 in (value, values[b][a]))
        for a, row in enumerate(values)
        for b, value in enumerate(row)
    )
    if len(rows) == len(sheet.rows) <= 3 and not has_rates:
        return ["network", "markov"]  # It could be a list of links between numbered nodes.
    return ["network", "markov"] if could_link and not has_rates else ["markov"]
