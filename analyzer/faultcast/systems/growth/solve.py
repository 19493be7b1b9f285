"""Reliability from test results: from a document to its result."""

from collections.abc import Mapping, Sequence
from typing import Any

from faultcast.documents.model_error import ModelError, did_you_mean, quoted
from faultcast.documents.reading import as_mapping, as_name, as_number, check_keys, check_times, check_version
from faultcast.errors import FaultcastError
from faultcast.systems.growth.classic import solve_corcoran, solve_shooman
from faultcast.systems.growth.fits import fit_record
from faultcast.systems.growth.maths.models import MODELS
from faultcast.systems.growth.reading.record import LEAST_TIME, MOST_TIME, build_record
from faultcast.systems.growth.result import GrowthResult
from faultcast.tables.columns import notices_of

MODEL_NAMES = (*MODELS, "shooman", "corcoran")

_KINDS = {
    "failure_times": ("end",),
    "intervals": ("end",),
    "counts": ("period_ends",),
    "stages": ("statements",),
    "error_types": ("runs", "clean_runs"),
}
_COMMON = ("unit", "target_failure_rate", "times", "model", "force", "layout")


def solve_growth(
    document: Mapping[str, Any],
    times: Sequence[float] | None = None,
    *,
    model: str | None = None,
    force: bool = False,
) -> GrowthResult:
    """Defects left, the failure rate and the time to a target.

    `times` count from the end of the record. Without `model`, the growth model with the lowest AIC is
    used. With `force`, models are fitted even if the trend test finds no growth. The document's keys
    of those names stand in for the arguments that are not given.
    """
    kind = _kind(document)
    if model is None and document.get("model") is not None:
        model = as_name(document["model"], "model")
    if model is not None and model not in MODEL_NAMES:
        raise FaultcastError(f"Unknown model {quoted(model)}.{did_you_mean(model, MODEL_NAMES)}")
    if not isinstance(is_forced := document.get("force", False), bool):
        raise ModelError(f"expected true or false, found {quoted(is_forced)}.", "force")
    asked = document.get("times") if times is None else list(times)
    later = None if asked is None else check_times(asked)
    target = document.get("target_failure_rate")
    if target is not None:
        target = as_number(target, "target_failure_rate", least=LEAST_TIME, most=MOST_TIME)
    _check_model_suits(model, kind)
    if kind == "error_types":
        if later is not None or target is not None:
            raise ModelError("Corcoran's formula counts runs, not time. Leave out the times and the target.")
        result = solve_corcoran(document)
    elif model == "shooman" or (kind == "stages" and model is None):
        result = solve_shooman(document, later, target)
    else:
        result = fit_record(build_record(document), later, target, model, force or is_forced)
    result.notices[:0] = notices_of(document)
    if document.get("unit") is not None:
        result.unit = as_name(document["unit"], "unit")
    return result


def _kind(document: Mapping[str, Any]) -> str:
    check_version(as_mapping(document, ""))
    kinds = [kind for kind in _KINDS if kind in document]
    if len(kinds) != 1:
        check_keys(document, "", (), (*_KINDS, *(key for keys in _KINDS.values() for key in keys), *_COMMON))
        raise ModelError(f"give exactly one of {', '.join(_KINDS)}.", kinds[-1] if kinds else "")
    for key in document:
        owners = [kind for kind, keys in _KINDS.items() if key in keys]
        if owners and kinds[0] not in owners:
            raise ModelError(f"this goes with {' or '.join(owners)}, not {kinds[0]}. Leave it out.", key)
    check_keys(document, "", kinds, (*_KINDS[kinds[0]], *_COMMON))
    return kinds[0]


def _check_model_suits(model: str | None, kind: str) -> None:
    if model == "corcoran" and kind != "error_types":
        raise ModelError(
            "Corcoran's formula needs runs: give each error type with its probability and count."
        )
    if model not in (None, "corcoran") and kind == "error_types":
        raise ModelError(
            f"{model} needs failures over time, and these are counts of runs. Leave the model out."
        )
    if model == "shooman" and kind != "stages":
        raise ModelError("Shooman's formula needs stages: give the columns stage, time and errors.")
