"""What is reviewed: the functions of a change, the riskiest ones, or those that were named."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from faultcast.code.check.run import CheckOptions, check_change
from faultcast.code.explain.explanation import rows_named
from faultcast.code.project.files import Project
from faultcast.code.project.selection import within
from faultcast.code.results.check import CheckResult
from faultcast.code.results.scan import FunctionRisk
from faultcast.code.scanning.analysis import Analysis
from faultcast.code.source.versions import can_trip
from faultcast.errors import FaultcastError
from faultcast.files import real_path
from faultcast.progress import Progress


class Subject(NamedTuple):
    function: FunctionRisk
    row: int
    """In `Analysis.functions`."""

    @property
    def name(self) -> str:
        return f"{self.function.path}::{self.function.name}"


def checked_change(project: Project, base: str | None, cache: bool, progress: Progress) -> CheckResult:
    """With no `base`, the change is the one that `check` would look at."""
    if project.repository is None:
        raise FaultcastError(f"{project.root} is in no git repository, so nothing has changed. Use --top N.")
    options = CheckOptions(base=base, work_tree=base is not None, reliability=False, cache=cache)
    return check_change(project.root, options, progress)


def changed_functions(analysis: Analysis, checked: CheckResult) -> list[Subject]:
    """By the risk of the lines that the change wrote in each, then by the function's own."""
    written = Counter[tuple[str, str | None]]()
    for spot in checked.change.spots if checked.change else ():
        written[spot.path, spot.function] += round(spot.risk * 1e9)
    changed = {(f.path, f.name, f.start_line) for f in checked.functions if f.change != "unchanged"}
    chosen = [
        subject
        for subject in riskiest_functions(analysis, "")
        if (subject.function.path, subject.function.name, subject.function.start_line) in changed
    ]
    return sorted(chosen, key=lambda subject: -written[subject.function.path, subject.function.name])


def riskiest_functions(analysis: Analysis, scope: str) -> list[Subject]:
    every = (Subject(function, row) for row, function in enumerate(analysis.functions))
    chosen = [
        subject
        for subject in every
        if analysis.evidence.is_product[subject.row]
        and can_trip(subject.function.path)
        and within(subject.function.path, scope)
    ]
    return sorted(chosen, key=lambda subject: -subject.function.risk)


def named_functions(analysis: Analysis, folder: Path, targets: Sequence[str]) -> list[Subject]:
    """Each target is `PATH::NAME`, with the path from `folder` or from the root."""
    rows: list[int] = []
    for target in targets:
        written, colons, name = target.partition("::")
        if not colons or not name:
            raise FaultcastError(f"Write --function as PATH::NAME, not {target}.")
        place = real_path(folder / written if os.path.exists(folder / written) else analysis.root / written)
        path = place.relative_to(analysis.root).as_posix() if place.is_relative_to(analysis.root) else written
        if path not in analysis.files or not can_trip(path):
            raise FaultcastError(f"{written} is no product code in a language whose claims can be proved.")
        rows += rows_named(
            {each.row: each.function for each in riskiest_functions(analysis, path)}, path, name
        )
    subjects = [Subject(analysis.functions[row], row) for row in dict.fromkeys(rows)]
    return sorted(subjects, key=lambda subject: -subject.function.risk)
