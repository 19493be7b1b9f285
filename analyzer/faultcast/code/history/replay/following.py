"""The one way to follow code through edits: every line holds a value, which travels with it.

Trails, blame and the functions of an earlier day differ only in what a line holds, and in what a
splice makes of it.
"""

from collections.abc import Callable
from typing import TypeVar

from faultcast.code.history.mining.edits import Script, Splice

T = TypeVar("T")

Rewrite = Callable[[Splice, int, list[list[T]]], list[T]]
"""The values of a splice's new lines, given its file's position in the script and all files as they were."""


def follow(script: Script, files: list[list[T]], unknown: T, rewrite: Rewrite[T]) -> None:
    """Change `files`, parallel to the script, in place. Where one ends early, `unknown` is implied."""
    for edit, lines in zip(script, files, strict=True):
        if edit.splices:
            last = edit.splices[-1]
            lines += [unknown] * (last.start + last.removed + 1 - len(lines))
    # Built apart first: a piece may take lines from any file.
    rewritten = [[rewrite(splice, n, files) for splice in edit.splices] for n, edit in enumerate(script)]
    for edit, lines, contents in zip(script, files, rewritten, strict=True):
        if edit.new_path is not None:
            for splice, new in zip(reversed(edit.splices), reversed(contents), strict=True):
                lines[splice.start : splice.start + splice.removed] = new


def follow_by_path(script: Script, files: dict[str, list[T]], unknown: T, rewrite: Rewrite[T]) -> None:
    changed = [files.pop(edit.old_path or "", []) for edit in script]
    follow(script, changed, unknown, rewrite)
    files.update((edit.new_path, lines) for edit, lines in zip(script, changed, strict=True) if edit.new_path)


def stretched(old: list[T], count: int) -> list[T]:
    """The values of lines that were wrapped anew."""
    return old if len(old) == count else [old[index * len(old) // count] for index in range(count)]
