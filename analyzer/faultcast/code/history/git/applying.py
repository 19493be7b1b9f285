"""Applying a patch to contents in hand, with `git apply` in a folder of its own."""

import re
import tempfile
from codecs import BOM_UTF8
from collections.abc import Mapping
from pathlib import Path

from faultcast.code.history.git.repository import decode_path, run_outside_repository

_BARE_HEADER = re.compile(rb"(?m)(^[-+ \\].*\n)(?=--- .*\n\+\+\+ .*\n@@ )")
_STRICT: tuple[str, ...] = ()
_LENIENT = ("--recount", "--unidiff-zero", "--ignore-whitespace")
"""For a patch that was typed: its hunks are miscounted, or its line endings differ from the file's."""


class BadPatch(Exception):
    """The message is git's."""


def patched_paths(patch: bytes) -> list[str]:
    """The paths that it writes or removes, as they are written: they may lead anywhere."""
    with tempfile.TemporaryDirectory(prefix="faultcast-") as folder:
        # Only the reversed patch lists the old name of a file that is renamed.
        listings = [_apply(patch, folder, "--numstat", "-z", *way) for way in ((), ("--reverse",))]
    rows = (row.split(b"\t", 2)[2] for listing in listings for row in listing.split(b"\0") if row)
    return sorted(set(map(decode_path, rows)))


def apply_patch(patch: bytes, files: Mapping[str, bytes | None]) -> dict[str, bytes | None]:
    """`files` has each of `patched_paths`, checked by the caller. None stands for no file."""
    # Whoever types a patch does not see a byte order mark.
    marked = {
        path for path, old in files.items() if old and old.startswith(BOM_UTF8) and BOM_UTF8 not in patch
    }
    with tempfile.TemporaryDirectory(prefix="faultcast-") as folder:
        places = {path: Path(folder, path) for path in files}
        for path, content in files.items():
            if content is not None:
                places[path].parent.mkdir(parents=True, exist_ok=True)
                places[path].write_bytes(content.removeprefix(BOM_UTF8 * (path in marked)))
        _apply(patch, folder, "--whitespace=nowarn")
        if any(place.is_symlink() or place.is_dir() for place in places.values()):
            raise BadPatch("it makes a link or a submodule")
        return {
            path: BOM_UTF8 * (path in marked) + place.read_bytes() if place.exists() else None
            for path, place in places.items()
        }


def _apply(patch: bytes, folder: str, *options: str) -> bytes:
    has_prefix = any(
        mark in b"\n" + patch for mark in (b"\n+++ b/", b"\n--- a/", b"\ndiff --git a/", b' "b/')
    )
    # When git counts a hunk's lines itself, only a line such as this tells it that the next file starts.
    feed = _BARE_HEADER.sub(rb"\1diff \n", patch.removesuffix(b"\n") + b"\n")
    # Leniency comes first: git takes a hunk that is counted too short for all that there is.
    for manner in (_LENIENT, _STRICT):
        arguments = ("apply", f"-p{int(has_prefix)}", *manner, *options)
        status, output, complaint = run_outside_repository(arguments, folder, feed)
        if status == 0:
            return output
    lines = complaint.decode(errors="replace").strip().splitlines() or ["no reason given"]
    raise BadPatch(lines[0].partition(": ")[2] or lines[0])
