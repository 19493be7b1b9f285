"""The ledger of a commit: from the cache, extended by the commits since."""

import contextlib
import re
from collections.abc import Generator

import msgspec

from faultcast.cache import Cache, code_stamp, digest
from faultcast.code.history.changes import Change, HistoryRules, first_numbers, read_changes
from faultcast.code.history.commits import Step, list_steps
from faultcast.code.history.git import Repository
from faultcast.code.history.ledger import Ledger, PackedLedger
from faultcast.code.history.objects import Blobs, files_at
from faultcast.progress import Progress, silent

_IGNORE_FILE = ".git-blame-ignore-revs"
_CHECKPOINT_LAG = 25
"""A second ledger is kept this many steps back, to start from after an amend, a rebase or a switch."""
_CHECKPOINT_LIFE = 100


class LedgerReader:
    def __init__(
        self,
        repository: Repository,
        tip: str,
        rules: HistoryRules,
        cache: Cache,
        *,
        shelf: str = "head",
        jobs: int = 1,
    ) -> None:
        """`shelf` names a place in the cache, so that a look at an old revision evicts nothing."""
        self.repository, self.tip, self.rules, self.cache = repository, tip, rules, cache
        self._jobs = jobs
        self._rule_files = files_at(repository, tip, [_IGNORE_FILE, ".mailmap"])
        self._shelves = list(dict.fromkeys((shelf, "head")))
        self.key = digest(
            str(repository.common_dir),
            code_stamp("code/history"),
            code_stamp("code/source"),
            msgspec.json.encode([rules, self._rule_files]),
        )

    def read(self, progress: Progress = silent) -> Ledger:
        return self.read_cached(progress) or self._extend(Ledger(), self.all_steps(), progress)

    def read_cached(self, progress: Progress = silent) -> Ledger | None:
        """The ledger, if the cache holds an earlier one to build on."""
        for shelf in self._shelves:
            for slot in ("latest", "checkpoint"):
                packed = self.cache.get("history", digest(self.key, shelf, slot), PackedLedger)
                if packed is None:
                    continue
                if packed.tip == self.tip:
                    return Ledger(packed)
                # The old tip may be gone, after a rebase and a garbage collection.
                known = self.repository.find_commit(packed.tip)
                if known and (steps := list_steps(self.repository, self.tip, packed.tip)):
                    return self._extend(Ledger(packed), steps, progress)
        return None

    def all_steps(self) -> list[Step]:
        return list_steps(self.repository, self.tip) or []

    def ignored_commits(self) -> frozenset[str]:
        if _IGNORE_FILE in self._rule_files:
            with contextlib.suppress(OSError), Blobs(self.repository) as blobs:
                text = (
                    blobs.read(self._rule_files[_IGNORE_FILE]).replace(b"\0", b"").decode("ascii", "ignore")
                )
                return frozenset(re.findall(r"^\s*([0-9a-f]{40,64})\b", text.lower(), re.MULTILINE))
        return frozenset()

    def changes(self, steps: list[Step], first_number: int = 0) -> Generator[Change]:
        """Of steps that follow one another."""
        asked = self.repository, steps, self.rules, self.ignored_commits(), first_numbers(steps, first_number)
        if self._jobs > 1:
            from faultcast.code.history.shares import read_in_shares

            yield from read_in_shares(*asked, self._jobs)
        else:
            yield from read_changes(*asked)

    def _extend(self, ledger: Ledger, steps: list[Step], progress: Progress) -> Ledger:
        checkpoint = ledger.steps + len(steps) - _CHECKPOINT_LAG
        if len(steps) <= _CHECKPOINT_LAG:
            # The wanted place is behind us; every so often the ledger at hand serves instead.
            crosses = ledger.steps // _CHECKPOINT_LIFE != (ledger.steps + len(steps)) // _CHECKPOINT_LIFE
            checkpoint = ledger.steps + 1 if crosses else -1
        with contextlib.closing(self.changes(steps, len(ledger))) as changes:
            for done, change in enumerate(changes, 1):
                change.enter(ledger)
                if ledger.steps == checkpoint:
                    self._store("checkpoint", ledger)
                progress("Reading history", done, len(steps))
        self._store("latest", ledger)
        return ledger

    def _store(self, slot: str, ledger: Ledger) -> None:
        if self.cache.folder is not None:
            self.cache.put("history", digest(self.key, self._shelves[0], slot), ledger.pack())
