"""A Jupyter notebook's code cells as one Python file, and the way back to the notebook's own lines."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from faultcast.code.source.decoding import Unreadable
from faultcast.code.source.units import SourceFile

_BETWEEN_VALUES = re.compile(r"[\s,:]*")
_SHELL_OR_MAGIC = re.compile(r"(\s*)(?:[!%?](?![=\s])|!\s|[\w, ]+=\s*[!%](?!=)|[\w.]+\?\??\s*$)")
_PYTHON_CELL_MAGICS = ("%%time", "%%capture", "%%prun", "%%debug", "%%python")
_decode = json.JSONDecoder().raw_decode


class Notebook(NamedTuple):
    source: bytes
    origins: list[tuple[int, int]]
    """For each line of `source`: its line in the notebook's file, and its cell."""
    line_count: int

    def relocate(self, result: SourceFile) -> None:
        """Turn the lines of `source` into those of the file, to which git's history refers."""
        for function in result.functions:
            function.start_line, function.cell = self.origins[function.start_line - 1]
            function.end_line = self.origins[function.end_line - 1][0]
        if result.error_line:
            result.error_line = self.origins[result.error_line - 1][0]
        for directive in result.directives:
            directive.line = self.origins[directive.line - 1][0]
        code_lines = bytearray(self.line_count)
        for (line, _), has_code in zip(self.origins, result.code_lines, strict=False):
            code_lines[line - 1] |= has_code
        result.code_lines = bytes(code_lines)


def read_notebook(content: bytes) -> Notebook:
    text = content.decode("utf-8", "replace")
    try:
        document = json.loads(text)
        _check_kind(document)
        lines: list[str] = []
        origins: list[tuple[int, int]] = []
        line, counted = 1, 0
        for number, pieces in _code_cells(text, document["cells"]):
            cell = [""]
            for place, piece in pieces:
                line, counted = line + text.count("\n", counted, place), place
                if not cell[-1]:
                    del origins[len(lines) + len(cell) - 1 :]
                first, *rest = piece.replace("\r", "").replace("\0", " ").split("\n")
                cell[-1] += first
                cell += rest
                origins += [(line, number)] * (len(lines) + len(cell) - len(origins))
            if pieces:
                lines += _as_python(cell)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise Unreadable("cannot be parsed: not a valid Jupyter notebook") from error
    source = "".join(f"{line}\n" for line in lines).encode("utf-8", "replace")
    return Notebook(source, origins, text.count("\n") + (not text.endswith("\n")))


def _check_kind(document: Any) -> None:
    if "worksheets" in document:
        raise Unreadable("a notebook in format 3 or older; save it again with Jupyter")
    metadata = document.get("metadata", {})
    language = metadata.get("kernelspec", {}).get("language") or metadata.get("language_info", {}).get("name")
    if language and "python" not in language.lower():
        raise Unreadable(f"a notebook in {language[:30]!a}; only Python notebooks are read")


def _values(text: str, place: int) -> Iterator[tuple[int, Any]]:
    """Each value in the JSON array or object at `place`, with its own place. Keys are values too."""
    while True:
        gap = _BETWEEN_VALUES.match(text, place + 1 if text[place] in "[{" else place)
        assert gap is not None
        if text[gap.end()] in "]}":
            return
        value, place = _decode(text, gap.end())
        yield gap.end(), value


def _member(text: str, place: int, key: str) -> int:
    values = _values(text, place)
    return {name: start for (_, name), (start, _) in zip(values, values, strict=True)}[key]


def _code_cells(text: str, cells: list[Any]) -> Iterator[tuple[int, list[tuple[int, str]]]]:
    if not isinstance(cells, list):
        raise TypeError
    for number, (place, cell) in enumerate(_values(text, _member(text, text.index("{"), "cells")), 1):
        if cell["cell_type"] == "code":
            start = _member(text, place, "source")
            is_list = isinstance(cell["source"], list)
            yield number, list(_values(text, start)) if is_list else [(start, cell["source"])]


def _as_python(cell: list[str]) -> list[str]:
    """Blank IPython's shell escapes and magics, line for line."""
    opening = next((line for line in cell if line.strip()), "").lstrip()
    if opening.startswith("%%") and not opening.startswith(_PYTHON_CELL_MAGICS):
        return [""] * len(cell)
    lines = []
    continued = False
    open_brackets = 0
    for line in cell:
        magic = None if open_brackets else _SHELL_OR_MAGIC.match(line)
        if continued or magic:
            lines.append(f"{magic[1]}pass" if magic and magic[1] and not continued else "")
            continued = line.endswith("\\")
        else:
            lines.append(line)
            code = re.sub(r"""("[^"]*"|'[^']*'|#.*)""", "", line)
            open_brackets = max(0, open_brackets + sum(map(code.count, "([{")) - sum(map(code.count, ")]}")))
    return lines
