"""Weka's ARFF format, dense or sparse."""

import re

from faultcast.errors import FaultcastError, LimitError
from faultcast.tables import MAX_CELLS, Row, Sheet

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(.+)", re.IGNORECASE)
_TOKEN = re.compile(rf"""{_QUOTED}|%.*|[,\t]|[^,\t%'"]+|.""")


def is_arff(text: str) -> bool:
    first = re.search(r"^[ \t]*([^%\s].*)", text, re.MULTILINE)
    return first is not None and first[1].lower().startswith(("@relation", "@attribute"))


def parse_arff(text: str, name: str) -> Sheet:
    """The attributes' names as a header, then the data."""
    stripped = enumerate(map(str.strip, text.split("\n")), 1)
    lines = (entry for entry in stripped if entry[1] and not entry[1].startswith("%"))
    names: list[str] = []
    omitted: list[str] = []
    for number, line in lines:
        if line.lower().startswith("@data"):
            break
        if attribute := _ATTRIBUTE.fullmatch(line):
            names.append(_unquote(attribute[1]))
            kind = attribute[2]
            # What a sparse row leaves out is 0, or the first of the nominal values.
            omitted.append(_values(kind[1:].partition("}")[0])[0] if kind.startswith("{") else "0")
        elif not line.lower().startswith("@relation"):
            raise FaultcastError(f"{name}, line {number}: expected `@attribute NAME TYPE` or `@data`.")
    else:
        raise FaultcastError(f"{name} has no @data line. Is the file cut short?")
    rows = [Row(number, names)]
    for number, line in lines:
        place = f"{name}, line {number}"
        cells = _sparse(line, omitted, place) if line.startswith("{") else _values(line)
        if len(cells) == len(names) + 1 and not cells[-1]:
            cells.pop()
        if len(cells) != len(names):
            raise FaultcastError(f"{place}: {len(cells)} values for {len(names)} attributes. Mend that row.")
        rows.append(Row(number, cells))
        if len(rows) * len(names) > MAX_CELLS:
            raise LimitError(f"{name} has more than {MAX_CELLS:,} cells, the limit for a table.")
    return Sheet(name, rows, ",")


def _values(line: str) -> list[str]:
    separator = "," if "," in line else "\t"
    if not re.search("""['"%]""", line):
        return [value.strip() for value in line.split(separator)]
    values = [""]
    for token in _TOKEN.findall(line):
        if token == separator:
            values.append("")
        elif not token.startswith("%"):
            values[-1] += token
    return [_unquote(value.strip()) for value in values]


def _sparse(line: str, omitted: list[str], place: str) -> list[str]:
    cells = omitted.copy()
    for entry in filter(None, _values(line[1:].rpartition("}")[0])):
        pair = re.fullmatch(r"(\d{1,9})\s+(.+)", entry)
        if not pair or int(pair[1]) >= len(cells):
            raise FaultcastError(f"{place}: {entry[:40]!r} is not an attribute's index and its value.")
        cells[int(pair[1])] = _unquote(pair[2])
    return cells


def _unquote(value: str) -> str:
    return re.sub(r"\\(.)", r"\1", value[1:-1]) if re.fullmatch(_QUOTED, value) else value
