"""The log: mined facts, kept by commit id. It only grows, and no setting makes any of it stale."""

import contextlib
from collections.abc import Callable, Generator, Sequence

import msgspec
from msgspec.msgpack import Decoder

from faultcast.cache import Cache, digest
from faultcast.code.history.git.groups import FileGroup
from faultcast.code.history.git.repository import Repository
from faultcast.code.history.git.stream import changed_paths
from faultcast.code.history.mining.commits import MainLineStep, list_steps
from faultcast.code.history.mining.miner import Edits, Extents, Mined, mine

FORMAT = "1"
"""Raise it whenever the same commits would be mined to other bytes."""
_PAGE_STEPS = 256
_STEP, _EXTENTS, _EDITS = Decoder(MainLineStep), Decoder(Extents), Decoder(Edits)

StepIds = Callable[[int], str]
"""The id of each step of one main line, counting from 0."""


class _Pages:
    """One kind of fact. A page is named after its first step, and holds what follows it on any branch."""

    def __init__(self, cache: Cache, name: str, id_of: StepIds) -> None:
        self._cache, self._name, self._id_of = cache, name, id_of
        self._pages: dict[int, dict[str, msgspec.Raw]] = {}
        self._unsaved: int | None = None

    def get(self, step: int) -> msgspec.Raw | None:
        return self._page(step // _PAGE_STEPS).get(self._id_of(step))

    def add(self, step: int, fact: object) -> None:
        if self._cache.folder is None:
            return
        if self._unsaved != step // _PAGE_STEPS:
            self.save()
        # A step with a path that is not UTF-8 is simply mined each time.
        with contextlib.suppress(UnicodeError):
            self._page(step // _PAGE_STEPS)[self._id_of(step)] = msgspec.Raw(msgspec.msgpack.encode(fact))
            self._unsaved = step // _PAGE_STEPS

    def save(self) -> None:
        number, self._unsaved = self._unsaved, None
        if number is not None:
            self._cache.put("log", self._key(number), self._pages.pop(number))

    def _page(self, number: int) -> dict[str, msgspec.Raw]:
        if number not in self._pages:
            self._pages[number] = self._cache.get("log", self._key(number), dict[str, msgspec.Raw]) or {}
        return self._pages[number]

    def _key(self, number: int) -> str:
        return digest(self._name, self._id_of(number * _PAGE_STEPS))


class Log:
    """Whatever it lacks is mined when first asked for, so a group that nobody reads costs nothing."""

    def __init__(self, repository: Repository, cache: Cache, id_of: StepIds, jobs: int = 1) -> None:
        self._repository, self._cache, self._id_of, self._jobs = repository, cache, id_of, jobs
        self._steps = self._pages("steps")

    def steps(self, numbers: Sequence[int]) -> dict[int, MainLineStep]:
        """By number, which must ascend. A step that is not in the log yet has no paths."""
        found = {n: _STEP.decode(raw) for n in numbers if (raw := self._steps.get(n)) is not None}
        if missing := [number for number in numbers if number not in found]:
            since = self._id_of(missing[0] - 1) if missing[0] else None
            listed = list_steps(self._repository, self._id_of(missing[-1]), since)
            found |= {number: listed[number - missing[0]] for number in missing}
        return {number: found[number] for number in numbers}

    def add_paths(self, steps: dict[int, MainLineStep]) -> None:
        """Without mining their edits."""
        if missing := [number for number, step in steps.items() if step.paths is None]:
            pairs = [steps[number].commit.with_parent for number in missing]
            for number, paths in zip(missing, changed_paths(self._repository, pairs), strict=True):
                self._add_step(number, steps[number], sorted(paths))
            self._steps.save()

    def edits(
        self, steps: dict[int, MainLineStep], followed: FileGroup, on_wait: Callable[[], None]
    ) -> Generator[Edits]:
        """For each step in order. By then the step has its paths."""
        pages = self._pages(followed.group)
        known = {
            number: raw
            for number, step in steps.items()
            if step.paths is not None and (raw := pages.get(number)) is not None and _fits(raw, followed)
        }
        missing = [step for number, step in steps.items() if number not in known]
        try:
            with contextlib.closing(self._mine(missing, followed, on_wait)) as mined:
                for number, step in steps.items():
                    if number in known:
                        yield _EDITS.decode(known.pop(number))
                        continue
                    paths, edits = next(mined)
                    if step.paths is None:
                        self._add_step(number, step, paths)
                    pages.add(number, edits)
                    yield edits
        finally:
            self._steps.save()
            pages.save()

    def _mine(
        self, steps: list[MainLineStep], followed: FileGroup, on_wait: Callable[[], None]
    ) -> Generator[Mined]:
        if self._jobs == 1 or not steps:
            return mine(self._repository, steps, followed)
        from faultcast.code.history.mining.parallel import mine_in_shares

        return mine_in_shares(self._repository, steps, followed, self._jobs, on_wait)

    def _add_step(self, number: int, step: MainLineStep, paths: list[str]) -> None:
        step.paths = paths
        self._steps.add(number, step)

    def _pages(self, kind: str) -> _Pages:
        return _Pages(self._cache, digest(FORMAT, str(self._repository.common_dir), kind), self._id_of)


def _fits(edits: msgspec.Raw, followed: FileGroup) -> bool:
    """A new language, or a new rule for roles, can move a file into or out of a group."""
    stored = _EXTENTS.decode(edits)
    return stored.complete and all(
        all(followed[path] for path, _, _ in extent.files)
        and not any(map(followed.__getitem__, extent.others))
        for extent in stored.extents
    )
