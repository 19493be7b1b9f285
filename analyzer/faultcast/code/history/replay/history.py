"""A history: the log replayed up to one commit, as a table of commits and each file's trails."""

import zlib
from array import array
from collections import Counter
from collections.abc import Iterator
from typing import Literal

import msgspec
import numpy as np
from numpy.typing import NDArray

from faultcast.code.history.fixes.wording import short_title
from faultcast.code.history.git.patches import Patch
from faultcast.code.history.git.repository import decode_path, encode_path
from faultcast.code.history.mining.commits import MainLineStep
from faultcast.code.history.mining.credit import Credit
from faultcast.code.history.mining.edits import build_script
from faultcast.code.history.replay.clock import believable, steady_now
from faultcast.code.history.replay.trails import PackedFile, Trails

Integers = NDArray[np.int64]
HistoryDepth = Literal["full", "shallow", "none"]
COLUMNS = ("time", "author", "line_of_work", "purpose", "fix", "files", "lines", "tests", "added")
"""As in `Commit`, with numbers for the author and the purpose."""
PURPOSES = ("other", "fix", "correction", "feature", "upkeep")


class Branch(msgspec.Struct):
    spans: dict[str, list[tuple[int, int]]]
    """By path: pairs of lines, from 0. The branch changes a function that holds both of a pair."""


class OpenWork(msgspec.Struct):
    branches: list[Branch] = []
    own_commits: list[str] = []
    """Commits of the checked-out branch that the main branch does not have yet."""


class PackedHistory(msgspec.Struct, gc=False):
    tip: str = ""
    whole: bool = True
    table: bytes = b""
    titles: bytes = b""
    names: dict[int, str] = {}
    step_ends: bytes = b""
    causes: bytes = b""
    paths: bytes = b""
    changed: bytes = b""
    changed_ends: bytes = b""
    files: dict[bytes, PackedFile] = {}


