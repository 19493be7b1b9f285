"""A document's text to the functions to mark in it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import msgspec

from faultcast.code.check.baseline import Baseline
from faultcast.code.check.matching import match_functions
from faultcast.code.check.pairs import earlier
from faultcast.code.check.rules import broken_rules
from faultcast.code.check.suppressions import read_suppressions
from faultcast.code.history.git import find_repository
from faultcast.code.results.check import ChangedFunction
from faultcast.code.results.scan import FunctionRisk
from faultcast.code.source.languages import is_notebook, language_of
from faultcast.code.source.units import Skipped, SourceFile
from faultcast.lsp.checkout import Checkout
from faultcast.lsp.parser import Parser
from faultcast.lsp.text import follow_lines, header_line, split_lines
from faultcast.settings import CheckSettings


@dataclass(frozen=True)
class Mark:
    function: FunctionRisk
    before: FunctionRisk | None
    """As HEAD has it."""
    line: int
    """The one with its name, from 0."""
    concerns: Sequence[tuple[str, str]]
    """The rule and the message of each finding that `faultcast check` would make."""
    excuse: str | None


@dataclass(frozen=True)
class Reading:
    """What is known about one version of a document."""

    lines: Sequence[str] = ()
    marks: Sequence[Mark] = ()
    mistakes: Sequence[tuple[int, str]] = ()
    """Ignore comments that have no effect; lines count from 0."""
    threshold: float = 1.0
    risk_means: str = ""
    notices: Sequence[str] = ()
    damaged: bool = False
    provisional: bool = False
    held: bool = False
    """The marks come from an earlier version, because this one does not parse."""

    def moved_to(self, lines: Sequence[str]) -> "Reading":
        if lines == self.lines:
            return self
        now = follow_lines(self.lines, lines)
        return replace(
            self,
            lines=lines,
            marks=[replace(mark, line=now[mark.line]) for mark in self.marks if mark.line in now],
            mistakes=[(now[line], why) for line, why in self.mistakes if line in now],
        )


class DocumentReader:
    """For one thread at a time."""

    def __init__(self, model: str | None, on_history: Callable[[Exception | None], None]) -> None:
        self._model, self._on_history = model, on_history
        self._parser = Parser()
        self._checkouts: dict[Path, Checkout] = {}
        self._homes: dict[Path, tuple[Checkout, str] | None] = {}

    def read(
        self, place: Path, text: str, folders: Sequence[Path], last: Reading | None, saved: bool
    ) -> Reading:
        """`folders` are those open in the editor, and `last` is the document's previous reading."""
        lines = split_lines(text)
        if place not in self._homes:
            self._homes[place] = self._find_home(place.resolve(), folders)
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
        if project.selection.left_out(path, file):
            return Reading(lines)
        return _score(checkout, project.subprojects.of_file(path).check, path, file, lines)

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
        roots = [repository.work_tree] if repository else [f.resolve() for f in folders] or [place.parent]
        root = next((root for root in roots if root and place.is_relative_to(root)), None)
        if root is None:
            return None
        if root not in self._checkouts:
            self._checkouts[root] = Checkout(root, repository, self._parser, self._model, self._on_history)
        return self._checkouts[root], place.relative_to(root).as_posix()


def _is_half_written(file: SourceFile | Skipped, known: Reading, saved: bool) -> bool:
    if isinstance(file, Skipped):
        return file.reason.startswith("the parser")
    if not file.damaged:
        return False
    lost = len(file.functions) < len(known.marks)
    # Some sound files never parse cleanly, such as C with unusual macros. They must not stay frozen.
    return lost and not saved if known.damaged else lost or not saved


def _score(
    checkout: Checkout, limits: CheckSettings, path: str, file: SourceFile, lines: Sequence[str]
) -> Reading:
    bench = checkout.bench_for(path)
    matching = match_functions(bench.bases[path], {path: file})
    functions = bench.scorer.after({path: file}, matching.origins, matching.renames)[path]
    suppressions = read_suppressions(file)
    marks = []
    for index, (function, origin) in enumerate(zip(functions, matching.origins[path], strict=True)):
        if file.functions[index].is_test:
            continue
        before = bench.before[origin[0]][origin[1]] if origin else None
        line = header_line(lines, function.name, function.start_line - 1, function.end_line - 1)
        concerns = _concerns(
            function, before, bench.scorer.choice.threshold_of(path), limits, checkout.baseline
        )
        marks.append(Mark(function, before, line, concerns, suppressions.reasons.get(index)))
    return Reading(
        lines,
        marks,
        [(line - 1, why) for line, why in suppressions.mistakes],
        threshold=bench.scorer.choice.threshold_of(path),
        risk_means=bench.scorer.choice.model.means,
        notices=() if bench.provisional else bench.scorer.notices,
        damaged=file.damaged,
        provisional=bench.provisional,
    )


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
