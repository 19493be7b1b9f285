"""A block's rates and repairs: as given, by default, or from a scan of its code."""

import math
import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import msgspec

from faultcast.documents.model_error import ModelError, quoted
from faultcast.documents.reading import as_name, as_number, as_whole, check_keys
from faultcast.errors import FaultcastError
from faultcast.systems.blocks.result import Assumption, Block

LIFE_KEYS = ("failure_rate", "repair_rate", "repairs", "mttf", "mttr")
MAX_REPAIRS = 1_000
LEAST_RATE, MOST_RATE = 1e-40, 1e40

_MEAN_OF = {"failure_rate": "mttf", "repair_rate": "mttr"}
_USUAL = Block("", 0.005, 0.05, 1)


class Lives:
    """Without `scan_from`, the folder that paths start from, no path is ever read."""

    def __init__(
        self, defaults: object, scan_from: str | os.PathLike[str] | None, notices: list[str]
    ) -> None:
        self._scan_from, self._notices = scan_from, notices
        self._scans: dict[str, float] = {}
        self._defaults = _USUAL
        given = check_keys(defaults or {}, "defaults", (), LIFE_KEYS)
        self._default_keys = set(given)
        self._defaults = self.read("", given, {key: f"defaults.{key}" for key in given})

    def read(self, name: str, given: Mapping[str, Any], places: Mapping[str, str]) -> Block:
        block = msgspec.structs.replace(self._defaults, name=name)
        for key, mean in _MEAN_OF.items():
            if key in given and mean in given:
                raise ModelError(f"give `{key}` or `{mean}`, not both.", places[mean])
            if key == "failure_rate" and (key in given or mean in given):
                block.scanned = block.per_run = None
            if mean in given:
                setattr(
                    block, key, 1 / as_number(given[mean], places[mean], least=LEAST_RATE, most=MOST_RATE)
                )
            elif key == "failure_rate" and isinstance(given.get(key), Mapping):
                self._take_from_scan(block, given[key], places[key])
            elif key in given:
                setattr(block, key, as_rate(given[key], places[key]))
        if "repairs" in given:
            block.repairs = _repairs(given["repairs"], places["repairs"])
        return block

    def assumed(self, blocks: Sequence[Block], given: Mapping[str, Mapping[str, Any]]) -> list[Assumption]:
        """The usual values that stand in for missing ones, where they matter."""

        def lacking(key: str, among: Sequence[Block]) -> list[str]:
            keys = {key, _MEAN_OF.get(key, key)}
            return [each.name for each in among if keys.isdisjoint({*given[each.name], *self._default_keys})]

        failing = [block for block in blocks if block.failure_rate]
        repaired = [block for block in failing if block.repairs != 0 and block.repair_rate]
        spares = [block for block in failing if given[block.name].get("standby_for") not in (None, "", [])]
        found = [
            Assumption("failure_rate", _USUAL.failure_rate, lacking("failure_rate", blocks)),
            Assumption("repair_rate", _USUAL.repair_rate, lacking("repair_rate", repaired)),
            Assumption("repairs", int(_USUAL.repairs), lacking("repairs", repaired)),
            Assumption("standby_rate", 0, lacking("standby_rate", spares)),
        ]
        return [each for each in found if each.blocks]

    def _take_from_scan(self, block: Block, given: object, place: str) -> None:
        """Runs follow each other, so surviving a time t is surviving t / run_duration runs."""
        scan = check_keys(given, place, ["scan", "run_duration"])
        path = as_name(scan["scan"], f"{place}.scan")
        duration = as_number(scan["run_duration"], f"{place}.run_duration", least=LEAST_RATE, most=MOST_RATE)
        if path not in self._scans:
            self._scans[path] = self._per_run(path, f"{place}.scan")
        block.scanned, block.per_run = path, self._scans[path]
        block.failure_rate = as_rate(-math.log(block.per_run) / duration, place)

    def _per_run(self, path: str, place: str) -> float:
        if self._scan_from is None:
            raise ModelError(
                "rates are not taken from a scan here. Give a number, or use `faultcast solve blocks`.", place
            )
        from faultcast.code.scanning.scan import scan_repository

        if not path.isprintable():
            raise ModelError(f"{quoted(path)} is not a path. Write folders with `/`.", place)
        try:
            result = scan_repository(os.path.join(self._scan_from, path))
        except FaultcastError as error:
            raise ModelError(str(error), place) from error
        per_run = result.reliability.per_run if result.reliability else None
        if not per_run:
            raise ModelError(f"{quoted(path)} holds no code that can run. Name a source folder.", place)
        self._notices += [f"{path}: {notice}" for notice in result.notices]
        return per_run


def as_rate(value: object, place: str) -> float:
    rate = as_number(value, place, most=MOST_RATE)
    if 0 < rate < LEAST_RATE:
        raise ModelError(f"{rate:g} is too small. Give 0, or {LEAST_RATE:g} or more.", place)
    return rate


def _repairs(value: object, place: str) -> int | Literal["unlimited"]:
    if str(value).strip().lower() in ("unlimited", "inf", "infinite", "infinity", "∞"):
        return "unlimited"
    try:
        return as_whole(value, place, most=MAX_REPAIRS)
    except ModelError:
        raise ModelError(
            f"expected a whole number up to {MAX_REPAIRS:,} or the word `unlimited`, found "
            f"{'nothing' if value is None else quoted(value)}.",
            place,
        ) from None