class History:
    """Commits are numbered in the order they reached the main line. With none, it is false."""

    def __init__(self, packed: PackedHistory | None = None) -> None:
        packed = packed or PackedHistory()
        self.tip = packed.tip
        self.whole = packed.whole
        """False if only some files have trails, and only their commits and the latest steps have labels."""
        self.depth: HistoryDepth = "full"
        self.notices: list[str] = []
        self.open_work = OpenWork()
        self.trails = Trails(packed.files)
        self.names = packed.names
        """Of the authors."""
        self.step_ends = array("I", packed.step_ends)
        """For each step, the number after its last commit."""
        self.causes = array("i", packed.causes)
        """Fours of a fix, a commit whose lines it rewrote, how many, and whether any were product code."""
        self.changed, self.changed_ends = array("I", packed.changed), array("I", packed.changed_ends)
        """The numbers of the paths that the steps changed, and where each step's end."""
        self._table = array("q", packed.table)
        self._titles: list[bytes] = packed.titles.split(b"\n") if packed.titles else []
        self._paths = bytearray(packed.paths or b"\0")
        self._path_numbers: dict[str, int] | None = None

    def __len__(self) -> int:
        return len(self._titles)

    @property
    def steps(self) -> int:
        return len(self.step_ends)

    @property
    def now(self) -> int:
        """The time of the last commit. The ages that reports show count from here."""
        return int(self.column("time")[-1]) if self else 0

    @property
    def steady_now(self) -> int:
        """The ages that models read count from here. An empty commit does not move it."""
        times = self.column("time")[np.array(self.step_ends, dtype=np.int64) - 1]
        times = times[np.diff(np.array(self.changed_ends, dtype=np.int64), prepend=0) > 0]
        return steady_now(times) if len(times) else self.now

    def column(self, name: str) -> Integers:
        values = np.frombuffer(self._table, dtype=np.int64)[COLUMNS.index(name) :: len(COLUMNS)].copy()
        return believable(values) if name == "time" else values

    def row(self, number: int) -> tuple[int, ...]:
        return tuple(self._table[number * len(COLUMNS) : (number + 1) * len(COLUMNS)])

    def set_row(self, number: int, row: tuple[int, ...]) -> None:
        self._table[number * len(COLUMNS) : (number + 1) * len(COLUMNS)] = array("q", row)

    def describe(self, number: int) -> tuple[str, str]:
        """A commit's id and title."""
        commit_id, _, title = self._titles[number].decode().partition(" ")
        return commit_id, title

    def ids(self) -> Iterator[str]:
        return (title.partition(b" ")[0].decode() for title in self._titles)

    def step_id(self, step: int) -> str:
        return self.describe(self.step_ends[step] - 1)[0]

    def first_number(self, step: int) -> int:
        return self.step_ends[step - 1] if step else 0

    def file(self, path: str) -> PackedFile | None:
        return self.trails.file(path)

    def path_number(self, path: str) -> int:
        """-1 if no step changed it."""
        if self._path_numbers is not None:
            return self._path_numbers.get(path, -1)
        place = self._paths.find(b"\0%b\0" % encode_path(path))
        return self._paths.count(0, 0, place) if place >= 0 else -1

    def all_paths(self) -> list[str]:
        """Every path that there ever was, by number."""
        return decode_path(bytes(self._paths)).split("\0")[1:-1]

    def steps_changing(self, path: str) -> Integers:
        places = np.flatnonzero(np.frombuffer(self.changed, dtype=np.int32) == self.path_number(path))
        return np.searchsorted(np.frombuffer(self.changed_ends, dtype=np.uint32), places, side="right")

    def enter(self, step: MainLineStep) -> None:
        """Go on by one labelled step."""
        fixes = {}
        for number, (commit, row) in enumerate(zip(step.commits, rows_of(step), strict=True), len(self)):
            self._table.extend(row)
            self._titles.append(f"{commit.id} {short_title(commit.message)}".encode(errors="replace"))
            self.names[row[1]] = commit.name
            if commit.fix >= 0:
                fixes[number] = commit.fix
        blamed = [
            (fixes[commit], writer, place < step.product_scripts)
            for place, script in enumerate(step.scripts)
            for commit, writer in self.trails.replay(script, fixes)
        ]
        if blamed:
            in_product = {row[:2] for row in blamed if row[2]}
            for pair, lines in Counter(row[:2] for row in blamed).items():
                self.causes.extend((*pair, lines, pair in in_product))
        self._enter_paths(step.paths or [])
        self.step_ends.append(len(self))
        self.tip = step.commit.id

    def carry_over(self, patches: list[Patch]) -> None:
        """Move the trails through edits that are not committed. It adds no commit."""
        self.trails.replay(build_script(patches, Credit(())))

    def _enter_paths(self, paths: list[str]) -> None:
        if self._path_numbers is None:
            self._path_numbers = {path: number for number, path in enumerate(self.all_paths())}
        numbers = self._path_numbers
        for path in paths:
            if path not in numbers:
                numbers[path] = len(numbers)
                self._paths += encode_path(path) + b"\0"
            self.changed.append(numbers[path])
        self.changed_ends.append(len(self.changed))

    def pack(self) -> PackedHistory:
        return PackedHistory(
            self.tip, self.whole, self._table.tobytes(), b"\n".join(self._titles), dict(self.names),
            self.step_ends.tobytes(), self.causes.tobytes(), bytes(self._paths), self.changed.tobytes(),
            self.changed_ends.tobytes(), self.trails.pack(),
        )  # fmt: skip


def rows_of(step: MainLineStep) -> list[tuple[int, ...]]:
    return [
        (
            c.time, zlib.crc32(c.author.encode()), c.line_of_work, PURPOSES.index(c.purpose), c.fix,
            c.files, c.lines, c.tests, c.added,
        )
        for c in step.commits
    ]  # fmt: skip
