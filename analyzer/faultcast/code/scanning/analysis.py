"""Putting source, history, risk and reliability together."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress
from pathlib import Path
from typing import TypeVar

import faultcast_models
from faultcast.code.calls.graph import CallGraph
from faultcast.code.chain.exposure import Gamma
from faultcast.code.chain.summary import summarise
from faultcast.code.duplicates.search import UNREADABLE, find_copies
from faultcast.code.duplicates.summary import summarise_copies
from faultcast.code.history.replay.history import History
from faultcast.code.history.views.activity import activity_of
from faultcast.code.project.files import Project
from faultcast.code.project.selection import within
from faultcast.code.results.crashes import CrashedFunction
from faultcast.code.results.scan import FunctionRisk, Reliability, ScanResult
from faultcast.code.risk.assessment import assess_functions, assess_modules
from faultcast.code.risk.evidence import Evidence
from faultcast.code.risk.models import Choice, choose, is_usable, load_model, needs_history
from faultcast.code.scanning.calibration import calibrated
from faultcast.code.scanning.inputs import ScanInputs
from faultcast.code.scanning.reading import Reading, uncommitted_patches
from faultcast.code.source.units import LeftOut, Skipped, SkippedThisTime, SourceFile
from faultcast.dates import date_of
from faultcast.output.terminal import first_few
from faultcast.progress import Progress
from faultcast.settings import Settings
from faultcast.version import SCHEMA
from faultcast_models import Model

_MANY_COMMITS, _FEW_FIXES = 200, 0.01
_OFTEN_DAMAGED = ("c", "cpp")
"""Macros trip the parser in healthy code, so a notice would only be noise."""

_Unscored = TypeVar("_Unscored", Skipped, LeftOut)


@dataclass(frozen=True)
class Analysis:
    result: ScanResult
    root: Path
    settings: Settings
    files: Mapping[str, SourceFile]
    """The product files under the path that was named."""
    graph: CallGraph
    node_risks: list[float]
    evidence: Evidence
    """Of the whole project."""
    functions: list[FunctionRisk]
    """Of the whole project, in the evidence's order, with the tests that live in product files."""
    choice: Choice
    history: History
    repeatable: bool
    """False if something failed that might not fail again."""
    rev: str | None
    manifests: Mapping[str, bytes]

    def reopen(self) -> Project:
        """To read the text of its files."""
        return Project(self.root, self.rev)


def analyse(inputs: ScanInputs, reading: Reading, progress: Progress) -> Analysis:
    project, settings = inputs.project, inputs.project.settings
    everything, files, failed = reading.everything, reading.files, reading.skipped
    model = load_model(inputs.model_name)
    copies, unsearched = find_copies(project.root, inputs.sources, everything, inputs.cache)
    history = reading.wait_for_history()
    patches = uncommitted_patches(project, {source.path: source.key for source in inputs.sources})
    history.carry_over(patches)
    progress("Scoring", 0, 2)
    evidence = Evidence(everything, activity_of(history, everything))
    choice = choose(model, project.subprojects, has_history=is_usable(evidence.activity))
    choice = calibrated(choice, inputs.model_name, history)
    others = _built_in_models(evidence) if inputs.options.every_score else []
    functions = assess_functions(evidence, choice, others)
    product = list(compress(functions, evidence.is_product))
    modules = assess_modules(evidence, product)
    duplication = None if copies is None else summarise_copies(copies, everything, product, files)
    crashes = None
    if logs := inputs.options.crashes:
        from faultcast.code.crashes.counting import find_crashes

        crashes = find_crashes(project, logs, inputs.cache)

    progress("Scoring", 1, 2)
    graph = reading.wait_for_graph()
    risks = _node_risks(graph, functions)
    reliability = _reliability(graph, risks, files, project, crashes.functions if crashes else [])
    progress("Scoring", 2, 2)

    result = ScanResult(
        schema=SCHEMA,
        revision=project.revision,
        history=history.depth,
        model=choice.model.name,
        functions=_ranked(product, files),
        modules=sorted(
            (module for module in modules if module.path in files),
            key=lambda module: (-module.risk, -module.expected_fixed),
        ),
        reliability=reliability,
        skipped=_in_scope(failed, project),
        left_out=_in_scope(reading.left_out, project),
        date=date_of(history.now) if history else None,
        uncommitted=sorted(
            p.path for p in patches if p.new_path in files and (p.hunks or p.old_path != p.path)
        ),
        duplication=duplication,
        threshold=choice.threshold,
        risk_means=choice.model.means,
        calibration=choice.calibration,
        notices=[
            *history.notices,
            *project.subprojects.notices(),
            *_model_notices(model, choice, evidence),
            *_damage_notices(files),
            *([unsearched] if unsearched else []),
        ],
    )
    if crashes:
        result.crashes, result.unmatched_crashes = crashes.functions, crashes.unmatched
        result.notices += crashes.notices
    return Analysis(
        result, project.root, settings, files, graph, risks, evidence, functions, choice, history,
        repeatable=_is_repeatable(failed, history, project) and unsearched != UNREADABLE,
        rev=inputs.options.rev, manifests=inputs.manifests,
    )  # fmt: skip


