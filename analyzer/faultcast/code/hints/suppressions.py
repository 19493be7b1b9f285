"""`faultcast: ignore REASON` comments, and the functions and lines that they speak for."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from faultcast.code.source.units import SourceFile
from faultcast.hint_kinds import HINT_KINDS, HintKind

# Compiled on first use: few files have such a comment.
_BEFORE_REASON = " \t:=,.–—-"
_IGNORE = (
    r"(?i)ignore(?P<file>[-_]file)?(?![\w]|-\w)"
    rf"(?P<rest>(?:\s*\[(?P<kinds>[^][]*)\])?[{_BEFORE_REASON}]*(?P<reason>.*))"
)
_QUOTED = r"\(([^()]*)\)|\[([^][]*)\]|\"([^\"]*)\"|'([^']*)'"
_PLACEHOLDER_WORDS = (
    "add give insert put write a the some your my no reason reasons why goes here todo tbd fixme xxx"
)
_MOST_DECORATOR_LINES = 12
_LONGEST_REASON = 200
WHOLE_FILE = -1
_ACCEPTED_WITH_A_FUNCTION = ("undoes-fix", "missing-partner", "untested", "survived")
"""Any other must be named: who accepted a function's size has not accepted the loss of its guards."""


class Ignore(NamedTuple):
    """What follows `faultcast:`."""

    reason: str = ""
    kinds: Sequence[str] = ()
    """The hints that it names. With any, it accepts nothing else."""
    whole_file: bool = False
    mistake: str | None = None


class Comment(NamedTuple):
    line: int
    ignore: Ignore
    targets: Sequence[int]
    """Indices of functions in the file, and perhaps `WHOLE_FILE`."""


class Suppressions(NamedTuple):
    comments: list[Comment]
    mistakes: list[tuple[int, str]]
    """The line of each comment that has no effect, and why."""

    @property
    def reasons(self) -> dict[int, str]:
        """Those that accept a function, by its index."""
        return {target: c.ignore.reason for c in self.comments if not c.ignore.kinds for target in c.targets}


def read_ignore(text: str) -> Ignore | None:
    """None if it is no attempt at one."""
    match = re.fullmatch(_IGNORE, text)
    if match is None:
        is_attempt = text.lower().startswith(("ign", "disable", "skip", "off", "noqa"))
        return Ignore(mistake="write `faultcast: ignore REASON`") if is_attempt else None
    named = re.findall(r"[^\s,]+", (match["kinds"] or "").lower())
    # Brackets that name no hint hold a reason, or its start.
    named = named if set(named) <= set(HINT_KINDS) else []
    reason = match["reason"] if named else match["rest"].lstrip(_BEFORE_REASON)
    quoted = re.fullmatch(_QUOTED, reason)
    reason = (quoted[quoted.lastindex or 0] if quoted else reason).strip()
    if not any(map(str.isalnum, reason)):
        return Ignore(mistake="`faultcast: ignore` needs a reason after it")
    if set(re.findall(r"[^\W_]+", reason.lower())).issubset(_PLACEHOLDER_WORDS.split()):
        return Ignore(mistake="`faultcast: ignore` needs a reason, not a placeholder")
    return Ignore(reason[:_LONGEST_REASON], named, bool(match["file"]))


def read_suppressions(file: SourceFile) -> Suppressions:
    found = Suppressions([], [])
    starts = [function.start_line for function in file.functions]
    for directive in file.directives:
        if (ignore := read_ignore(directive.text)) is None:
            continue
        line = directive.line
        targets = range(WHOLE_FILE, len(starts)) if ignore.whole_file else _targets(file, starts, line)
        if ignore.mistake:
            found.mistakes.append((line, ignore.mistake))
        elif targets or ignore.kinds or 1 in file.code_lines[line - 1 : line + 1]:
            found.comments.append(Comment(line, ignore, targets))
        else:
            found.mistakes.append((line, "`faultcast: ignore` belongs on or just above a line or a function"))
    return found


def excuse_at(file: SourceFile, line: int, kind: HintKind = "survived") -> str | None:
    """The reason of the comment that accepts a hint on one line.

    A comment covers its own line or the next. At a function's heading it covers the whole function.
    """
    holder = function_at(file, line)
    start = 0 if holder is None else file.functions[holder].start_line
    for at, ignore, targets in read_suppressions(file).comments if file.directives else ():
        if ignore.kinds and kind not in ignore.kinds:
            continue
        is_here = at == line or (at < line and 1 not in file.code_lines[at - 1 : line - 1])
        is_around = ignore.whole_file or (holder in targets and 1 not in file.code_lines[start:at])
        if is_here or (is_around and (ignore.kinds or kind in _ACCEPTED_WITH_A_FUNCTION)):
            return ignore.reason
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
