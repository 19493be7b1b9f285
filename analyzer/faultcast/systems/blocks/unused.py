"""The blocks and repair rates of a model that play no part in its solution."""

import contextlib
from collections.abc import Iterator, Mapping
from typing import Any

from faultcast.errors import FaultcastError
from faultcast.maths.logic.compiling import compile_formula
from faultcast.maths.logic.cut_sets import links
from faultcast.systems.blocks.reading.diagram import read_diagram
from faultcast.systems.blocks.reading.model import BlockModel
from faultcast.systems.marks import Unused

_IGNORED = "Whether the system works never depends on this block. Check its connections and its direction."
_NO_REPAIRS = "The repair rate is not used, since no repairs are allowed. Raise `repairs`."
_NO_RATE = "No repair is ever done, since the repair rate is 0."
_MOST_TOLD_APART = 200


def find_unused(document: Mapping[str, Any], model: BlockModel, relevant: set[int]) -> list[Unused]:
    """`relevant` has the blocks that are in some minimal cut set."""
    needed = {model.system.names[block] for block in relevant}
    idle_copies = _idle_copies(document, model)
    ignored = [
        Unused(f"blocks[{position}]", name, "ignored", _IGNORED)
        for position, (name, _) in enumerate(model.entries)
        if name not in needed or position in idle_copies
    ]
    return [*ignored, *_idle_repairs(document, model)]


def _idle_copies(document: Mapping[str, Any], model: BlockModel) -> set[int]:
    """A block drawn twice may matter in one place only, so each is tried as a block of its own."""
    count = len(model.entries)
    if len(model.blocks) < count <= _MOST_TOLD_APART and not document.get("works_when"):
        entries = [(str(position), entry) for position, (_, entry) in enumerate(model.entries)]
        with contextlib.suppress(FaultcastError):
            works = read_diagram(document, [name for name, _ in entries], entries, [])
            return set(range(count)).difference(*links(compile_formula(works.dual())[1]))
    return set()


def _idle_repairs(document: Mapping[str, Any], model: BlockModel) -> Iterator[Unused]:
    never = [block.name for block in model.blocks if block.repairs == 0]
    for block in model.blocks:
        given = model.places[block.name]
        place = given.get("repair_rate") or given.get("mttr")
        if place and block.repair_rate and block.repairs == 0:
            yield Unused(place, block.name, "no-repairs", _NO_REPAIRS)
        elif "repairs" in given and block.repairs != 0 and not block.repair_rate:
            yield Unused(given["repairs"], block.name, "no-repair-rate", _NO_RATE)
    for key in ("repair_rate", "mttr"):
        if len(never) == len(model.blocks) and (document.get("defaults") or {}).get(key):
            yield Unused(f"defaults.{key}", "defaults", "no-repairs", _NO_REPAIRS)
