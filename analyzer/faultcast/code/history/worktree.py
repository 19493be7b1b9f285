"""Carrying history over edits that are not committed yet."""

from collections.abc import Mapping

from faultcast.code.history.credit import Credit
from faultcast.code.history.edits import build_script
from faultcast.code.history.ledger import Ledger
from faultcast.code.history.patches import Patch, compare
from faultcast.code.history.trails import replay

_RENAME_SIMILARITY = 0.5
_MOST_RENAME_PAIRS = 250_000


def follow_edits(ledger: Ledger, before: Mapping[str, bytes], after: Mapping[str, bytes]) -> None:
    """Move the ledger's trails from one content of the changed files to another, adding no commit."""
    origins = {path: path for path in after if path in before} | _renames(before, after)
    patches = [
        Patch(origins.get(path), path, compare(before[origins[path]] if path in origins else b"", content))
        for path, content in after.items()
    ]
    gone = before.keys() - origins.values()
    patches += [Patch(path, None, compare(before[path], b"")) for path in sorted(gone)]
    replay(build_script(patches, Credit(())), ledger)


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
