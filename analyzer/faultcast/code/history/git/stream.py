"""Streaming git's diffs of many commits."""

import contextlib
import os
from collections.abc import Generator, Iterator, Sequence
from typing import IO

from faultcast.code.history.git.groups import FileGroup
from faultcast.code.history.git.objects import Blobs
from faultcast.code.history.git.patches import PATCH_OPTIONS, Patch, parse_listed_patches, parse_patches
from faultcast.code.history.git.repository import GitError, Repository, decode_path

_EACH = ("diff-tree", "--stdin", "--always", "--root", "-r")
_DIFF = (*_EACH, "--format=%x01", *PATCH_OPTIONS)
# By default git keeps the whole pack mapped as it goes, and 96 MB of blobs that make it no faster here.
_LITTLE_MEMORY = (
    "-c", "core.packedGitWindowSize=8m", "-c", "core.packedGitLimit=32m",
    "-c", "core.deltaBaseCacheLimit=32m",
)  # fmt: skip
_COMMIT_MARK = b"\x01"
_CHUNK_BYTES = 1 << 19

Pair = tuple[str, str | None]
"""A commit, and the commit to compare it with."""


def read_diffs(
    repository: Repository,
    pairs: Sequence[Pair],
    followed: FileGroup,
    paths: Sequence[str] = (),
) -> Generator[list[Patch]]:
    """For each pair in order, a patch for every path. The followed ones have hunks."""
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


def feed_of(pairs: Sequence[Pair]) -> bytes:
    return "".join(f"{new} {old}\n" if old else f"{new}\n" for new, old in pairs).encode()


def _stream_diffs(
    repository: Repository, pairs: Sequence[Pair], followed: FileGroup, limits: list[str]
) -> Iterator[list[Patch]]:
    """A diff is given only once it is known to be whole."""
    last = None
    with (
        _own_attributes(followed) as (settings, variables),
        repository.stream(
            *(*settings, *_LITTLE_MEMORY, *_DIFF, *_overruling(repository), "--", *limits),
            feed=feed_of(pairs),
            variables=variables,
        ) as output,
    ):
        for text in _split_commits(output):
            if last is not None:
                yield parse_patches(last, followed)
            last = text
    if last is not None:
        yield parse_patches(last, followed)


def _diff_despite_damage(
    repository: Repository, pair: Pair, followed: FileGroup, limits: list[str]
) -> list[Patch]:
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
    return diff + [Patch(None, path, [], lost=True) for path in lacking]


def changed_blobs(repository: Repository, pairs: Sequence[Pair]) -> Iterator[list[Patch]]:
    """Patches with blob ids and no hunks."""
    listing = repository.run(*_EACH, "--raw", "--no-abbrev", "--format=%x01", feed=feed_of(pairs))
    return map(parse_listed_patches, listing.split(b"\x01\n")[1:])


def changed_paths(repository: Repository, pairs: Sequence[Pair]) -> list[list[str]]:
    """From trees alone, with no file read."""
    listing = repository.run(
        *(*_EACH, "-z", "--name-only", "--ignore-submodules"),
        feed=feed_of(pairs),
        variables={"GIT_FLUSH": "0"},
    )
    # Ids and paths come mixed, but no file can be named after a commit that follows its own.
    ids = (commit for commit, _ in pairs)
    coming = next(ids, None)
    changed: list[list[str]] = []
    for field in decode_path(listing).split("\0")[:-1]:
        if field == coming:
            coming = next(ids, None)
            changed.append([])
        else:
            changed[-1].append(field)
    return changed


@contextlib.contextmanager
def _own_attributes(followed: FileGroup) -> Iterator[tuple[list[str], dict[str, str]]]:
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
