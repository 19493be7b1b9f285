"""The history of a commit: from the cache, extended by the steps since."""

import contextlib
from collections.abc import Collection, Generator, Mapping, Sequence
from itertools import accumulate

import msgspec

from faultcast.cache import Cache, code_stamp, digest
from faultcast.code.history.git.groups import FileGroup
from faultcast.code.history.git.repository import GitError, Repository
from faultcast.code.history.mining.commits import MainLineStep, main_line
from faultcast.code.history.mining.log import Log
from faultcast.code.history.replay.history import History, HistoryDepth, PackedHistory
from faultcast.code.history.replay.labels import HistoryRules, Labeller
from faultcast.progress import Progress, silent

RECENT_STEPS = 500
"""Even the history of a few files holds this many of the latest steps whole."""
_CHECKPOINT_LAG = 25
"""A second history is kept this many steps back, to start from after an amend, a rebase or a switch."""
_CHECKPOINT_LIFE = 100

_NO_GIT = "There is no git history here, so risk comes from the code alone."
_SHALLOW = (
    "This clone is shallow, so risk comes from the code alone. "
    "Run `git fetch --unshallow`, or set `fetch-depth: 0` in CI."
)
_PARTIAL = (
    "This partial clone lacks old file contents (none were fetched), so risk comes from the code alone. "
    "Clone without --filter to use history."
)


def read_history(
    repository: Repository | None,
    revision: str | None,
    rules: HistoryRules,
    cache: Cache,
    progress: Progress = silent,
    *,
    cache_slot: str = "head",
    jobs: int = 1,
    only: Collection[str] | None = None,
) -> History:
    """As far as the clone allows. With `only`, it may know just those files: see `History.whole`."""
    if repository is None or revision is None:
        return _lacking("none", _NO_GIT)
    if repository.shallow:
        return _lacking("shallow", _SHALLOW)
    try:
        reader = HistoryReader(repository, revision, rules, cache, cache_slot=cache_slot, jobs=jobs)
        history = reader.read(progress) if only is None else reader.read_files(only, progress)
    except GitError:
        if repository.is_partial():
            return _lacking("shallow", _PARTIAL)
        raise
    history.notices = rules.fixes.notices(history.ids())
    return history


def _lacking(depth: HistoryDepth, notice: str) -> History:
    history = History()
    history.depth, history.notices = depth, [notice]
    return history


