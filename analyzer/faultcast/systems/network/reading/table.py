"""A network kept in a spreadsheet: a row for each link, or an adjacency matrix."""

from typing import Any

from faultcast.documents.model_error import ModelError, did_you_mean, quoted
from faultcast.systems.network.maths.model import Chance
from faultcast.systems.network.reading.model import check_size, lookalikes, read_link
from faultcast.tables import Row, Sheet, is_missing, is_number
from faultcast.tables.columns import IGNORE, Column, NamedRoles, Table, TableDocument
from faultcast.tables.headings import ColumnRole
from faultcast.tables.square import square_cells, with_names
from faultcast.tables.units import read_heading

_NODE = "(node|site|end|endpoint|router|switch|station|city|host|vertex|вузол|узел)"
_CHANCE = "(probability|prob|pr|p|chance|likelihood|[ійи]мовірність|вероятность)"
_WORKS = (
    "(works?|working|up|ok|success|survival|operation|nofailure|(безвідмовної)?роботи|(безотказной)?работы)"
)
_FAILS = "(fail|fails|failure|failing|outage|down|loss|break|cut|fault|відмови|отказа)"
_LINK = "(link|edge)?"
ROLES = {
    "source": ColumnRole(
        "one end of the link",
        f"(source|src|from|start|origin){_NODE}?|{_NODE}(1|a|from)|a|u|від|звідки|джерело|откуда",
    ),
    "target": ColumnRole(
        "the other end of the link",
        f"(target|dst|dest|destination|to|end){_NODE}?|{_NODE}(2|b|to)|b|v|до|куди|куда",
    ),
    "probability": ColumnRole(
        "the chance that the link works",
        f"{_LINK}({_CHANCE}{_WORKS}?|{_WORKS}{_CHANCE}|reliability|availability|uptime)"
        "|надійність|доступність|готовність|надежность",
    ),
    "failure_probability": ColumnRole(
        "the chance that the link fails",
        f"{_LINK}({_CHANCE}{_LINK}{_FAILS}|{_FAILS}{_CHANCE}|q|unavailability|unreliability)",
    ),
}
_ENDS, _CHANCES = ("source", "target"), ("probability", "failure_probability")

Edges = list[tuple[int, dict[str, Any]]]
"""Each with its line."""


def table_document(sheet: Sheet, named_roles: NamedRoles | None) -> TableDocument:
    if len(sheet.rows[0].cells) < 2:
        raise ModelError(
            "expected an edge list, with the columns source, target and probability.",
            f"line {sheet.rows[0].line}",
        )
    header, rows = with_names(sheet.rows, "N")
    is_bare_list = len(rows) == len(sheet.rows) <= 3  # Such as three rows like 1,2,0.9.
    if not is_bare_list and square_cells(header[0], rows):
        return _matrix_document(
            Table(Sheet(sheet.path, [*header, *rows], sheet.delimiter), {}, named_roles, header=header)
        )
    table = Table(sheet, ROLES, named_roles)
    if not named_roles and not table.has(*_ENDS) and len(header[0].cells) == len(rows) + 1 > 3:
        _check_matrix_names(header[0], rows)
    _find_ends(table)
    document = edge_list_document(table)
    document.notices += lookalikes([edge[end] for edge in document["edges"] for end in _ENDS])
    return document


def edge_list_document(table: Table) -> TableDocument:
    check_size(0, len(table.rows))
    edges: Edges = [(row.line, {}) for row in table.rows]
    for end in _ENDS:
        for (_, edge), cell in zip(edges, table.cells(end), strict=True):
            edge.update({end: cell} if cell else {})
    if not table.has(*_CHANCES):
        _find_chance(table)
    for role in filter(table.has, _CHANCES):
        column = table.take(role)
        scale = _scale(table, column)
        for (_, edge), row in zip(edges, table.rows, strict=True):
            if row.cells[column.at]:
                edge[role] = table.number(row, column, scale)
    return table.document({"edges": _checked(edges)})


