"""Streaming git's diffs of many commits, and parsing them."""

import codecs
import contextlib
import os
from collections.abc import Iterator, Sequence
from typing import IO

import msgspec

from faultcast.code.history.git import GitError, Repository, decode_path
from faultcast.code.history.objects import Blobs
from faultcast.code.source.languages import language_of, suffixes
from faultcast.code.source.roles import TEST_FOLDERS, VENDOR_FOLDERS, role_of

_PATCH = (
    "-r", "-p", "-U0", "-M", "-l2000", "--no-ext-diff", "--no-textconv", "--no-color", "--indent-heuristic",
    "--ignore-submodules", "--src-prefix=a/", "--dst-prefix=b/",
)  # fmt: skip
_DIFF = ("diff-tree", "--stdin", "--always", "--root", "--format=%x01", *_PATCH)
# By default git keeps the whole pack mapped as it goes.
_SMALL_PACK_WINDOWS = ("-c", "core.packedGitWindowSize=8m", "-c", "core.packedGitLimit=64m")
_COMMIT_MARK = b"\x01"
_CHUNK_BYTES = 1 << 19
MOST_LINES = 200_000
"""A larger change to one file is a dump or a bundle. Its lines are not followed: they would fill memory."""

Pair = tuple[str, str | None]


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

    @property
    def path(self) -> str:
        return self.new_path or self.old_path or ""


class Diff(msgspec.Struct, gc=False):
    patches: list[Patch]
    """Of the files whose history is followed."""
    other_paths: list[str]


class Followed(dict[str, bool]):
    """Says by path whether a file's lines are followed: product source, or any source."""

    def __init__(self, every_role: bool) -> None:
        self.every_role = every_role

    def __missing__(self, path: str) -> bool:
        answer = self[path] = bool(language_of(path)) and (self.every_role or role_of(path) == "product")
        return answer

    def attributes(self) -> str:
        """Git attributes that spare git the diffs of most files that are not followed."""
        any_case = ("".join(f"[{c.lower()}{c.upper()}]" for c in suffix[1:]) for suffix in sorted(suffixes()))
        rules = ["* -diff", *(f"*.{suffix} diff" for suffix in any_case)]
        if not self.every_role:
            rules += [f"**/{folder}/** -diff" for folder in (*TEST_FOLDERS, *VENDOR_FOLDERS)]
            rules += [f"{pattern} -diff" for pattern in ("*_test.go", "/testing/**", "/spec/**", "/t/**")]
            rules += [f"/{folder}/** -diff" for folder in ("deps", "dist", "doc", "docs")]
        return "\n".join(rules) + "\n"


def read_diffs(
    repository: Repository,
    pairs: Sequence[Pair],
    followed: Followed,
    paths: Sequence[str] = (),
) -> Iterator[Diff]:
    """The diff of each (commit, the commit to compare it with), in order."""
    done, limits = 0, [f":(literal){path}" for path in paths]
    while done < len(pairs):
        try:
            for diff in _stream_diffs(repository, pairs[done:], followed, limits):
                done += 1
                yield diff
            return
        except GitError:
            yield _diff_despite_damage(repository, pairs[done], followed, limits)
            done += 1


def read_diff(repository: Repository, *command: str) -> list[Patch]:
    """The regular files that one `diff-tree` or `diff-index` lists, with their blob ids."""
    output = repository.run(command[0], "--raw", "--no-abbrev", *_PATCH, *command[1:], "--")
    listing, *sections = output.split(b"\ndiff --git ")
    hidden = (_paths(section) for section in sections if b"\nBinary files " in section)
    if "--text" not in command and any(language_of(new or old or "") for old, new in hidden):
        return read_diff(repository, command[0], "--text", *command[1:])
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


def feed_of(pairs: Sequence[Pair]) -> bytes:
    return "".join(f"{new} {old}\n" if old else f"{new}\n" for new, old in pairs).encode()


def _stream_diffs(
    repository: Repository, pairs: Sequence[Pair], followed: Followed, limits: list[str]
) -> Iterator[Diff]:
    """A diff is given only once it is known to be whole."""
    last = None
    with (
        _own_attributes(followed) as (settings, variables),
        repository.stream(
            *(*settings, *_SMALL_PACK_WINDOWS, *_DIFF, *_overruling(repository), "--", *limits),
            feed=feed_of(pairs),
            variables=variables,
        ) as output,
    ):
        for text in _split_commits(output):
            if last is not None:
                yield _parse(last, followed)
            last = text
    if last is not None:
        yield _parse(last, followed)