class HistoryReader:
    def __init__(
        self,
        repository: Repository,
        tip: str,
        rules: HistoryRules,
        cache: Cache,
        *,
        cache_slot: str = "head",
        jobs: int = 1,
    ) -> None:
        """With a `cache_slot` of its own, a look at an old revision evicts nothing."""
        self.repository, self.tip, self.rules, self.cache = repository, tip, rules, cache
        self._labeller = Labeller(repository, tip, rules.fixes)
        self._groups = [FileGroup("product"), *([FileGroup("other")] if rules.every_role else [])]
        self._cache_slots = list(dict.fromkeys((cache_slot, "head")))
        self._earlier = History()
        self._line: list[str] | None = None
        """The ids of the steps that follow those which `_earlier` had."""
        self._line_start = 0
        self._log = Log(repository, cache, self._id_of, jobs)
        self._all: dict[int, MainLineStep] | None = None
        self.key = digest(
            str(repository.common_dir),
            code_stamp("code/history"),
            code_stamp("code/source"),
            msgspec.json.encode([rules, self._labeller.rule_files]),
        )

    def read(self, progress: Progress = silent) -> History:
        return self._from_cache("whole", progress) or self._from_log(0, progress)

    def read_files(self, paths: Collection[str], progress: Progress = silent) -> History:
        if history := self._from_cache("whole", progress):
            return history
        from faultcast.code.history.replay import lineage

        if len(paths) <= lineage.MOST_FILES:
            history = self._from_cache("recent", progress)
            if history is None and (count := len(self.all_steps())) > 2 * RECENT_STEPS:
                history = self._from_log(count - RECENT_STEPS, progress)
            if history and lineage.Tracer(history, self._steps_of, self.cache, self.key, progress).trace(
                paths
            ):
                return history
        return self._from_log(0, progress)

    def all_steps(self) -> list[MainLineStep]:
        """Without labels or scripts."""
        return list(self._all_by_number().values())

    def steps(self, start: int = 0, stop: int | None = None) -> Generator[MainLineStep]:
        """With labels and scripts."""
        return self.steps_at(range(len(self._all_by_number()))[start:stop])

    def steps_at(self, numbers: Sequence[int]) -> Generator[MainLineStep]:
        """`numbers` must ascend."""
        steps = self._all_by_number()
        firsts = _first_numbers(steps, 0)
        return self._labelled({number: steps[number] for number in numbers}, firsts)

    def _all_by_number(self) -> dict[int, MainLineStep]:
        if self._all is None:
            if self._line is None:
                self._line = main_line(self.repository, self.tip) or []
            self._all = self._log.steps(range(self._line_start + len(self._line)))
        return self._all

    def _id_of(self, step: int) -> str:
        if step < self._line_start:
            return self._earlier.step_id(step)
        return (self._line or [])[step - self._line_start]

    def _steps_of(self, history: History, numbers: Sequence[int]) -> Generator[MainLineStep]:
        steps = {n: self._all[n] for n in numbers} if self._all else self._log.steps(numbers)
        return self._labelled(steps, {number: history.first_number(number) for number in numbers})

    def _labelled(
        self, steps: dict[int, MainLineStep], firsts: Mapping[int, int], progress: Progress = silent
    ) -> Generator[MainLineStep]:
        self._labeller.prepare(steps.values())
        done = 0

        def report() -> None:
            progress("Reading history", done, len(steps))

        with contextlib.ExitStack() as stack:
            streams = (self._log.edits(steps, followed, report) for followed in self._groups)
            groups = [stack.enter_context(contextlib.closing(stream)) for stream in streams]
            for (number, step), *edits in zip(steps.items(), *groups, strict=True):
                yield self._labeller.label(step, firsts[number], edits)
                done += 1
                report()

    def _from_cache(self, kind: str, progress: Progress) -> History | None:
        for cache_slot in self._cache_slots:
            for age in ("latest", "checkpoint"):
                packed = self.cache.get("history", digest(self.key, kind, cache_slot, age), PackedHistory)
                if packed is None:
                    continue
                line = [] if packed.tip == self.tip else main_line(self.repository, self.tip, packed.tip)
                if line is None:
                    continue
                history = self._earlier = History(packed)
                self._line, self._line_start = line, history.steps
                if line:
                    steps = self._log.steps(range(history.steps, history.steps + len(line)))
                    self._extend(history, steps, progress)
                return history
        return None

    def _from_log(self, start: int, progress: Progress) -> History:
        """The steps before `start` give only their commits and paths."""
        history, steps = History(), self._all_by_number()
        history.whole = not start
        if older := {number: steps[number] for number in range(start)}:
            self._log.add_paths(older)
            self._labeller.prepare(older.values())
            for step in older.values():
                history.enter(self._labeller.label(step, len(history), ()))
        self._extend(history, {number: steps[number] for number in range(start, len(steps))}, progress)
        return history

    def _extend(self, history: History, steps: dict[int, MainLineStep], progress: Progress) -> None:
        checkpoint = history.steps + len(steps) - _CHECKPOINT_LAG
        if len(steps) <= _CHECKPOINT_LAG:
            # Too few new steps to keep a checkpoint that far back. Renew it here once in _CHECKPOINT_LIFE.
            crosses = history.steps // _CHECKPOINT_LIFE != (history.steps + len(steps)) // _CHECKPOINT_LIFE
            checkpoint = history.steps + 1 if crosses else -1
        firsts = _first_numbers(steps, len(history))
        with contextlib.closing(self._labelled(steps, firsts, progress)) as labelled:
            for step in labelled:
                history.enter(step)
                if history.steps == checkpoint:
                    self._store("checkpoint", history)
        self._store("latest", history)

    def _store(self, age: str, history: History) -> None:
        if self.cache.folder is not None:
            key = digest(self.key, "whole" if history.whole else "recent", self._cache_slots[0], age)
            self.cache.put("history", key, history.pack())


def _first_numbers(steps: dict[int, MainLineStep], first: int) -> dict[int, int]:
    """Of steps that follow one another."""
    sizes = (len(step.merged) + 1 for step in steps.values())
    return dict(zip(steps, accumulate(sizes, initial=first), strict=False))
