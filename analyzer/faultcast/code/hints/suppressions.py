"""`faultcast: ignore REASON` comments, and the functions that they speak for."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from faultcast.code.source.units import SourceFile

# Compiled on first use: few files have such a comment.
_IGNORE = r"(?i)ignore(?P<file>[-_]file)?(?![\w]|-\w)[\s:=,.–—-]*(?P<reason>.*)"
_QUOTED = r"\(([^()]*)\)|\[([^][]*)\]|\"([^\"]*)\"|'([^']*)'"
_PLACEHOLDER_WORDS = (
    "add give insert put write a the some your my no reason reasons why goes here todo tbd fixme xxx"
)
_MOST_DECORATOR_LINES = 12
_LONGEST_REASON = 200
WHOLE_FILE = -1


class Comment(NamedTuple):
    line: int
    reason: str
    targets: Sequence[int]
    """Indices of functions in the file, and perhaps `WHOLE_FILE`."""


class Suppressions(NamedTuple):
    comments: list[Comment]
    mistakes: list[tuple[int, str]]
    """The line of each comment that has no effect, and why."""

    @property
    def reasons(self) -> dict[int, str]:
        """By the function's index."""
        return {target: comment.reason for comment in self.comments for target in comment.targets}


def read_suppressions(file: SourceFile) -> Suppressions:
    found = Suppressions([], [])
    starts = [function.start_line for function in file.functions]
    for directive in file.directives:
        match = re.fullmatch(_IGNORE, directive.text)
        if match is None:
            if directive.text.lower().startswith(("ign", "disable", "skip", "off", "noqa")):
                found.mistakes.append((directive.line, "write `faultcast: ignore REASON`"))
            continue
        quoted = re.fullmatch(_QUOTED, match["reason"])
        reason = (quoted[quoted.lastindex or 0] if quoted else match["reason"]).strip()
        targets = range(WHOLE_FILE, len(starts)) if match["file"] else _targets(file, starts, directive.line)
        if not any(map(str.isalnum, reason)):
            found.mistakes.append((directive.line, "`faultcast: ignore` needs a reason after it"))
        elif set(re.findall(r"[^\W_]+", reason.lower())).issubset(_PLACEHOLDER_WORDS.split()):
            found.mistakes.append((directive.line, "`faultcast: ignore` needs a reason, not a placeholder"))
        elif not targets:
            found.mistakes.append((directive.line, "`faultcast: ignore` belongs in or just above a function"))
        else:
            found.comments.append(Comment(directive.line, reason[:_LONGEST_REASON], targets))
    return found


def excuse_at(file: SourceFile, line: int) -> str | None:
    """The reason of the comment that covers one line.

    Among a function's statements, a comment covers its own line or the next. Elsewhere, the whole function.
    """
    holder = function_at(file, line)
    for comment in read_suppressions(file).comments:
        if (WHOLE_FILE if holder is None else holder) not in comment.targets:
            continue
        start = 0 if holder is None else file.functions[holder].start_line
        if WHOLE_FILE in comment.targets or 1 not in file.code_lines[start : comment.line]:
            return comment.reason
        if comment.line == line or (
            comment.line < line and 1 not in file.code_lines[comment.line - 1 : line - 1]
        ):
            return comment.reason
    return None


def function_at(file: SourceFile, line: int) -> int | None:
    """The index of the innermost function that holds a line."""
    holder = bisect_right(file.functions, line, key=lambda function: function.start_line) - 1
    while holder >= 0 and file.functions[holder].end_line < line:
        holder = file.functions[holder].parent
    return holder if holder >= 0 else None


def function_name_at(file: SourceFile, line: int) -> str | None:
    holder = function_at(file, line)
    return None if holder is None else file.functions[holder].name


def _targets(file: SourceFile, starts: list[int], line: int) -> list[int]:
    first, following = bisect_left(starts, line), bisect_right(starts, line)
    if first < following:
        return list(range(first, following))
    holder = function_at(file, line)
    holders = [] if holder is None else [holder]
    if following == len(starts):
        return holders
    between = file.code_lines[line - 1 : starts[following] - 1]
    if holder is None:
        # Decorators and annotations may stand between: one unbroken run of code.
        decorators = between.lstrip(b"\0")
        return [following] if 0 not in decorators and len(decorators) <= _MOST_DECORATOR_LINES else []
    if 1 in between or file.functions[following].parent != holder:
        return holders
    # At the top of a body and above a nested function, it could mean either.
    at_top = 1 not in file.code_lines[starts[holder] : line]
    return [holder, following] if at_top else [following]
