"""The repair crews and standby spares of a block model."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from faultcast.documents.model_error import ModelError, did_you_mean, quoted
from faultcast.documents.reading import as_mapping, as_name, as_whole, check_keys
from faultcast.systems.blocks.maths.model import Crew, Life, Standby
from faultcast.systems.blocks.reading.rates import as_rate

ByBlock = Mapping[str, Mapping[str, Any]]


def read_crews(given: object, blocks: ByBlock, places: ByBlock) -> list[Crew]:
    crews = {
        str(name): _crew(value, f"crews.{name}") for name, value in as_mapping(given or {}, "crews").items()
    }
    for number, (block, values) in enumerate(blocks.items()):
        if values.get("crew") is not None:
            name = as_name(values["crew"], places[block]["crew"])
            if name not in crews:
                advice = did_you_mean(name, crews) or " Add it to `crews`, with its size."
                raise ModelError(f"there is no crew {quoted(name)}.{advice}", places[block]["crew"])
            crews[name].blocks.append(number)
    for name, crew in crews.items():
        if not crew.blocks:
            raise ModelError(
                "no block has this crew. Name it in a block's `crew`, or remove it.", f"crews.{name}"
            )
    # With someone for every block, nothing ever waits.
    return [crew for crew in crews.values() if crew.size < len(crew.blocks)]


def _crew(value: object, place: str) -> Crew:
    if not isinstance(value, Mapping):
        return Crew([], as_whole(value, place, least=1), by_priority=False)
    check_keys(value, place, ["size"], ["policy"])
    policy = value.get("policy", "shared")
    if policy not in ("shared", "priority"):
        raise ModelError(f"expected `shared` or `priority`, found {quoted(policy)}.", f"{place}.policy")
    return Crew([], as_whole(value["size"], f"{place}.size", least=1), by_priority=policy == "priority")


def read_standbys(blocks: ByBlock, places: ByBlock, lives: Sequence[Life]) -> list[Standby]:
    numbers = {name: number for number, name in enumerate(blocks)}
    pools: dict[tuple[int, ...], dict[int, float]] = defaultdict(dict)
    pool_of: dict[str, tuple[int, ...]] = {}
    for spare, values in blocks.items():
        if not values.get("standby_for") and values.get("standby_for") != 0:
            if values.get("standby_rate"):
                raise ModelError(
                    "only a spare has this rate. Add `standby_for`.", places[spare]["standby_rate"]
                )
            continue
        place, given = places[spare]["standby_for"], values["standby_for"]
        mains = [as_name(name, place) for name in (given if isinstance(given, list) else [given])]
        for name in mains:
            if name not in numbers:
                raise ModelError(f"there is no block {quoted(name)}.{did_you_mean(name, numbers)}", place)
            if blocks[name].get("standby_for"):
                raise ModelError(
                    f"{quoted(name)} is itself a spare. Name the block that normally runs: its spares "
                    "step in in the order they are listed.",
                    place,
                )
        pool = tuple(sorted({numbers[name] for name in mains}))
        for name in mains:
            if pool_of.setdefault(name, pool) != pool:
                raise ModelError(f"all spares for {quoted(name)} must stand by for the same blocks.", place)
        idle = as_rate(values.get("standby_rate", 0), places[spare].get("standby_rate", ""))
        if idle > lives[numbers[spare]].failure_rate:
            raise ModelError(
                "an idle spare cannot fail faster than a running one.", places[spare]["standby_rate"]
            )
        pools[pool][numbers[spare]] = idle
    return [
        Standby([*mains, *spares], len(mains), [*[0.0] * len(mains), *spares.values()])
        for mains, spares in pools.items()
    ]