def _diff_despite_damage(repository: Repository, pair: Pair, followed: Followed, limits: list[str]) -> Diff:
    """Some clones lack their largest files. Those lose their history; the others keep it."""
    listing = repository.run(
        "diff-tree", "--stdin", "--root", "-r", "-z", "--no-commit-id", feed=feed_of([pair])
    )
    fields = listing.split(b"\0")
    lacking = []
    with Blobs(repository) as blobs:
        for details, name in zip(fields[::2], fields[1::2], strict=False):
            path = decode_path(name)
            if not all(blobs.holds(blob) for blob in details.decode().split()[2:4] if blob.strip("0")):
                if followed[path] and repository.is_partial():
                    raise GitError(
                        f"This partial clone lacks an old version of {path}. Clone without --filter."
                    )
                lacking.append(path)
    (diff,) = _stream_diffs(
        repository, [pair], followed, limits + [f":(literal,exclude){p}" for p in lacking]
    )
    diff.patches += [Patch(None, path, []) for path in lacking if followed[path]]
    return diff


@contextlib.contextmanager
def _own_attributes(followed: Followed) -> Iterator[tuple[list[str], dict[str, str]]]:
    """Hide the repository's .gitattributes, which could call source binary, behind our own."""
    import tempfile

    here = os.path.dirname(os.path.abspath(__file__))
    variables = {
        "GIT_WORK_TREE": here,
        "GIT_INDEX_FILE": os.path.join(here, "none"),
        "GIT_ATTR_NOSYSTEM": "1",
        "GIT_LITERAL_PATHSPECS": "0",
        "GIT_FLUSH": "0",
        # Else glibc hands memory back after each large blob, and git pays for it in page faults.
        "MALLOC_TOP_PAD_": str(16 << 20),
        "MALLOC_MMAP_THRESHOLD_": str(16 << 20),
    }
    with contextlib.ExitStack() as stack:
        try:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="faultcast-"))
            rules = os.path.join(folder, "attributes")
            with open(rules, "w", encoding="utf-8", newline="\n") as stream:
                stream.write(followed.attributes())
        except OSError:
            rules = os.path.join(here, "everything.attributes")  # Slower, with the same result.
        yield ["-c", f"core.attributesFile={rules}", "-c", "core.ignoreCase=false"], variables


def _overruling(repository: Repository) -> list[str]:
    """A clone's own attributes outrank ours. If they could call source binary, every file is read as text."""
    with contextlib.suppress(OSError):
        own = (repository.common_dir / "info" / "attributes").read_bytes()
        return ["--text"] if b"diff" in own or b"binary" in own else []
    return []


def _split_commits(output: IO[bytes]) -> Iterator[bytes]:
    """Content lines start with + or -, so no content can imitate the mark."""
    if not output.read(1):
        return
    pending: list[bytes] = []
    while chunk := output.read(_CHUNK_BYTES):
        start, mark = 0, -1
        # One byte is found many times faster than two, so the line break before it is checked apart.
        while (mark := chunk.find(_COMMIT_MARK, mark + 1)) >= 0:
            if (chunk[mark - 1 : mark] if mark else b"".join(pending[-1:])).endswith(b"\n"):
                yield b"".join((*pending, chunk[start:mark]))
                pending, start = [], mark + 1
        pending.append(chunk[start:])
    yield b"".join(pending)


def _parse(text: bytes, followed: Followed) -> Diff:
    diff = Diff([], [])
    for section in text.split(b"\ndiff --git ")[1:]:
        header, _, body = section.partition(b"\n@@ -")
        old_path, new_path = _paths(header)
        old_followed = old_path is not None and followed[old_path]
        if len(body) > MOST_LINES and body.count(b"\n") > MOST_LINES:
            diff.patches += [Patch(old_path, None, [])] if old_followed else []
            diff.patches += [Patch(None, new_path, [])] if new_path and followed[new_path] else []
        elif new_path is not None and followed[new_path]:
            # A file that arrives from an unfollowed place starts with no history.
            known = old_followed or old_path is None
            diff.patches.append(Patch(old_path if known else None, new_path, _hunks(body) if known else []))
        elif old_followed:
            diff.patches.append(Patch(old_path, None, _hunks(body) if new_path is None else []))
        else:
            diff.other_paths.append(new_path or old_path or "")
    return diff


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
