"""Compare each module's share of expected failures with its share of the functions fixed in two years.

    python benchmarks/reliability/overlap.py CLONE... [--cut-off DATE] [--half-way C...]

`--half-way` tries other values of the constant, which is only ever done on projects of the corpus.
"""

import argparse
from pathlib import Path

import numpy as np

from faultcast.cache import Cache
from faultcast.code.chain import exposure
from faultcast.code.project.files import Project
from faultcast.code.risk.assessment import predict
from faultcast.code.risk.models import load_model
from faultcast.code.training.overlap import overlaps, past_run
from faultcast.code.training.rewind import HORIZON, Rewinder
from faultcast.code.training.timeline import Period
from faultcast.dates import to_seconds


def measure(clone: Path, start: int, constants: list[float]) -> list[float] | None:
    with Project(clone) as project:
        rewinder = Rewinder(project, Cache.open(True), 1)
        moment = rewinder.moment(Period(start, start + HORIZON), links=True)
        run = past_run(rewinder, moment)
    risk, found = predict(load_model("history"), moment.evidence), []
    for exposure.HALF_WAY in constants:
        found.append(overlaps(moment, risk, run))
    if (first := found[0]) is None:
        return None
    product = moment.evidence.is_product
    reached = risk[product & (run.passes > 0)].sum() / risk[product].sum()
    return [reached, first.sum_of_risk, first.loc, first.per_call, *(each.levelled for each in found if each)]


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("clones", type=Path, nargs="+")
    parser.add_argument("--cut-off", default="2022-01-01")
    parser.add_argument("--half-way", type=float, nargs="+", default=[exposure.HALF_WAY])
    options = parser.parse_args()
    print(
        "project, risk reached, sum of risk, lines, per call,",
        *(f"levelled at {c:g}," for c in options.half_way),
    )
    rows = []
    for clone in options.clones:
        if row := measure(clone, to_seconds(options.cut_off), options.half_way):
            rows.append(row)
        print(clone.name, *(f"{value:.3f}" for value in row or ()), flush=True)
    table = np.array(rows)
    print("mean", *(f"{value:.3f}" for value in table.mean(axis=0)))
    for constant, gains in zip(options.half_way, (table[:, 4:] - table[:, 1:2]).T, strict=True):
        draws = np.random.default_rng(0).choice(gains, (2000, len(gains))).mean(axis=1)
        low, high = np.quantile(draws, [0.025, 0.975])
        ahead = f"ahead in {(gains > 0).sum()} of {len(gains)}"
        print(
            f"at {constant:g}, over the sum of risk: {gains.mean():+.3f} ({low:+.3f} to {high:+.3f}), {ahead}"
        )


if __name__ == "__main__":
    main()
