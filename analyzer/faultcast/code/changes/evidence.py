"""What is known of a change, as the tables that its model reads."""

from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise

import msgspec
import numpy as np

from faultcast.code.changes.features import Columns, change_facts, scored, text_columns
from faultcast.code.changes.lines import CodeHunk, Line, read_blocks
from faultcast.code.changes.mechanical import Read, mark_mechanical, mark_regrouped
from faultcast.code.changes.past import past_columns
from faultcast.code.changes.record import TrackRecord
from faultcast.code.history.git.groups import FileGroup
from faultcast.code.history.git.patches import Patch
from faultcast.code.history.mining.credit import Credit
from faultcast.code.history.mining.edits import build_script
from faultcast.code.history.replay.history import History
from faultcast.code.source.units import Function, SourceFile
from faultcast_models.model import Array


class ChangeEvidence(msgspec.Struct, frozen=True):
    files: Mapping[str, SourceFile]
    blocks: list[CodeHunk]
    lines: list[Line]
    """Those that a fix can blame, block after block."""
    columns: Columns
    """One row for each of `lines`."""
    facts: dict[str, float]
    """Of the change as a whole. Like `columns`, empty without `lines`."""
    record: TrackRecord | None
    """None without history."""
    removes_file: bool

    @property
    def is_mechanical(self) -> bool:
        return not self.removes_file and all(b.is_restated and not b.shifts_statements for b in self.blocks)

    def function_of(self, line: Line) -> Function | None:
        return self.files[line.path].functions[line.function] if line.function >= 0 else None

    @property
    def runs(self) -> Array:
        """For each of `lines`, the number of its unbroken run in one function, all mechanical or none."""
        ends = [
            (line.path, line.number + 1, line.function) != (after.path, after.number, after.function)
            or (line.novelty == "written") != (after.novelty == "written")
            for line, after in pairwise(self.lines)
        ]
        return np.cumsum([0, *ends])


def gather_evidence(
    patches: Sequence[Patch], after: Mapping[str, SourceFile], history: History, read: Read
) -> ChangeEvidence:
    """`patches` hold every changed path, `after` the product files to judge; `history` ends at the base."""
    product = FileGroup("product")
    own = [patch for patch in patches if patch.path in after or product[patch.path]]
    files = {patch.path: after[patch.path] for patch in own if patch.new_path in after}
    script = build_script(own, Credit(()))
    blocks = read_blocks(own, [edit.splices for edit in script], files)
    mark_mechanical(blocks, files)
    by_path = {patch.path: patch for patch in own}
    for path, group in groupby(blocks, lambda block: block.path):
        mark_regrouped(by_path[path], list(group), files[path].language, read)
    lines = [line for block in blocks for line in scored(block)]
    record = TrackRecord.of(history) if history else None
    columns: Columns = {}
    facts: dict[str, float] = {}
    if lines:
        places = {path: place for place, path in enumerate(dict.fromkeys(line.path for line in lines))}
        written = {path: files[path] for path in places}
        file_of = np.array([places[line.path] for line in lines])
        columns = text_columns(blocks, lines, written, file_of)
        facts = change_facts(blocks, lines, columns, [patch.path for patch in patches])
        columns |= {name: np.full(len(lines), value) for name, value in facts.items()}
        if record:
            columns |= past_columns(
                record, script, written, file_of, np.array([line.number for line in lines])
            )
            facts["level"] = record.level
    removes_file = any(
        piece.old and not piece.new and piece.inert.count(1) < piece.old
        for edit in script
        if edit.new_path is None
        for splice in edit.splices
        for piece in splice.pieces
    )
    return ChangeEvidence(files, blocks, lines, columns, facts, record, removes_file)
