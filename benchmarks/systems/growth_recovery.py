"""How well the growth models recover known parameters from about 100 simulated failures.

python -m benchmarks.systems.growth_recovery --campaigns 100
"""

import argparse
import statistics

from faultcast.systems.growth import solve_growth
from faultcast.systems.growth.result import Figure
from tests.systems.growth.campaigns import END, MEAN, TRUTH, as_document, simulate

SCALE = 0.06


def holds(figure: Figure, truth: float) -> bool:
    return (figure.low or 0) <= truth and (figure.high is None or truth <= figure.high)


def study(model: str, campaigns: int) -> None:
    size, speed = TRUTH[model].values()
    truth = size * SCALE, speed / SCALE if model == "musa-okumoto" else speed
    errors, held, left_held, lowest = [], [], [], 0
    for seed in range(campaigns):
        times = simulate(model, seed, SCALE)
        result = solve_growth(as_document(times), model=model, force=True)
        lowest += result.fits[0].model == model
        fitted = list(zip(result.parameters.values(), truth, strict=True))
        errors.append([abs(figure.value / value - 1) for figure, value in fitted])
        held += [holds(figure, value) for figure, value in fitted]
        if result.defects_left:
            found = len(times) if model == "jelinski-moranda" else MEAN[model](END, *truth)
            left_held.append(holds(result.defects_left, truth[0] - found))
    medians = ", ".join(
        f"{name} {statistics.median(column):.0%}"
        for name, column in zip(TRUTH[model], zip(*errors, strict=True), strict=True)
    )
    left = f", the defects left {statistics.fmean(left_held):.0%}" if left_held else ""
    print(
        f"{model}: median error {medians}; intervals hold the parameters {statistics.fmean(held):.0%}{left}; "
        f"lowest AIC {lowest / campaigns:.0%}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--campaigns", type=int, default=100)
    campaigns = parser.parse_args().campaigns
    for model in TRUTH:
        study(model, campaigns)


if __name__ == "__main__":
    main()
