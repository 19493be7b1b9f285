"""What a kind of hint declares, and finding the hints of every kind."""

import importlib
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Literal, NamedTuple, get_args

from faultcast.code.hints.accepting import excuses_for
from faultcast.code.hints.change import Change, Stage
from faultcast.code.results.check import Hint
from faultcast.hint_kinds import HINT_KINDS, HintKind
from faultcast.settings import CheckSettings

Tier = Literal["proven", "fact", "aside"]
"""In the order of a report. An aside goes below the fold."""
_STAGES = get_args(Stage)


class Kind(NamedTuple):
    title: str
    description: str
    advice: str
    find: Callable[[Change], Iterable[Hint]]
    """The weightiest first."""
    tier: Tier = "fact"
    level: Literal["warning", "note"] = "warning"
    inputs: tuple[str, ...] = ()
    """Fields of `Inputs`. If it names any, the kind runs only where one of them is given."""
    needs_history: bool = False
    earliest: Stage = "editor"
    """Before this stage it runs only if the settings name it."""
    on_by_default: bool = True
    can_block: bool = True


@cache
def kinds() -> dict[HintKind, Kind]:
    modules = {name: f"faultcast.code.hints.kinds.{name.replace('-', '_')}" for name in HINT_KINDS}
    return {name: importlib.import_module(module).KIND for name, module in modules.items()}


def find_hints(change: Change) -> tuple[list[Hint], list[tuple[Hint, str]]]:
    """The open hints, and the accepted ones with their reasons."""
    subprojects = change.project.subprojects
    # A folder may have settings of its own, so a kind runs if any changed file wants it.
    every = {subprojects.of_scope.check, *(subprojects.of_file(patch.path).check for patch in change.patches)}
    hints = [
        hint
        for name, kind in kinds().items()
        if any(is_on(name, limits, change.stage) for limits in every) and _can_run(kind, change)
        for hint in kind.find(change)
        if is_on(name, subprojects.of_file(hint.path).check, change.stage)
    ]
    if change.stage == "ci":
        change.notices += _idle_limits(change, {name for limits in every for name in limits.fail_on})
    judged = list(zip(hints, excuses_for(change, hints), strict=True))
    return [hint for hint, excuse in judged if not excuse], [(h, excuse) for h, excuse in judged if excuse]


def _idle_limits(change: Change, forbidden: set[HintKind]) -> Iterator[str]:
    for name, kind in kinds().items():
        if name in forbidden and not kind.can_block:
            yield f"The limit on {name} was not applied: that hint never fails a check."
        elif name in forbidden and not _has_input(kind, change):
            options = " or ".join(f"--{option.replace('_', '-')}" for option in kind.inputs)
            yield f"The limit on {name} was not applied. Give {options}."


def _has_input(kind: Kind, change: Change) -> bool:
    return not kind.inputs or any(getattr(change.inputs, name) for name in kind.inputs)


def _can_run(kind: Kind, change: Change) -> bool:
    return _has_input(kind, change) and (not kind.needs_history or bool(change.history))


def is_on(name: HintKind, limits: CheckSettings, stage: Stage) -> bool:
    """A limit outranks `disable`, or it would pass in silence."""
    kind = kinds()[name]
    if name in limits.fail_on:
        return True
    by_default = kind.on_by_default and _STAGES.index(stage) >= _STAGES.index(kind.earliest)
    return name not in limits.disable and (by_default or name in limits.enable)
