"""Measure the history model's calibration, its floor and its least weight of branching.

    python benchmarks/forecasts/calibration.py CLONES [--unseen] [PROJECT ...]

It reads the corpus, or with --unseen the projects of unseen.toml, as far as CLONES holds them.
Constants are chosen on the corpus alone. Each project counts once in every mean.
"""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from unseen import MANIFEST, mean_with_interval

import faultcast_models
from faultcast.cache import Cache
from faultcast.code.history.replay.history import History
from faultcast.code.project.files import Project
from faultcast.code.scanning.calibration import USUAL_RECORD, odds_factor
from faultcast.code.training.corpus.extraction import usable_moments
from faultcast.code.training.corpus.fitting import terms
from faultcast.code.training.corpus.manifest import Manifest, find_clone, read_manifest
from faultcast.code.training.measures import auc
from faultcast.code.training.rewind import HORIZON, Rewinder, chance_within
from faultcast.code.training.samples import Sample, examples_of
from faultcast.code.training.scoreboard import FOLDS
from faultcast.collector import collector_paused
from faultcast_models.model import Array
from faultcast_models.training.history import fit_regression

MODEL = faultcast_models.load("history")


class Case(NamedTuple):
    """One project at one cut-off."""

    sample: Sample
    history: History
    delays: Array
    """Until each function's first fix, as a share of the horizon."""


def cases_in(folder: Path, manifest: Manifest, only: list[str]) -> Iterator[Case]:
    for name, commit in manifest.repositories.items():
        if (only and name.partition("/")[2] not in only) or not (clone := find_clone(folder, name)):
            continue
        with collector_paused(), Project(clone, commit) as project:
            rewinder = Rewinder(project, Cache.open(), jobs=1)
            steps = zip(rewinder.steps, rewinder.times, strict=True)
            arrivals = {each.id: time for step, time in steps for each in step.commits}
            for moment in usable_moments(rewinder, manifest.cut_off_times):
                delays = np.full(len(moment.target), np.inf)
                for row, fixes in moment.fixes.items():
                    delays[row] = (min(arrivals[fix.id] for fix in fixes) - moment.period.start) / HORIZON
                evidence = moment.evidence
                yield Case(Sample.of(name, moment), evidence.activity.history, delays[evidence.is_product])


def by_project(samples: list[Sample], values: list) -> Array:
    names, found = np.array([sample.repository for sample in samples]), np.array(values)
    return np.array([found[names == name].mean(axis=0) for name in np.unique(names)])


def compare(samples: list[Sample], risks: dict[str, list[Array]]) -> None:
    """The last entry is what Faultcast ships."""

    def figures(sample: Sample, risk: Array) -> tuple[float, ...]:
        fixed, ratio = sample.fixed, np.log(risk.sum() / sample.fixed.sum())
        loss = -np.log(np.where(fixed, risk, 1 - risk)).mean()
        return auc(fixed, risk), sample.ranking(risk).measure(fixed)[1], loss, ratio, abs(ratio)

    tables = {name: by_project(samples, list(map(figures, samples, own))) for name, own in risks.items()}
    shipped = list(tables.values())[-1]
    for name, table in tables.items():
        ranked, top, loss, _, miss = table.mean(axis=0)
        quartiles = np.exp(np.quantile(table[:, 3], [0.25, 0.5, 0.75])).round(2)
        print(f"  {name}: AUC {ranked:.4f}, top 10% {top:.1%}, log loss {loss:.4f}")
        print(f"    predicted/fixed, quartiles {quartiles}; typical miss a factor of {np.exp(miss):.2f}")
        if table is not shipped:
            print(f"    its log miss less the shipped one: {mean_with_interval(table[:, 4] - shipped[:, 4])}")


def calibration(cases: list[Case], usuals: list[float]) -> None:
    print("Calibration")
    factors = {
        f"usual record {usual}": [odds_factor(case.history, usual) for case in cases] for usual in usuals
    }
    plain = [MODEL.predict(case.sample.table) for case in cases]
    scaled = {
        name: [factor * risk / (1 - risk + factor * risk) for factor, risk in zip(own, plain, strict=True)]
        for name, own in factors.items()
    }
    compare([case.sample for case in cases], {"none": plain, **scaled})


def floor(samples: list[Sample], name: str, others: list[float]) -> None:
    print(f"The floor of {name}")
    model, fixed = faultcast_models.load(name), np.concatenate([sample.fixed for sample in samples])
    risks = {
        f"level {level}": [replace(model, floor=level).predict(sample.table) for sample in samples]
        for level in (None, *others, model.floor)
    }
    compare(samples, risks)
    bare, *floored = map(np.concatenate, risks.values())
    for level, risk in zip(list(risks)[1:], floored, strict=True):
        own = (risk > model.threshold) & (bare <= model.threshold)
        share = f"{own.sum()} of {(risk > model.threshold).sum():,} flags"
        print(f"  {level} causes {share}: risk {risk[own].mean():.0%}, fixed {fixed[own].mean():.0%}")


def branching(samples: list[Sample]) -> None:
    print("The regression, on projects left out of its fit")
    names = sorted({sample.repository for sample in samples})
    free = [replace(term, lowest=min(term.lowest, 0.0)) for term in terms()]
    predictors: dict[tuple[str, str], Callable] = {}
    for fold in range(FOLDS):
        seen = examples_of([sample for sample in samples if sample.repository not in names[fold::FOLDS]])
        for title, chosen in (("free", free), ("forced", terms())):
            model = fit_regression(seen, chosen, name=title)
            weights = dict(zip(model.features, model.coefficients, strict=True))
            print(f"  {title}: {weights.get('cyclomatic', 0)} and {weights.get('cognitive', 0)}")
            predictors |= {(title, name): model.predict for name in names[fold::FOLDS]}
    risks = {
        title: [predictors[title, s.repository](s.table) for s in samples] for title in ("free", "forced")
    }
    compare(samples, risks)


def short_periods(risks: list[Array], delays: list[Array]) -> None:
    print("Predicted/fixed in a part of the horizon, over the same in all of it")
    for months in (1, 3, 6, 12):
        share, totals = months / 24, np.zeros(3)
        for risk, delay in zip(risks, delays, strict=True):
            even, curved = (1 - (1 - risk) ** share).sum(), chance_within(risk, share).sum()
            totals += (
                even / risk.sum(),
                curved / risk.sum(),
                (delay <= share).sum() / np.isfinite(delay).sum(),
            )
        print(f"  {months} months: even {totals[0] / totals[2]:.2f}, shipped {totals[1] / totals[2]:.2f}")


def measure(cases: list[Case], unseen: bool) -> None:
    samples = [case.sample for case in cases]
    print(f"{len({sample.repository for sample in samples})} projects, {len(samples)} cut-offs")
    calibration(cases, [USUAL_RECORD] if unseen else [1.0, 1.5, USUAL_RECORD])
    floor(samples, "history", [0.66])
    floor(samples, "code_only", [-0.3])
    if not unseen:
        branching(samples)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("clones", type=Path)
    parser.add_argument("projects", nargs="*")
    parser.add_argument("--unseen", action="store_true")
    options = parser.parse_intermixed_args()
    found = list(cases_in(options.clones, MANIFEST if options.unseen else read_manifest(), options.projects))
    measure(found, options.unseen)
    short_periods([MODEL.predict(case.sample.table) for case in found], [case.delays for case in found])
