"""Which file imports which while it loads. Only there can a cycle leave a name undefined."""

from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import NamedTuple

from faultcast.code.calls.graph import outlines_of
from faultcast.code.calls.resolve.program import Program
from faultcast.code.source.decoding import to_utf8
from faultcast.code.source.languages import is_notebook, knowledge_of
from faultcast.code.source.links.model import Space, Unit
from faultcast.code.source.units import SourceFile


class ImportEdge(NamedTuple):
    line: int
    names: tuple[str, ...]
    """Empty for a whole module."""
    is_by_package: bool
    """The importing file stands for its folder, as `__init__.py` does."""


def imports_among(
    files: Mapping[str, SourceFile], manifests: Mapping[str, bytes], read: Callable[[str], bytes | None]
) -> dict[tuple[str, str], ImportEdge]:
    """By the paths of the importing file and the imported one, in the languages that have `imports.py`."""
    known = {p: f for p, f in files.items() if knowledge_of(f.language, "imports") and not is_notebook(p)}
    units = Program(outlines_of(known), manifests).units
    homes = {unit.blocks[0].space: unit for unit in units}
    texts = {unit: to_utf8(read(unit.path) or b"").decode(errors="replace") for unit in units}
    found: dict[tuple[str, str], ImportEdge] = {}
    for unit in units:
        language = knowledge_of(unit.language, "imports")
        is_package = unit.path.rpartition("/")[2].partition(".")[0] == language.PACKAGE_FILE
        for place, specifier, names in language.loaded_imports(texts[unit]):
            line = texts[unit].count("\n", 0, place) + 1
            for target, name in _targets(unit, specifier, names, homes):
                if target is not unit and not language.is_erased(name, target.path, texts[target]):
                    pair = unit.path, target.path
                    first = found.get(pair, ImportEdge(line, (), is_package))
                    found[pair] = first._replace(names=(*first.names, name)) if name else first
    return found


def _targets(
    unit: Unit, specifier: str, names: list[str], homes: Mapping[Space | None, Unit]
) -> Iterator[tuple[Unit, str]]:
    """Each file with a name that is taken from it. A name may be a module of its own."""
    for cell, name in product(unit.finder.find(unit, specifier), names or [""]):
        if cell.block:
            yield cell.block.unit, name
        elif space := cell.values and getattr(cell.values[0], "space", None):
            if name in space.children and space.children[name] in homes:
                yield homes[space.children[name]], ""
            elif space in homes:
                yield homes[space], name
