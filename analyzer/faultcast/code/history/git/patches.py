"""The shape of a change, and reading it from git's output or from two contents."""

import codecs
from collections.abc import Mapping

import msgspec

from faultcast.code.history.git.repository import decode_path
from faultcast.code.source.languages import language_of

PATCH_OPTIONS = (
    "-p", "-U0", "-M", "-l2000", "--no-ext-diff", "--no-textconv", "--no-color", "--indent-heuristic",
    "--ignore-submodules", "--src-prefix=a/", "--dst-prefix=b/",
)  # fmt: skip
MOST_LINES = 200_000
"""A larger change to one file is a dump or a bundle. Its lines are not followed: they would fill memory."""


class Hunk(msgspec.Struct, gc=False):
    start: int
    """How many lines of the old file precede it."""
    removed: list[bytes]
    added: list[bytes]
    new_start: int
    """How many lines of the new file precede it."""


class Patch(msgspec.Struct, gc=False):
    """One file's change. A path is None on the side where the file does not exist."""

    old_path: str | None
    new_path: str | None
    hunks: list[Hunk]
    old_blob: str | None = None
    new_blob: str | None = None
    lost: bool = False
    """The clone lacks one of its versions, so the file seems to start anew."""

    @property
    def path(self) -> str:
        return self.new_path or self.old_path or ""


def parse_patches(text: bytes, wanted: Mapping[str, bool]) -> list[Patch]:
    """One commit's output. Only the wanted paths get their hunks."""
    patches = []
    for section in text.split(b"\ndiff --git ")[1:]:
        header, _, body = section.partition(b"\n@@ -")
        old, new = _paths(header)
        if len(body) > MOST_LINES and body.count(b"\n") > MOST_LINES:
            patches += [Patch(old, None, [])] if old else []
            patches += [Patch(None, new, [])] if new else []
        else:
            patches.append(Patch(old, new, _hunks(body) if wanted[new or old or ""] else []))
    return patches


def hides_source(output: bytes) -> bool:
    """Whether git took a source file for binary."""
    sections = output.split(b"\ndiff --git ")[1:] if b"\nBinary files " in output else []
    hidden = (_paths(section) for section in sections if b"\nBinary files " in section)
    return any(language_of(new or old or "") for old, new in hidden)


def parse_listed_patches(output: bytes) -> list[Patch]:
    """The regular files in output that begins with a `--raw` listing, with their blob ids."""
    listing, *sections = output.split(b"\ndiff --git ")
    bodies = {_paths(header): body for header, _, body in (s.partition(b"\n@@ -") for s in sections)}
    patches = []
    for details, *names in (line.split(b"\t") for line in listing.split(b"\n") if line.startswith(b":")):
        old_mode, new_mode, old_blob, new_blob, _ = details[1:].decode().split()
        old, new = old_mode.startswith("100"), new_mode.startswith("100")
        paths = _unquote(names[0]) if old else None, _unquote(names[-1]) if new else None
        if old or new:
            hunks = _hunks(bodies.get(paths, b"")) if language_of(paths[1] or paths[0] or "") else []
            patches.append(Patch(*paths, hunks, old_blob if old else None, new_blob if new else None))
    return patches


def _paths(header: bytes) -> tuple[str | None, str | None]:
    names, _, details = header.partition(b"\n")
    if b"rename from " in details and details.startswith((b"similarity", b"old mode")):
        old, new = details.partition(b"\nrename from ")[2].split(b"\n")[:2]
        return _unquote(old), _unquote(new.removeprefix(b"rename to "))
    # Both names are equal, so the middle parts them even when they hold spaces.
    path = _unquote(names[: len(names) // 2])[2:]
    return (
        None if details.startswith(b"new file") else path,
        None if details.startswith(b"deleted") else path,
    )


def _unquote(name: bytes) -> str:
    if name.startswith(b'"'):
        name = codecs.decode(name[1:-1], "unicode_escape").encode("latin-1")
    return decode_path(name)


def _hunks(body: bytes) -> list[Hunk]:
    hunks: list[Hunk] = []
    if not body:
        return hunks
    body = body.replace(b"\n\\ No newline at end of file", b"").rstrip(b"\n")
    shift = 0
    for text in body.split(b"\n@@ -"):
        text, *added = text.split(b"\n+")
        header, *removed = text.split(b"\n-")
        line = int(header[: header.index(b" ")].partition(b",")[0])
        start = line - 1 if removed else line
        hunks.append(Hunk(start, removed, added, start + shift))
        shift += len(added) - len(removed)
    return hunks


def compare(old: bytes, new: bytes) -> list[Hunk]:
    """Hunks between two contents that git does not both hold, whatever their line endings."""
    before, after = (
        text.replace(b"\r\n", b"\n").removesuffix(b"\n").split(b"\n") if text else [] for text in (old, new)
    )
    if before == after:
        return []
    import difflib

    head, tail, shorter = 0, 0, min(len(before), len(after))
    while head < shorter and before[head] == after[head]:
        head += 1
    while tail < shorter - head and before[-1 - tail] == after[-1 - tail]:
        tail += 1
    before, after = before[head : len(before) - tail], after[head : len(after) - tail]
    return [
        Hunk(head + old_start, before[old_start:old_end], after[new_start:new_end], head + new_start)
        for kind, old_start, old_end, new_start, new_end in difflib.SequenceMatcher(
            None, before, after
        ).get_opcodes()
        if kind != "equal"
    ]
