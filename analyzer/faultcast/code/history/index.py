"""Which steps of the main line changed each path: found from trees alone, with no file read."""

from array import array
from bisect import bisect_left
from collections.abc import Sequence

import msgspec

from faultcast.cache import digest
from faultcast.code.history.changes import Record
from faultcast.code.history.commits import Step, list_steps
from faultcast.code.history.git import decode_path, encode_path
from faultcast.code.history.ledger import Ledger, PackedLedger
from faultcast.code.history.patches import Followed, feed_of
from faultcast.code.history.reader import LedgerReader

_RECENT_STEPS = 200


class _Stored(msgspec.Struct, gc=False):
    commits: PackedLedger
    ends: bytes
    touching: dict[bytes, bytes]


class StepIndex:
    """Steps count from 0. It is cached, and extended or cut back to the reader's tip."""

    def __init__(self, reader: LedgerReader) -> None:
        self._reader = reader
        key = digest(reader.key, "index")
        stored = reader.cache.get("history", key, _Stored)
        self.ledger = Ledger(stored.commits if stored else None)
        """Every commit, but only what is known without a diff, and no files."""
        self._ends = array("I", stored.ends if stored else b"")
        self._touching = stored.touching if stored else {}
        self._listed: list[Step] = []
        if self.ledger.tip != reader.tip:
            self._cut_back(self._shared_steps() if stored else 0)
            if self.ledger.tip != reader.tip:
                self._extend(list_steps(reader.repository, reader.tip, self.ledger.tip or None) or [])
                reader.cache.put(
                    "history", key, _Stored(self.ledger.pack(), self._ends.tobytes(), self._touching)
                )

    def __len__(self) -> int:
        return len(self._ends)

    def steps_touching(self, path: str, before: int) -> Sequence[int]:
        steps = array("I", self._touching.get(encode_path(path), b""))
        return steps[: bisect_left(steps, before)]

    def commit_id(self, step: int) -> str:
        return self.ledger.describe(self._ends[step] - 1)[0]

    def first_number(self, step: int) -> int:
        """The ledger's number for the first commit that a step brought."""
        return self._ends[step - 1] if step else 0

    def steps(self, numbers: Sequence[int]) -> list[Step]:
        oldest = min(numbers)
        if oldest < len(self) - len(self._listed):
            since = self.commit_id(oldest - 1) if oldest else None
            self._listed = list_steps(self._reader.repository, self._reader.tip, since) or []
        return [self._listed[number - len(self)] for number in numbers]

    def _shared_steps(self) -> int:
        """How many of the stored steps lead to the tip. The last few nearly always settle it."""
        for most in (_RECENT_STEPS, -1):
            listing = self._reader.repository.run(
                "rev-list", "--first-parent", f"--max-count={most}", self._reader.tip, "--"
            )
            line = set(listing.decode().split())
            candidates = range(len(self))[::-1]
            for step in candidates[:most] if most > 0 else candidates:
                if self.commit_id(step) in line:
                    return step + 1
        return 0

    def _cut_back(self, steps: int) -> None:
        if steps < len(self):
            self.ledger.cut_back(self.first_number(steps), steps)
            del self._ends[steps:]
            for path, packed in self._touching.items():
                touching = array("I", packed)
                self._touching[path] = touching[: bisect_left(touching, steps)].tobytes()

    def _extend(self, steps: list[Step]) -> None:
        followed = Followed(self._reader.rules.every_role)
        for path, numbers in self._changed_paths(steps).items():
            if followed[decode_path(path)]:
                self._touching[path] = self._touching.get(path, b"") + array("I", numbers).tobytes()
        for step in steps:
            for commit in (*step.merged, step.commit):
                Record(commit).enter(self.ledger)
            self._ends.append(len(self.ledger))
        self.ledger.tip, self.ledger.steps, self._listed = self._reader.tip, len(self), steps

    def _changed_paths(self, steps: list[Step]) -> dict[bytes, list[int]]:
        listing = self._reader.repository.run(
            *("diff-tree", "--stdin", "--always", "--root", "-r", "-z", "--name-only", "--ignore-submodules"),
            feed=feed_of([step.commit.with_parent for step in steps]),
            variables={"GIT_FLUSH": "0"},
        )
        # Ids and paths come mixed, but no file can be named after a commit that follows its own.
        ids = (step.commit.id.encode() for step in steps)
        coming, number = next(ids, None), len(self) - 1
        changed: dict[bytes, list[int]] = {}
        for field in listing.split(b"\0")[:-1]:
            if field == coming:
                coming, number = next(ids, None), number + 1
            else:
                changed.setdefault(field, []).append(number)
        return changed
