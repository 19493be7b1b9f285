"""From a document's failure times, intervals, counts or stages to a record of failures."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from faultcast.documents.model_error import ModelError
from faultcast.documents.reading import as_list, as_number, as_whole, check_keys
from faultcast.errors import LimitError
from faultcast.maths.arrays import Floats
from faultcast.systems.growth.maths.record import FailureRecord

MAX_ROWS = 100_000
MAX_FAILURES = 10_000_000
LEAST_TIME, MOST_TIME = 1e-30, 1e30


def build_record(document: Mapping[str, Any]) -> FailureRecord:
    if "stages" in document:
        stages = read_stages(document)
        lengths, counts = (np.array([stage[key] for stage in stages], float) for key in ("time", "errors"))
        return _grouped(counts, np.cumsum(lengths), "stages")
    if "counts" in document:
        listed = rows_of(document, "counts")
        counts = np.array([as_whole(count, f"counts[{at}]") for at, count in enumerate(listed)], float)
        if document.get("period_ends") is None:
            return _grouped(counts, np.arange(1.0, len(counts) + 1), "counts")
        ends = _times(document, "period_ends")
        if len(ends) != len(counts):
            raise ModelError(f"{len(ends):,} ends for {len(counts):,} counts. Give one each.", "period_ends")
        return _grouped(counts, ends, "period_ends")
    if "intervals" in document:
        times = np.cumsum(_times(document, "intervals"))
    else:
        times = _times(document, "failure_times")
        if len(falls := np.flatnonzero(np.diff(times) < 0)):
            raise ModelError(
                f"{times[falls[0] + 1]:g} is before the time above it. Sort the times; or, if they are "
                "times between failures, call them `intervals`.",
                f"failure_times[{falls[0] + 1}]",
                out_of_order=True,
            )
    end = times[-1] if document.get("end") is None else as_number(document["end"], "end", most=MOST_TIME)
    if end < times[-1] * (1 - 1e-12):
        raise ModelError(f"{end:g} is before the last failure, at {times[-1]:g}. Give a later end.", "end")
    if end < LEAST_TIME:
        raise ModelError("the record has no length. Count time from the start of testing.")
    return FailureRecord.of_times(times, float(max(end, times[-1])))


def rows_of(document: Mapping[str, Any], key: str) -> list[Any]:
    rows = as_list(document[key], key)
    check_rows(len(rows))
    if not rows:
        raise ModelError("the list is empty. Add the test results.", key)
    return rows


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise LimitError(
            f"The record has {count:,} rows, and the limit is {MAX_ROWS:,}. Count failures by day or week."
        )


def read_stages(document: Mapping[str, Any]) -> list[dict[str, float]]:
    """Each with its `time`, its `errors`, the errors `found` so far and those `corrected` so far."""
    stages = []
    found = 0
    for position, stage in enumerate(rows_of(document, "stages")):
        place = f"stages[{position}]"
        stage = check_keys(stage, place, ("time", "errors"), ("corrected",))
        time = as_number(stage["time"], f"{place}.time", least=LEAST_TIME, most=MOST_TIME)
        errors = as_whole(stage["errors"], f"{place}.errors")
        found += errors
        given = stage.get("corrected")
        corrected = found if given is None else as_whole(given, f"{place}.corrected")
        stages.append({"time": time, "errors": errors, "found": found, "corrected": corrected})
    return stages


def _times(document: Mapping[str, Any], key: str) -> Floats:
    listed = rows_of(document, key)
    return np.array([as_number(time, f"{key}[{at}]", most=MOST_TIME) for at, time in enumerate(listed)])


def _grouped(counts: Floats, ends: Floats, key: str) -> FailureRecord:
    if counts.sum() > MAX_FAILURES:
        raise LimitError(f"The record has {counts.sum():,.0f} failures, and the limit is {MAX_FAILURES:,}.")
    if len(stuck := np.flatnonzero(np.diff(ends, prepend=0) < max(LEAST_TIME, ends[-1] * 1e-14))):
        raise ModelError(
            f"the period that ends at {ends[stuck[0]]:g} has no length. Each must end later than the one "
            "before, and the first after 0. If these are the periods' lengths, add them up.",
            f"{key}[{stuck[0]}]",
            out_of_order=True,
        )
    return FailureRecord.of_counts(counts, ends)
