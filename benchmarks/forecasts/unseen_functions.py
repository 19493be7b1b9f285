"""Backtest the shipped model of functions on the projects of unseen.toml.

    python benchmarks/forecasts/unseen_functions.py CLONES [PROJECT ...] [--cut-off DATE]

Each project counts once: the mean over those of the cut-offs at which its backtest is conclusive.
"""

import argparse
from datetime import date
from pathlib import Path

import numpy as np
from unseen import MANIFEST, clones, mean_with_interval

import faultcast

RANKINGS = ("risk", "loc", "hotspot", "recent_fixes", "shortest")


def measure(clone: Path, cut_offs: list[date]) -> tuple[np.ndarray, float] | None:
    """One row of measures for each ranking, and predicted over actual fixed functions."""
    rows, predicted, fixed = [], 0.0, 0
    for day in cut_offs:
        try:
            result = faultcast.backtest(clone, since=day, until=day.replace(year=day.year + 2))
        except faultcast.FaultcastError:
            continue  # The project did not exist yet, or the clone ends earlier.
        if result.conclusive:
            found = {ranking.name: ranking.measures for ranking in result.rankings}
            chosen = (found[name] for name in RANKINGS)
            rows.append([[m.auc.value, m.top_tenth.value, m.fifth_of_lines.value] for m in chosen])
            predicted, fixed = predicted + (result.predicted_fixed_count or 0), fixed + result.fixed_count
    return (np.mean(rows, axis=0), predicted / fixed) if rows else None


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("clones", type=Path)
    parser.add_argument("projects", nargs="*")
    parser.add_argument("--cut-off", type=date.fromisoformat, action="append")
    options = parser.parse_args()
    projects, ratios = [], []
    print("project: AUC over loc, top 10% over loc, fixed functions in 20% of lines, predicted/fixed")
    for clone in clones(options.clones, options.projects):
        if (found := measure(clone, options.cut_off or MANIFEST.cut_offs)) is None:
            print(f"{clone.name}: too few fixes")
            continue
        figures, ratio = found
        auc, top, _ = figures[0] - figures[1]
        print(f"{clone.name}: {auc:+.3f}, {100 * top:+.1f}, {figures[0, 2]:.1%}, {ratio:.2f}", flush=True)
        projects.append(figures)
        ratios.append(ratio)
    table = np.array(projects)
    for name, (auc, top, lines) in zip(RANKINGS, table.mean(axis=0), strict=True):
        print(f"mean of {len(table)}, {name}: AUC {auc:.3f}, top 10% {top:.1%}, 20% of lines {lines:.1%}")
    for name, gains in zip(("AUC", "top 10%", "lines"), (table[:, 0] - table[:, 1]).T, strict=True):
        print(f"gain over loc, {name}: {mean_with_interval(gains)}")
    print("predicted/fixed, quartiles:", np.quantile(ratios, [0.25, 0.5, 0.75]).round(2))


if __name__ == "__main__":
    main()