def _find_ends(table: Table) -> None:
    """A link works both ways, so two columns of names can only be its ends."""
    missing = [end for end in _ENDS if not table.has(end)]
    if not table.header and len(table.columns) <= 3:
        for column, end in zip(table.unknown(), missing, strict=False):
            column.role = end
        return
    names = [column for column in table.unknown() if not column.holds_remarks and not table.sample(column)]
    if len(names) != len(missing) and len(table.columns) <= 3:
        names = [column for column in table.columns[:2] if not column.role]
    if len(names) == len(missing):
        for column, end in zip(names, missing, strict=True):
            table.assume(column, end)


def _find_chance(table: Table) -> None:
    for column in table.unknown():
        numbers = table.sample(column)
        if not table.header or column.units.key == "weight":  # As graph libraries write it.
            table.assume(column, "probability")
            return
        if column.holds_remarks or table.numbers_rows(column) or not numbers:
            continue
        if max(numbers) <= 1 or 50 <= min(numbers) <= max(numbers) <= 100 or column.units.scale != 1:
            problem = (
                f"the column {quoted(column.name)} could be the chance that a link works, or that it fails."
            )
            raise table.question(problem, column, *_CHANCES, IGNORE)


def _scale(table: Table, column: Column) -> float:
    scale = column.units.scale
    bare = any(row.cells[column.at] and "%" not in row.cells[column.at] for row in table.rows)
    if scale != 1 and bare and column.role == "probability" and max(table.sample(column), default=2) <= 1:
        raise ModelError(
            f"the heading {quoted(column.name)} says per cent, and its numbers look like fractions. "
            "Write 99.9, or take the % out of the heading.",
            table.place,
        )
    return scale


def _check_matrix_names(header: Row, rows: list[Row]) -> None:
    above = {cell.casefold() for cell in header.cells[1:]}
    strays = [row for row in rows if row.cells[0].casefold() not in above]
    if 0 < len(strays) < len(rows) / 2 and not any(map(is_number, header.cells)):
        name = strays[0].cells[0]
        problem = (
            f"this looks like a matrix, and {quoted(name)} has no column.{did_you_mean(name, header.cells)}"
        )
        raise ModelError(problem, f"line {strays[0].line}")


def _matrix_document(table: Table) -> TableDocument:
    rows = table.rows
    names = [row.cells[0] for row in rows]
    check_size(len(names), 0)
    column_of = {table.header[0].cells[column.at].casefold(): column for column in table.columns[1:]}
    table.columns[0].used = True
    chances: dict[tuple[int, int], float] = {}
    for second, name in enumerate(names):
        column = column_of[name.casefold()]
        column.used = True
        scale = read_heading(table.header[-1].cells[column.at]).scale if len(table.header) > 1 else 1
        for first, row in enumerate(rows):
            cell = row.cells[column.at]
            if (
                first == second
                or cell == "0"
                or is_missing(cell)
                or not (chance := table.number(row, column, scale))
            ):
                continue
            if chances.setdefault((min(first, second), max(first, second)), chance) != chance:
                raise ModelError(
                    f"the link from {quoted(names[first])} to {quoted(name)} differs the other way. "
                    "A link works both ways: make them equal, or fill in half of the matrix.",
                    f"line {row.line}",
                )
    only_marks = set(chances.values()) == {1}
    edges: Edges = [
        (
            rows[a].line,
            {"source": names[a], "target": names[b]} | ({} if only_marks else {"probability": chance}),
        )
        for (a, b), chance in sorted(chances.items())
    ]
    check_size(0, len(edges))
    meaning = "which nodes are linked" if only_marks else "the chance that each link works"
    table.notices += [f"The table is read as an adjacency matrix of {meaning}.", *lookalikes(names)]
    return table.document({"nodes": names, "edges": _checked(edges)})


def _checked(edges: Edges) -> list[dict[str, Any]]:
    """Check each link while its line is still known."""
    for line, edge in edges:
        try:
            read_link(edge, "", usual=Chance(1, 0))  # The real default may be given later.
        except ModelError as error:
            raise ModelError(error.problem, f"line {line}") from None
    return [edge for _, edge in edges]
