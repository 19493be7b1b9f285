"""A change as one patch for each file, whether it is committed, staged, on disk or unsaved.

Every regular file is listed, and source files of any role have hunks.
"""

import contextlib
import os
import stat
from collections.abc import Mapping

from faultcast.code.history.git.objects import Blobs, blob_id, outside_sparse_checkout
from faultcast.code.history.git.patches import (
    PATCH_OPTIONS,
    Patch,
    compare,
    hides_source,
    parse_listed_patches,
)
from faultcast.code.history.git.repository import Repository
from faultcast.code.history.git.staging import tree_of, work_tree_suspects
from faultcast.code.source.languages import language_of

_RENAME_SIMILARITY = 0.5
_MOST_RENAME_PAIRS = 250_000
_LARGEST_FILE = 16 << 20


def commit_diff(repository: Repository, commit: str) -> list[Patch]:
    """Against its first parent."""
    return range_diff(repository, repository.find_commit(f"{commit}^"), commit)


def range_diff(repository: Repository, base: str | None, head: str) -> list[Patch]:
    return _read_diff(repository, "diff-tree", tree_of(repository, base), head)


def staged_diff(repository: Repository, base: str | None) -> list[Patch]:
    return _read_diff(repository, "diff-index", "--cached", "--diff-filter=u", tree_of(repository, base))


def _read_diff(repository: Repository, command: str, *arguments: str) -> list[Patch]:
    listing = (command, "-r", "--raw", "--no-abbrev", *PATCH_OPTIONS)
    output = repository.run(*listing, *arguments, "--")
    if hides_source(output):
        output = repository.run(*listing, "--text", *arguments, "--")
    return parse_listed_patches(output)


def work_tree_diff(repository: Repository, base: str | None) -> list[Patch]:
    """With untracked files. We read the files ourselves, since git would run the user's filters on them."""
    before, after, others = {}, {}, []
    off_disk = outside_sparse_checkout(repository)
    with Blobs(repository) as blobs:
        for path, old in sorted(work_tree_suspects(repository, base).items()):
            place = os.path.join(repository.work_tree or "", path)
            if not language_of(path) and not old:
                others.append(Patch(None, path, []))
                continue
            content = _read_regular(place)
            if content is None and path in off_disk:
                with contextlib.suppress(OSError):
                    content = blobs.read(off_disk[path])
            new = None if content is None else blob_id(content, repository.hash_name)
            if new == old:
                continue
            if not language_of(path):
                others.append(Patch(path, path if os.path.exists(place) else None, [], old, new))
                continue
            if content is not None:
                after[path] = content
            if old:
                with contextlib.suppress(OSError):
                    before[path] = blobs.read(old)
    patches = None
    if before and after:
        from faultcast.code.history.git.copies import diff_copies

        patches = diff_copies(repository, before, after)
    if patches is None:
        patches = content_diff(before, after, repository.hash_name)
    return sorted([*patches, *others], key=lambda patch: patch.path)


def _read_regular(place: str) -> bytes | None:
    with contextlib.suppress(OSError):
        status = os.lstat(place)
        if stat.S_ISREG(status.st_mode) and status.st_size <= _LARGEST_FILE:
            with open(place, "rb") as stream:
                return stream.read()
    return None


def content_diff(
    before: Mapping[str, bytes], after: Mapping[str, bytes], hash_name: str = "sha1"
) -> list[Patch]:
    """Between contents that git does not hold, such as an editor's buffer. Both are by path."""
    origins = {path: path for path in after if path in before} | _renames(before, after)
    pairs: list[tuple[str | None, str | None]] = [(origins.get(path), path) for path in after]
    pairs += [(path, None) for path in sorted(before.keys() - origins.values())]
    patches = []
    for old_path, new_path in pairs:
        old, new = before[old_path] if old_path else b"", after[new_path] if new_path else b""
        blobs = old_path and blob_id(old, hash_name), new_path and blob_id(new, hash_name)
        patches.append(Patch(old_path, new_path, compare(old, new), *blobs))
    return patches


def added_lines(patch: Patch) -> list[int]:
    """Their numbers in the new file, from 1."""
    return [hunk.new_start + n for hunk in patch.hunks for n in range(1, len(hunk.added) + 1)]


def renames_in(patches: list[Patch]) -> dict[str, str]:
    """The earlier path of each file that had another."""
    both = ((patch.new_path, patch.old_path) for patch in patches)
    return {new: old for new, old in both if new and old and new != old}


def _renames(before: Mapping[str, bytes], after: Mapping[str, bytes]) -> dict[str, str]:
    """New path to old path, for files that share most of their lines."""
    gone = {path: set(content.splitlines()) for path, content in before.items() if path not in after}
    new = [path for path in after if path not in before]
    renames: dict[str, str] = {}
    if len(gone) * len(new) > _MOST_RENAME_PAIRS:
        return renames  # Their functions are still followed, as moved blocks.
    for path in new:
        lines = set(after[path].splitlines()) if gone else set()
        likeness = {old: len(lines & known) / max(len(lines), len(known), 1) for old, known in gone.items()}
        best = max(likeness, key=likeness.__getitem__, default=None)
        if best is not None and likeness[best] >= _RENAME_SIMILARITY:
            renames[path] = best
            del gone[best]
    return renames
