"""Forecast two years of a repository's fixes from its history until a date.

python benchmarks/systems/growth_forecast.py REPOSITORY... --at 2022-01-01

The baseline expects as many fixes as in the two years before.
"""

import argparse
import math
import statistics
import subprocess
from pathlib import Path

from faultcast.code.trend.fix_record import fix_history
from faultcast.systems.growth import solve_growth

DAYS = 730


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repositories", type=Path, nargs="+")
    parser.add_argument("--at", default="2022-01-01")
    arguments = parser.parse_args()
    misses = []
    for path in arguments.repositories:
        last = ("rev-list", "-1", "--first-parent", f"--before={arguments.at}T00:00:00Z", "HEAD")
        past = fix_history(path, rev=subprocess.check_output(["git", "-C", path, *last], text=True).strip())
        end = past["end"]
        came = sum(end < day <= end + DAYS for day in fix_history(path)["failure_times"])
        baseline = sum(day > end - DAYS for day in past["failure_times"])
        result = solve_growth(past, [DAYS])
        forecast = result.verdict
        if result.forecast:
            expected = result.forecast[0].failures
            misses.append([abs(math.log((guess + 1) / (came + 1))) for guess in (expected, baseline)])
            poor = " (fits poorly)" if any("fits poorly" in notice for notice in result.notices) else ""
            forecast = f"{result.model} {expected:.0f}{poor}"
        print(f"{path.name}: {came} came; baseline {baseline}; {forecast}", flush=True)
    if misses:
        model, simple = (math.exp(statistics.median(column)) for column in zip(*misses, strict=True))
        print(f"Median factor off, of {len(misses)} with growth: model {model:.2f}, baseline {simple:.2f}")


if __name__ == "__main__":
    main()
