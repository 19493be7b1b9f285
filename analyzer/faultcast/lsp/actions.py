"""Code actions: the steps that would simplify a flagged function, and the comment that accepts a finding."""

import functools
from collections.abc import Iterator

from lsprotocol import types
from pygls.workspace import PositionCodec

from faultcast.code.history.git.patches import compare
from faultcast.code.refactoring.steps import apply_step, steps_for
from faultcast.code.results.check import Suggestion
from faultcast.code.results.plan import Step
from faultcast.code.source.languages import comment_marks, language_of
from faultcast.hint_kinds import HINT_KINDS
from faultcast.lsp.reading import Mark, Reading
from faultcast.output.terminal import printable

SHOW_STEP = "faultcast.showStep"
KINDS = [
    types.CodeActionKind.QuickFix,
    types.CodeActionKind.RefactorExtract,
    types.CodeActionKind.RefactorRewrite,
]


def actions_at(uri: str, reading: Reading, line: int, codec: PositionCodec) -> list[types.CodeAction]:
    """`reading` must be of the document's present text."""
    holders = [m for m in reading.marks if m.function.start_line <= line + 1 <= m.function.end_line]
    marks = [mark for mark in holders if (mark.function.flagged or mark.concerns) and not mark.excuse]
    if reading.held:
        return []
    hints = {
        remark.code: remark.line
        for remark in reading.remarks
        if remark.code in HINT_KINDS and remark.line <= line < remark.line + remark.length
    }
    fixes = (each.fix for each in reading.remarks if each.line == line and each.fix)
    actions = [_fix_action(uri, fix) for fix in fixes if fix.path == reading.path]
    actions += [
        _ignore_action(uri, reading, number, f"this {kind} hint", f"ignore[{kind}]")
        for kind, number in hints.items()
    ]
    for mark in marks[-1:]:
        actions += _step_actions(uri, reading, mark, codec)
        number, name = mark.function.start_line - 1, printable(mark.function.name)
        actions.append(_ignore_action(uri, reading, number, name, "ignore"))
    return actions


def _fix_action(uri: str, fix: Suggestion) -> types.CodeAction:
    lines = whole_lines(fix.start_line - 1, fix.start_line - 1 + len(fix.before))
    edit = types.WorkspaceEdit(changes={uri: [types.TextEdit(lines, "\n".join([*fix.after, ""]))]})
    return types.CodeAction("Apply the proven fix", KINDS[0], edit=edit, is_preferred=True)


@functools.lru_cache(maxsize=4)
def _steps(path: str, text: str, name: str, line: int, near: frozenset[int]) -> list[tuple[Step, str | None]]:
    """Each with the text after it, where we can write that. Editors ask at every move of the cursor."""
    content = text.encode("utf-8", "replace")
    return [(step, apply_step(content, step, line)) for step in steps_for(path, content, name, line, near)]


def _step_actions(uri: str, reading: Reading, mark: Mark, codec: PositionCodec) -> Iterator[types.CodeAction]:
    function, text = mark.function, "\n".join(reading.lines)
    for step, rewritten in _steps(
        reading.path, text, function.name, function.start_line, frozenset(reading.added)
    ):
        kind = KINDS[1] if step.kind == "extract" else KINDS[2]
        title = printable(step.message)
        if rewritten:
            edits = _edits(reading, text, rewritten, codec)
            yield types.CodeAction(title, kind, edit=types.WorkspaceEdit(changes={uri: edits}))
        else:
            command = types.Command(
                title=title, command=SHOW_STEP, arguments=[uri, step.start_line - 1, step.end_line]
            )
            yield types.CodeAction(f"Show: {title}", kind, command=command)


def _edits(reading: Reading, text: str, rewritten: str, codec: PositionCodec) -> list[types.TextEdit]:
    """Only the lines that differ, so that the cursor and other marks stay."""
    last = len(reading.lines) - 1
    end = types.Position(last, codec.client_num_units(reading.lines[last]))
    if reading.lines[last]:  # Hunks are of whole lines, and the last one has no end.
        return [types.TextEdit(types.Range(types.Position(0, 0), end), rewritten)]
    hunks = compare(*(version.encode("utf-8", "replace") for version in (text, rewritten)))
    return [
        types.TextEdit(
            whole_lines(hunk.start, hunk.start + len(hunk.removed)), b"\n".join([*hunk.added, b""]).decode()
        )
        for hunk in hunks
    ]


def _ignore_action(uri: str, reading: Reading, number: int, what: str, words: str) -> types.CodeAction:
    """The placeholder has no effect, and is marked until the user writes a reason in its place."""
    line = reading.lines[min(number, len(reading.lines) - 1)]
    opening, closing = comment_marks(language_of(reading.path) or "")
    comment = f"{opening} faultcast: {words} REASON {closing}".rstrip()
    edit = types.TextEdit(whole_lines(number, number), f"{line[: len(line) - len(line.lstrip())]}{comment}\n")
    title = f"Accept {what} with a Faultcast comment"
    return types.CodeAction(title, KINDS[0], edit=types.WorkspaceEdit(changes={uri: [edit]}))


def whole_lines(start: int, end: int) -> types.Range:
    return types.Range(types.Position(start, 0), types.Position(end, 0))
