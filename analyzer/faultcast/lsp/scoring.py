"""A document's text to the functions to mark in it."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import msgspec

from faultcast.cache import Cache
from faultcast.code.changes.scoring import score_change
from faultcast.code.check.baseline import Baseline
from faultcast.code.check.matching import Place, match_functions
from faultcast.code.check.pairs import earlier
from faultcast.code.check.rules import broken_rules
from faultcast.code.coverage.lines import FileCoverage
from faultcast.code.hints.change import Inputs
from faultcast.code.hints.kind import is_on
from faultcast.code.hints.reviews import latest_review
from faultcast.code.hints.suppressions import read_suppressions
from faultcast.code.history.git.diffs import renames_in
from faultcast.code.history.git.repository import find_repository
from faultcast.code.results.check import ChangedFunction
from faultcast.code.results.scan import FunctionRisk
from faultcast.code.source.decoding import to_utf8
from faultcast.code.source.languages import is_notebook, language_of
from faultcast.code.source.units import Skipped, SkippedThisTime, SourceFile
from faultcast.files import real_path
from faultcast.lsp import remarks
from faultcast.lsp.change import EditedChange, diff_document
from faultcast.lsp.checkout import Checkout, CommittedFiles, Snapshot
from faultcast.lsp.parser import Parser
from faultcast.lsp.reading import Mark, Reading
from faultcast.lsp.reports import ReportNames
from faultcast.lsp.text import header_line, split_lines
from faultcast.settings import CheckSettings


class DocumentReader:
    """For one thread at a time."""

    def __init__(
        self,
        model: str | None,
        on_history: Callable[[Exception | None], None],
        names: ReportNames,
    ) -> None:
        self._model, self._on_history, self._names = model, on_history, names
        self._parser = Parser()
        self._checkouts: dict[Path, Checkout] = {}
        self._homes: dict[Path, tuple[Checkout, str] | None] = {}

    def read(
        self, place: Path, text: str, folders: Sequence[Path], last: Reading | None, saved: bool
    ) -> Reading:
        """`folders` are those open in the editor, and `last` is the document's previous reading."""
        lines = split_lines(text)
        if place not in self._homes:
            self._homes[place] = self._find_home(real_path(place), folders)
        home = self._homes[place]
        if home is None or not home[0].covers(home[1]):
            return Reading(lines)
        checkout, path = home
        project = checkout.project()
        content = "\n".join(lines).encode("utf-8", "replace")
        file = self._parser.parse(path, content, project.settings.max_file_size)
        if last and last.marks:
            known = last.moved_to(lines)
            if _is_half_written(file, known, saved):
                return replace(known, held=True)
        if isinstance(file, Skipped):
            return Reading(lines, notices=[f"{path} was not analysed: {file.reason}."])
        why = project.selection.left_out(path, file)
        with contextlib.closing(project):
            if why is None:
                return _score(checkout, path, file, lines, to_utf8(content))
            if why.kind == "test" and not file.damaged:
                change = _change(checkout, checkout.base_of(path), path, file, to_utf8(content))
                found = [*remarks.on_comments(file), *remarks.on_hints(change, path)]
                return Reading(lines, remarks=found, path=path, notices=checkout.given.notices())
        return Reading(lines)

    def is_stale(self) -> bool:
        homes = {home[0] for home in self._homes.values() if home}
        return any(checkout.is_stale() for checkout in homes)

    def forget(self, place: Path) -> None:
        if home := self._homes.pop(place, None):
            checkout, path = home
            checkout.forget(path)
            if not any(other and other[0] is checkout for other in self._homes.values()):
                del self._checkouts[checkout.root]

    def _find_home(self, place: Path, folders: Sequence[Path]) -> tuple[Checkout, str] | None:
        if not language_of(place.name) or is_notebook(place.name):
            return None
        repository = find_repository(next(up for up in place.parents if up.is_dir()))
        # Without git, only the editor's own folders count: a library that the user stepped into does not.
        roots = [repository.work_tree] if repository else [real_path(f) for f in folders] or [place.parent]
        root = next((root for root in roots if root and place.is_relative_to(root)), None)
        if root is None:
            return None
        if root not in self._checkouts:
            self._checkouts[root] = Checkout(
                root, repository, self._parser, self._model, self._on_history, self._names
            )
        return self._checkouts[root], place.relative_to(root).as_posix()


