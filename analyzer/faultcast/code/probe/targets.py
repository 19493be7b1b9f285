"""Where to mutate, riskiest first: in the changed lines, or in the riskiest functions."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from faultcast.cache import Cache
from faultcast.code.check.run import CheckOptions, check_change
from faultcast.code.coverage.change import line_risks
from faultcast.code.hints.suppressions import excuse_at
from faultcast.code.history.git.diffs import work_tree_diff
from faultcast.code.probe.mutation.mutants import KINDS, Mutant, can_mutate, find_mutants
from faultcast.code.project.files import Project
from faultcast.code.results.probe import Fault, Outcome
from faultcast.code.results.scan import FunctionRisk
from faultcast.code.source.batch import Source, analyse_many
from faultcast.code.source.languages import NATIVE
from faultcast.code.source.units import SourceFile
from faultcast.errors import FaultcastError
from faultcast.progress import Progress

Risks = Mapping[str, Mapping[int, float]]
"""Of some lines of some files."""

_MEMOISED = re.compile(rb"@[\w.]*(?:cache|memo)")


class Target(NamedTuple):
    path: str
    content: bytes
    mutant: Mutant
    function: str | None
    risk: float
    runs_once: bool
    """Its result is kept, so a test that never passes it may still depend on it."""

    def to_fault(self, outcome: Outcome, passes: int | None = None) -> Fault:
        mutant, risk = self.mutant, round(self.risk, 6)
        before, after = mutant.shown(self.content)
        return Fault(
            self.path,
            mutant.line,
            self.function,
            before,
            after,
            outcome,
            mutant.kind,
            mutant.change,
            risk,
            passes,
        )


class Targets(NamedTuple):
    chosen: list[Target]
    ignored: int
    notices: list[str]


def changed_lines(
    project: Project, base: str | None, cache: bool, progress: Progress
) -> tuple[str | None, Risks]:
    """The commit that the work tree is compared with, and the lines added since."""
    if project.repository is None:
        raise FaultcastError(f"{project.root} is in no git repository, so nothing has changed. Use --top N.")
    options = CheckOptions(base=base, work_tree=base is not None, reliability=False, cache=cache)
    checked = check_change(project.root, options, progress)
    spots = line_risks(checked.change.spots) if checked.change else {}
    risks: dict[str, dict[int, float]] = {}
    for patch in work_tree_diff(project.repository, checked.base):
        lines = [hunk.new_start + n for hunk in patch.hunks for n in range(1, len(hunk.added) + 1)]
        if lines:
            risks[patch.path] = {line: spots.get((patch.path, line), 0.0) for line in lines}
    return checked.base, risks


def riskiest_functions(project: Project, top: int, cache: bool, progress: Progress) -> Risks:
    from faultcast.code.scanning.scan import ScanOptions, scan_repository

    functions = scan_repository(project.root / project.scope, ScanOptions(cache=cache), progress).functions
    chosen = [function for function in functions if function.language in NATIVE and not function.cell][:top]
    # A nested function has a risk of its own, and may not be among the chosen.
    every, wanted = (
        _lines_of([f for f in functions if any(f.path == c.path for c in chosen)]),
        _lines_of(chosen),
    )
    return {
        path: {line: risk for line, risk in lines.items() if every[path][line] == risk}
        for path, lines in wanted.items()
    }


def _lines_of(functions: Sequence[FunctionRisk]) -> Risks:
    risks: dict[str, dict[int, float]] = {}
    for function in sorted(functions, key=lambda function: function.start_line - function.end_line):
        span = range(function.start_line, function.end_line + 1)
        risks.setdefault(function.path, {}).update(dict.fromkeys(span, function.risk))
    return risks


def choose_targets(project: Project, risks: Risks, per_line: int, cache: Cache) -> Targets:
    """Every line has had its first mutant before any has its second."""
    found = [project.source(path) for path in sorted(risks) if project.selection.is_product(path)]
    sources = [source for source in found if isinstance(source, Source)]
    files = analyse_many(sources, cache=cache, links=False, max_bytes=project.settings.max_file_size)
    passed_over = [source.path for source in found if source and not isinstance(source, Source)]
    ranked: list[tuple[int, Target]] = []
    ignored = 0
    for path, file in files.items():
        content = project.read(path) or b""
        if not isinstance(file, SourceFile) or not can_mutate(path, content):
            passed_over.append(path)
        elif not project.selection.left_out(path, file):
            every = [pair for pair in _targets_in(path, content, file, risks[path]) if pair[0] < per_line]
            kept = [pair for pair in every if not (file.directives and excuse_at(file, pair[1].mutant.line))]
            ranked += kept
            ignored += len(every) - len(kept)
    ranked.sort(key=lambda pair: (pair[0], -pair[1].risk, KINDS.index(pair[1].mutant.kind), pair[1].path))
    notices = [f"No mutant can be made of {path}: its language, size or encoding." for path in passed_over]
    return Targets([target for _, target in ranked], ignored, notices)


def _targets_in(
    path: str, content: bytes, file: SourceFile, risks: Mapping[int, float]
) -> Iterator[tuple[int, Target]]:
    """Each with its rank on its line."""
    texts = content.split(b"\n")
    for line, mutants in groupby(find_mutants(path, content, risks), key=lambda mutant: mutant.line):
        holders = [
            function for function in file.functions if function.start_line <= line <= function.end_line
        ]
        if any(function.is_test for function in holders):
            continue
        name = holders[-1].name if holders else None
        headings = (b"".join(texts[max(0, f.start_line - 4) : f.start_line]) for f in holders)
        once = not holders or any(map(_MEMOISED.search, headings))
        for rank, mutant in enumerate(mutants):
            yield rank, Target(path, content, mutant, name, risks[line], once)
