"""What the last two years of history say of the places where a change writes. None of it is about people."""

from collections.abc import Mapping

import numpy as np

from faultcast.code.changes.features import Columns
from faultcast.code.changes.record import YEAR, TrackRecord
from faultcast.code.history.mining.edits import Script
from faultcast.code.history.replay.history import Integers
from faultcast.code.history.replay.trails import COMMIT_SHIFT, INHERITED, PackedFile, Trails
from faultcast.code.history.views.activity import line_owners
from faultcast.code.source.units import SourceFile
from faultcast.dates import DAY
from faultcast_models.model import Array

MEMORY = 2 * YEAR
_FADING = 300 * DAY
_NEARBY = np.arange(-5, 6)
_NO_TRAILS = PackedFile(b"", b"", b"", [])


def past_columns(
    record: TrackRecord, script: Script, files: Mapping[str, SourceFile], file_of: Integers, numbers: Integers
) -> Columns:
    """One row for each of the line `numbers`, which come file after file."""
    history, trails = record.history, Trails()
    for edit in script:
        if edit.old_path and (packed := history.file(edit.old_path)):
            trails.put(edit.old_path, packed)
    # The script credits no commit, so the new lines hold only what they inherit.
    trails.replay(script)
    age = (record.now - record.arrivals).clip(0)
    weights = np.where(age < MEMORY, np.exp(-age / _FADING), 0)
    fixes = history.column("fix")
    parts = []
    for place, ((path, source), steps) in enumerate(
        zip(files.items(), record.steps_changing(files), strict=True)
    ):
        lines, packed = numbers[file_of == place] - 1, trails.file(path) or _NO_TRAILS
        whole = _of_file(packed, weights, fixes) | {"file_level": record.level_of(steps)}
        parts.append(
            _of_lines(packed, source, lines, weights, fixes)
            | {name: np.full(len(lines), value) for name, value in whole.items()}
        )
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _of_file(packed: PackedFile, weights: Array, fixes: Integers) -> dict[str, float]:
    commits = np.frombuffer(packed.changes, dtype=np.int64) >> COMMIT_SHIFT
    commits = commits[weights[commits] > 0]
    own, fixing = weights[commits], fixes[commits] >= 0
    return {
        "file_changes": own.sum(),
        "file_changed": own.max(initial=0),
        "file_fixes": own[fixing].sum(),
        "file_fix_share": (own[fixing].sum() + 0.25) / (own.sum() + 1),
        "file_fix_count": len(set(fixes[commits[fixing]].tolist())),
        "file_change_count": len(commits),
    }


def _of_lines(
    packed: PackedFile, source: SourceFile, lines: Integers, weights: Array, fixes: Integers
) -> Columns:
    marks = np.frombuffer(packed.marks, dtype=np.int64)
    counts = np.frombuffer(packed.counts, dtype=np.uint32)
    commit = marks >> COMMIT_SHIFT
    kept = (marks & INHERITED == 0) & (weights[commit] > 0)
    line, commit = np.repeat(np.arange(len(counts)), counts)[kept], commit[kept]
    fixing, length = fixes[commit] >= 0, max(len(counts), len(source.code_lines))
    # The latest commit, and the latest fix, on each line; -1 picks the weight of none.
    changed, fixed, weight_of = np.full(length, -1), np.full(length, -1), np.append(weights, 0)
    np.maximum.at(changed, line, commit)
    np.maximum.at(fixed, line[fixing], commit[fixing])
    around = (lines[:, None] + _NEARBY).clip(0, length - 1)
    near_fix = fixed[around].max(axis=1)
    owners = np.append(line_owners(source), -1) + 1
    owner, own = owners[np.minimum(line, len(owners) - 1)], owners[np.minimum(lines, len(owners) - 1)]

    def by_function(chosen: Array, numbers: Integers, values: Array) -> Array:
        pairs = np.sort(owner[chosen] << 32 | numbers[chosen])
        pairs = pairs[np.diff(pairs, prepend=-1) != 0]
        totals: Array = np.bincount(pairs >> 32, values[pairs & 0xFFFFFFFF], len(source.functions) + 1)[own]
        return totals

    inside = owner > 0
    return {
        "line_changed": weight_of[changed[lines]],
        "line_fixed": weight_of[fixed[lines]],
        "near_changed": weight_of[changed[around].max(axis=1)],
        "near_fixed": weight_of[near_fix],
        "function_changes": by_function(inside, commit, weights),
        "function_fixes": by_function(inside & fixing, fixes[commit], weights),
        "line_fix": fixed[lines],
        "near_fix": near_fix,
        "function_fix_count": by_function(inside & fixing, fixes[commit], np.ones(len(weights))),
        "function_change_count": by_function(inside, commit, np.ones(len(weights))),
    }