def _is_half_written(file: SourceFile | Skipped, known: Reading, saved: bool) -> bool:
    if isinstance(file, Skipped):
        return isinstance(file, SkippedThisTime)
    if not file.damaged:
        return False
    lost = len(file.functions) < len(known.marks)
    # Some sound files never parse cleanly, such as C with unusual macros. They must not stay frozen.
    return lost and not saved if known.damaged else lost or not saved


def _change(
    checkout: Checkout, base: CommittedFiles, path: str, file: SourceFile, content: bytes
) -> EditedChange:
    project, given = checkout.project(), checkout.given
    patches, review = diff_document(project.repository, base, path, content), latest_review(project.root)
    inputs = Inputs(
        review=str(review) if review.is_file() else None,
        lint=[str(report.file) for report in given.lint],
        crashes=given.crashes.files,
    )
    return EditedChange(
        project, Cache.open(), "editor", project.revision, None, patches[:1], patches, {}, None, None, inputs,
        path=path, content=content, file=file, earlier=base, covered=None, given=given,
    )  # fmt: skip


def _score(checkout: Checkout, path: str, file: SourceFile, lines: Sequence[str], content: bytes) -> Reading:
    project, snapshot = checkout.project(), checkout.snapshot_for(path)
    base, history = snapshot.bases[path], snapshot.scorer.history
    change = _change(checkout, base, path, file, content)
    patches = list(change.all_patches)
    origins = match_functions(base.files, {path: file}, renames_in(patches)).origins
    functions = snapshot.scorer.after({path: file}, origins, patches)[path]
    tested = checkout.tested_lines()
    covered, added = tested.of(path, lines), change.added[path]
    marks = list(_marks(checkout, snapshot, file, functions, origins[path], lines, covered))
    risk = (
        score_change(patches, {path: file}, history, {path: content}.get)
        if added and project.revision
        else None
    )
    change.product, change.history, change.risk, change.covered = {path: file}, history, risk, covered
    found = [
        *remarks.on_comments(file),
        *(remarks.on_spots(risk, marks) if risk else ()),
        *remarks.on_hints(change, path),
    ]
    if covered and is_on("untested", project.subprojects.of_file(path).check, "editor"):
        found += remarks.on_untested(path, file, covered, added, marks)
    return Reading(
        lines,
        marks,
        found,
        path,
        added,
        threshold=snapshot.scorer.choice.threshold_of(path),
        risk_means=snapshot.scorer.choice.model.means,
        notices=[
            *(() if snapshot.provisional else snapshot.scorer.notices),
            *tested.notices(),
            *checkout.given.notices(),
            *change.notices,
        ],
        damaged=file.damaged,
        provisional=snapshot.provisional,
    )


def _marks(
    checkout: Checkout,
    snapshot: Snapshot,
    file: SourceFile,
    functions: list[FunctionRisk],
    origins: list[Place | None],
    lines: Sequence[str],
    covered: FileCoverage | None,
) -> Iterator[Mark]:
    excuses, subprojects = read_suppressions(file).reasons, checkout.project().subprojects
    for index, (function, origin) in enumerate(zip(functions, origins, strict=True)):
        if file.functions[index].is_test:
            continue
        before = snapshot.before[origin[0]][origin[1]] if origin else None
        line = header_line(lines, function.name, function.start_line - 1, function.end_line - 1)
        limits = subprojects.of_file(function.path).check
        concerns = _concerns(
            function, before, snapshot.scorer.choice.threshold_of(function.path), limits, checkout.baseline
        )
        yield Mark(function, before, line, concerns, excuses.get(index), _tested(function, covered))


def _tested(function: FunctionRisk, covered: FileCoverage | None) -> tuple[int, int] | None:
    """Without its first line, which runs when the function is defined."""
    body = range(min(function.start_line + 1, function.end_line), function.end_line + 1)
    hits = [covered.hits[line] for line in body if line in covered.hits] if covered else []
    return (sum(map(bool, hits)), len(hits)) if hits else None


def _concerns(
    function: FunctionRisk,
    before: FunctionRisk | None,
    threshold: float,
    limits: CheckSettings,
    baseline: Baseline,
) -> list[tuple[str, str]]:
    changed = ChangedFunction(
        **msgspec.structs.asdict(function),
        change="edited" if before else "new",
        before=earlier(before) if before else None,
    )
    keys = [(version.path, version.name) for version in (function, before) if version]
    return [
        (rule, f"{message}: {'; '.join(function.reasons)}.")
        for rule, message in broken_rules(changed, threshold, limits)
        if not baseline.covers(keys, function.metrics, rule)
    ]
