"""Everything known of a repository's past up to one commit: a table of commits, and each file's trails."""

from array import array

import msgspec

from faultcast.code.history.git import encode_path
from faultcast.code.history.trails import FileTrails, PackedFile

COLUMNS = ("time", "author", "line_of_work", "purpose", "fix", "files", "lines", "tests")
"""`fix` is the number of the commit that stands for the fix this one is part of, or -1."""
PURPOSES = ("other", "fix", "correction", "feature", "upkeep")


class PackedLedger(msgspec.Struct, gc=False):
    tip: str
    steps: int
    table: bytes
    titles: bytes
    files: dict[bytes, PackedFile]


class Ledger:
    """Commits are numbered in the order they reached the main line."""

    def __init__(self, packed: PackedLedger | None = None) -> None:
        packed = packed or PackedLedger("", 0, b"", b"", {})
        self.tip = packed.tip
        self.steps = packed.steps
        self.table = array("q", packed.table)
        self._titles: list[bytes] = packed.titles.split(b"\n") if packed.titles else []
        self._packed = dict(packed.files)
        self._open: dict[bytes, FileTrails] = {}

    def __len__(self) -> int:
        return len(self._titles)

    def add_commit(self, commit_id: str, title: str, row: tuple[int, ...]) -> None:
        self.table.extend(row)
        self._titles.append(f"{commit_id} {title[:120]}".encode(errors="replace"))

    def row(self, number: int) -> tuple[int, ...]:
        return tuple(self.table[number * len(COLUMNS) : (number + 1) * len(COLUMNS)])

    def set_row(self, number: int, row: tuple[int, ...]) -> None:
        self.table[number * len(COLUMNS) : (number + 1) * len(COLUMNS)] = array("q", row)

    def cut_back(self, commits: int, steps: int) -> None:
        """Forget the later commits, of a ledger that holds no files."""
        del self.table[commits * len(COLUMNS) :], self._titles[commits:]
        self.tip, self.steps = self.describe(commits - 1)[0] if commits else "", steps

    def describe(self, number: int) -> tuple[str, str]:
        """A commit's id and title."""
        commit_id, _, title = self._titles[number].decode().partition(" ")
        return commit_id, title

    def take(self, path: str | None) -> FileTrails:
        key = encode_path(path or "")
        if key in self._packed:
            return FileTrails.unpack(self._packed.pop(key))
        return self._open.pop(key, None) or FileTrails([], [], [])

    def put(self, path: str, trails: FileTrails) -> None:
        key = encode_path(path)
        self._packed.pop(key, None)
        self._open[key] = trails

    def put_packed(self, path: str, packed: PackedFile) -> None:
        key = encode_path(path)
        self._open.pop(key, None)
        self._packed[key] = packed

    def file(self, path: str) -> PackedFile | None:
        key = encode_path(path)
        if key in self._open:
            self._packed[key] = self._open.pop(key).pack()
        return self._packed.get(key)

    def pack(self) -> PackedLedger:
        """A snapshot. Files stay unpacked, so that the replay can go on."""
        files = {**self._packed, **{key: trails.pack() for key, trails in self._open.items()}}
        return PackedLedger(self.tip, self.steps, self.table.tobytes(), b"\n".join(self._titles), files)
