"""Corcoran's and Shooman's formulas, from a document to a result."""

import math
from collections.abc import Mapping
from typing import Any

from faultcast.documents.model_error import ModelError
from faultcast.documents.reading import as_list, as_number, as_whole, check_keys
from faultcast.systems.growth.fits import NO_GROWTH, default_times, observed
from faultcast.systems.growth.maths.classic import ErrorType, Stage, corcoran_unreliability, shooman
from faultcast.systems.growth.reading.record import build_record, check_rows, read_stages
from faultcast.systems.growth.result import Figure, Forecast, GrowthResult


def solve_corcoran(document: Mapping[str, Any]) -> GrowthResult:
    listed = as_list(document["error_types"], "error_types")
    check_rows(len(listed))
    types = []
    for position, kind in enumerate(listed):
        place = f"error_types[{position}]"
        kind = check_keys(kind, place, ("probability", "count"))
        probability = as_number(kind["probability"], f"{place}.probability", most=1)
        types.append(ErrorType(probability, as_whole(kind["count"], f"{place}.count")))
    errors = sum(kind.seen for kind in types)
    runs, clean = _runs(document, errors)
    unreliability = corcoran_unreliability(runs, clean, types)
    result = GrowthResult(
        data="runs",
        growth=None,
        verdict=f"{clean:,} of {runs:,} runs were clean.",
        model="corcoran",
        failures=errors,
        reliability=1 - unreliability,
        unreliability=unreliability,
        parameters={"N": Figure(runs), "N0": Figure(clean)},
    )
    if not unreliability:
        result.notices.append("The formula reaches 1 here, which no number of runs can prove.")
    if errors != runs - clean:
        result.notices.append(
            f"{runs - clean:,} runs failed and {errors:,} errors are listed. "
            "The formula expects one error a run."
        )
    return result


def _runs(document: Mapping[str, Any], errors: int) -> tuple[int, int]:
    """All the runs and the clean ones. Either follows from the other, at one error a failed run."""
    runs, clean = (
        None if document.get(key) is None else as_whole(document[key], key) for key in ("runs", "clean_runs")
    )
    if runs is None and clean is None:
        raise ModelError(
            "give the number of runs (--runs), or a row named `clean` that counts the clean ones."
        )
    runs = errors + (clean or 0) if runs is None else runs
    clean = runs - errors if clean is None else clean
    if not runs or not 0 <= clean <= runs:
        what = f"{errors:,} errors" if clean <= 0 else f"{clean:,} clean runs"
        raise ModelError(f"{runs:,} runs are too few for {what}. Check the counts.", "runs")
    return runs, clean


def solve_shooman(
    document: Mapping[str, Any], later: list[float] | None, target: float | None
) -> GrowthResult:
    stages, record = read_stages(document), build_record(document)
    if len(stages) < 2:
        raise ModelError("Shooman's formula needs two stages of testing. Add one.", "stages")
    given = document.get("statements")
    statements = None if given is None else as_whole(given, "statements", least=1)
    first, last = (
        Stage(stage["errors"] / stage["time"], int(stage["corrected"])) for stage in (stages[0], stages[-1])
    )
    result = GrowthResult(
        data="stages",
        growth=False,
        verdict="",
        model=None,
        failures=record.failures,
        duration=record.end,
        target_failure_rate=target,
        series=[observed(record)],
    )
    if last.rate < first.rate and last.corrected <= first.corrected:
        raise ModelError(
            "no more errors are corrected than in the first stage. Give the total corrected so far"
            + ("." if last.rate else ", counting only those corrected before each stage began."),
            f"stages[{len(stages) - 1}].corrected",
        )
    change = f"the failure rate went from {first.rate:.3g} to {last.rate:.3g}"
    estimate = shooman(first, last, record.failures)
    if estimate is None:
        short = ", which implies fewer errors than were found" if last.rate < first.rate * (1 - 1e-9) else ""
        result.verdict = f"{NO_GROWTH}: {change}{short}."
        return result
    left = estimate.errors - last.corrected
    rate = estimate.rate_per_error * left
    result.growth, result.model, result.verdict = True, "shooman", f"Reliability is growing: {change}."
    result.defects_left, result.failure_rate = Figure(left), Figure(rate)
    result.parameters = {"E": Figure(estimate.errors)}
    if statements:
        result.parameters["C"] = Figure(estimate.rate_per_error * statements)
    if target is not None:
        # With each error fixed as it shows, the rate falls by `rate_per_error` of itself in a unit of time.
        result.time_to_target = Figure(math.log(max(rate / target, 1)) / estimate.rate_per_error)
    for time in default_times(rate, record.end) if later is None else later:
        found = -math.expm1(-estimate.rate_per_error * time)
        clean = math.exp(-rate * time), -math.expm1(-rate * time)
        result.forecast.append(
            Forecast(time, *clean, left * found, rate * math.exp(-estimate.rate_per_error * time))
        )
    if len(stages) > 2:
        result.notices.append(
            "Shooman's formula used the first and the last stage. A growth model uses them all."
        )
    return result
