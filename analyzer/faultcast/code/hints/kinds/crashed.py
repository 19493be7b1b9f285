"""A changed function in which real runs have crashed."""

from collections.abc import Iterator

from faultcast.code.hints.change import Change, first_changed_line
from faultcast.code.hints.kind import Kind
from faultcast.code.history.git.patches import Patch
from faultcast.code.results.check import Hint
from faultcast.code.source.units import Function, SourceFile


def find(change: Change) -> Iterator[Hint]:
    patches = {patch.path: patch for patch in change.product_patches}
    for crashed in change.crashed_functions():
        if (patch := patches.get(crashed.path)) is None:
            continue
        # What is staged may differ from the files on disk, in which the crash was located.
        file = change.product[crashed.path]
        namesakes = (function for function in file.functions if function.name == crashed.function)
        function = min(namesakes, key=lambda own: abs(own.start_line - crashed.line), default=None)
        if function and _touches(patch, file, function):
            line = first_changed_line(patch, file, function.start_line, function.end_line)
            message = f"`{function.name}` {crashed.sentence()}"
            yield Hint("crashed", crashed.path, line, message, function=function.name)


def _touches(patch: Patch, file: SourceFile, function: Function) -> bool:
    """New comments and blank lines do not."""
    first, last = function.start_line, function.end_line
    for hunk in patch.hunks:
        if hunk.added:
            if any(
                file.code_lines[max(hunk.new_start, first - 1) : min(hunk.new_start + len(hunk.added), last)]
            ):
                return True
        elif first <= hunk.new_start < last and any(line.strip() for line in hunk.removed):
            return True
    return False


KIND = Kind(
    "This function has crashed",
    "Stack traces of real runs end in a function that the change edits.",
    "See whether the change mends that crash, and add a test that brings it about.",
    find,
    level="note",
    inputs=("crashes",),
)
