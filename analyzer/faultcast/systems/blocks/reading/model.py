"""A block model's document, checked and turned into a system."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from faultcast.documents.model_error import ModelError, quoted
from faultcast.documents.reading import as_list, as_name, check_keys, check_version
from faultcast.errors import LimitError
from faultcast.maths.logic import notation
from faultcast.maths.logic.formula import MAX_VARIABLES, Formula
from faultcast.systems.blocks.maths.model import Life, System
from faultcast.systems.blocks.reading.dependence import ByBlock, read_crews, read_standbys
from faultcast.systems.blocks.reading.diagram import read_diagram
from faultcast.systems.blocks.reading.rates import LIFE_KEYS, Lives
from faultcast.systems.blocks.result import Assumption, Block
from faultcast.tables.columns import notices_of

MAX_ENTRIES = 2 * MAX_VARIABLES
MAX_NAME = 200
MAX_FORMULA = 1_000_000

_KEYS = ("source", "sink", "works_when", "at_least", "defaults", "crews", "times", "time_unit", "layout")
_PLACING = ("from", "to", "both_ways", "layout")
_OWN = (*LIFE_KEYS, "crew", "standby_for", "standby_rate")


@dataclass(frozen=True)
class BlockModel:
    system: System
    blocks: list[Block]
    assumed: list[Assumption]
    entries: list[tuple[str, Mapping[str, Any]]]
    """As the document lists them, each with its block's name."""
    places: ByBlock
    notices: list[str]


def read_model(document: Mapping[str, Any], scan_from: str | os.PathLike[str] | None) -> BlockModel:
    check_keys(document, "", ["blocks"], _KEYS)
    check_version(document)
    listed = as_list(document["blocks"], "blocks")
    if not listed:
        raise ModelError("there are no blocks. Add one.", "blocks")
    entries, own, places = named_entries(listed)
    names, notices = list(own), notices_of(document)
    works = _logic(document, names, entries, notices)
    reader = Lives(document.get("defaults"), scan_from, notices)
    blocks = [reader.read(name, own[name], places[name]) for name in names]
    lives = [_life(block) for block in blocks]
    crews = read_crews(document.get("crews"), own, places)
    system = System(names, lives, works, crews, read_standbys(own, places, lives))
    return BlockModel(system, blocks, reader.assumed(blocks, own), entries, places, notices)


def named_entries(listed: list[Any]) -> tuple[list[tuple[str, Mapping[str, Any]]], ByBlock, ByBlock]:
    """Each entry with its name; and by name, each block's own values and the places where they stand."""
    if len(listed) > MAX_ENTRIES:
        raise _too_many(len(listed))

    # A block may stand in the diagram twice. It is still one block, with one set of rates.
    own: dict[str, dict[str, Any]] = {}
    places: dict[str, dict[str, str]] = {}
    entries = []
    for position, item in enumerate(listed):
        place = f"blocks[{position}]"
        entry = check_keys(
            {"name": item} if isinstance(item, str) else item, place, ["name"], (*_PLACING, *_OWN)
        )
        name = as_name(entry["name"], f"{place}.name")
        if len(name) > MAX_NAME:
            raise ModelError(f"a name has at most {MAX_NAME} characters. Shorten it.", f"{place}.name")
        entries.append((name, entry))
        values, where = own.setdefault(name, {}), places.setdefault(name, {})
        for key in _OWN:
            if key in entry:
                where.setdefault(key, f"{place}.{key}")
                if values.setdefault(key, entry[key]) is not entry[key] and values[key] != entry[key]:
                    raise ModelError(
                        f"block {quoted(name)} has another value at {where[key]}. Entries with one name "
                        "are one block: give the value once, or rename one of them.",
                        f"{place}.{key}",
                    )
    if len(own) > MAX_VARIABLES:
        raise _too_many(len(own))
    return entries, own, places


def _logic(
    document: Mapping[str, Any],
    names: list[str],
    entries: list[tuple[str, Mapping[str, Any]]],
    notices: list[str],
) -> Formula:
    if document.get("works_when") is None:
        return read_diagram(document, names, entries, notices)
    for key in ("source", "sink", "at_least"):
        if document.get(key):
            raise ModelError(f"a model has a diagram or a formula. Remove `{key}` or `works_when`.", key)
    text = as_name(document["works_when"], "works_when")
    if len(text) > MAX_FORMULA:
        raise LimitError(
            f"A formula of {len(text):,} characters is past the limit of {MAX_FORMULA:,}. Shorten it."
        )
    return notation.parse(text, names, "works_when")


def _life(block: Block) -> Life:
    if not block.failure_rate:
        return Life(0.0, 0.0, 0)
    if block.repairs == 0 or not block.repair_rate:
        return Life(block.failure_rate, 0.0, 0)
    return Life(
        block.failure_rate, block.repair_rate, None if block.repairs == "unlimited" else block.repairs
    )


def _too_many(count: int) -> LimitError:
    return LimitError(
        f"{count:,} blocks are past the limit of {MAX_VARIABLES:,}. Solve the subsystems one by one."
    )