def _built_in_models(evidence: Evidence) -> list[Model]:
    models = map(load_model, faultcast_models.builtin_names())
    return [model for model in models if evidence.activity or not needs_history(model)]


def _ranked(functions: list[FunctionRisk], files: Mapping[str, SourceFile]) -> list[FunctionRisk]:
    """Those of the files, riskiest first, with `review_rank` counted among them."""
    shown = [function for function in functions if function.path in files]
    for rank, function in enumerate(sorted(shown, key=lambda function: function.review_rank), 1):
        function.review_rank = rank
    return sorted(shown, key=lambda function: -function.risk)


def _in_scope(items: list[_Unscored], project: Project) -> list[_Unscored]:
    return sorted((item for item in items if within(item.path, project.scope)), key=lambda item: item.path)


def _reliability(
    graph: CallGraph,
    risks: list[float],
    files: Mapping[str, SourceFile],
    project: Project,
    crashes: list[CrashedFunction],
) -> Reliability:
    settings = project.settings
    entries = [entry for entry in settings.entries if within(entry.partition("::")[0], project.scope)]
    lines = [
        files[node.path].functions[node.index].start_line if node.index >= 0 else 1 for node in graph.nodes
    ]
    gamma = Gamma.of(settings.gamma, settings.levelled_gamma, settings.per_call)
    return summarise(graph, risks, lines, order=settings.order, gamma=gamma, entries=entries, crashes=crashes)


def _is_repeatable(failed: list[Skipped], history: History, project: Project) -> bool:
    # A partial clone may have been filled in by the next scan.
    partial = history.depth == "shallow" and not (project.repository and project.repository.shallow)
    return not partial and not any(isinstance(item, SkippedThisTime) for item in failed)


def _node_risks(graph: CallGraph, functions: list[FunctionRisk]) -> list[float]:
    by_file: dict[str, list[float]] = {}
    for function in functions:
        by_file.setdefault(function.path, []).append(function.risk)
    return [by_file[node.path][node.index] if node.index >= 0 else 0.0 for node in graph.nodes]


def _model_notices(wanted: Model, choice: Choice, evidence: Evidence) -> list[str]:
    """Where there is no history at all, its own notice says why."""
    if evidence.activity is None:
        return []
    if needs_history(wanted) and not needs_history(choice.model):
        return ["There is only one commit, so risk comes from the code alone."]
    commits, fixes = (
        int((evidence.activity.commits["files"] > 0).sum()),
        int((evidence.activity.commits["fix"] >= 0).sum()),
    )
    if commits >= _MANY_COMMITS and fixes < commits * _FEW_FIXES:
        return [f"Only {fixes} of {commits:,} commits read as bug fixes. Set fix_pattern to find yours."]
    return []


def _damage_notices(files: Mapping[str, SourceFile]) -> list[str]:
    damaged = [path for path, file in files.items() if file.damaged and file.language not in _OFTEN_DAMAGED]
    return [f"Syntax errors may hide a function in {first_few(damaged, 3)}."] if damaged else []
