"""Git's own diff of contents that it does not hold.

Python's difflib cuts about one file in four into other hunks, and a change must not look
different for not being staged yet.
"""

import tempfile
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from faultcast.code.history.git.objects import blob_id
from faultcast.code.history.git.patches import PATCH_OPTIONS, Patch, parse_patches
from faultcast.code.history.git.repository import Repository, run_outside_repository

_DIFF = ("diff", "--no-index", "--text", "--diff-algorithm=myers", "--inter-hunk-context=0", *PATCH_OPTIONS)


def diff_copies(
    repository: Repository, before: Mapping[str, bytes], after: Mapping[str, bytes]
) -> list[Patch] | None:
    """Both are by path; line endings do not count. None if the copies cannot be made or compared."""
    paths = sorted({*before, *after})
    try:
        with tempfile.TemporaryDirectory(prefix="faultcast-") as folder:
            for side, contents in (("old", before), ("new", after)):
                Path(folder, side).mkdir()
                for number, path in enumerate(paths):
                    if path in contents:
                        Path(folder, side, str(number)).write_bytes(contents[path].replace(b"\r\n", b"\n"))
            status, output, _ = run_outside_repository((*_DIFF, "old", "new"), folder)
    except OSError:
        return None
    if status != bool(output):
        return None
    patches = parse_patches(b"\n" + output, defaultdict(lambda: True))
    for patch in patches:
        if patch.old_path:
            patch.old_path = paths[int(patch.old_path.rpartition("/")[2])]
            patch.old_blob = blob_id(before[patch.old_path], repository.hash_name)
        if patch.new_path:
            patch.new_path = paths[int(patch.new_path.rpartition("/")[2])]
            patch.new_blob = blob_id(after[patch.new_path], repository.hash_name)
    return patches
