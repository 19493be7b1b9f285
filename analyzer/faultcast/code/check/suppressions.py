"""`faultcast: ignore REASON` comments, and the functions that they speak for."""

import re
from bisect import bisect_left, bisect_right
from typing import NamedTuple

from faultcast.code.source.units import SourceFile

_IGNORE = re.compile(r"ignore(?P<file>[-_]file)?(?![\w]|-\w)[\s:=,.–—-]*(?P<reason>.*)", re.IGNORECASE)
_QUOTED = re.compile(r"\(([^()]*)\)|\[([^][]*)\]|\"([^\"]*)\"|'([^']*)'")
_MOST_DECORATOR_LINES = 12
_LONGEST_REASON = 200


class Suppressions(NamedTuple):
    reasons: dict[int, str]
    """By the function's index in its file."""
    mistakes: list[tuple[int, str]]
    """The line of each comment that has no effect, and why."""


def read_suppressions(file: SourceFile) -> Suppressions:
    found = Suppressions({}, [])
    starts = [function.start_line for function in file.functions]
    for directive in file.directives:
        match = _IGNORE.fullmatch(directive.text)
        if match is None:
            if directive.text.lower().startswith(("ign", "disable", "skip", "off", "noqa")):
                found.mistakes.append((directive.line, "write `faultcast: ignore REASON`"))
            continue
        quoted = _QUOTED.fullmatch(match["reason"])
        reason = (quoted[quoted.lastindex or 0] if quoted else match["reason"]).strip()
        targets = range(len(starts)) if match["file"] else _targets(file, starts, directive.line)
        if not any(map(str.isalnum, reason)):
            found.mistakes.append((directive.line, "`faultcast: ignore` needs a reason after it"))
        elif not targets and not match["file"]:
            found.mistakes.append((directive.line, "`faultcast: ignore` belongs in or just above a function"))
        else:
            found.reasons.update(dict.fromkeys(targets, reason[:_LONGEST_REASON]))
    return found


def _targets(file: SourceFile, starts: list[int], line: int) -> list[int]:
    first, following = bisect_left(starts, line), bisect_right(starts, line)
    if first < following:
        return list(range(first, following))
    holder = following - 1
    while holder >= 0 and file.functions[holder].end_line < line:
        holder = file.functions[holder].parent
    holders = [holder] if holder >= 0 else []
    if following == len(starts):
        return holders
    between = file.code_lines[line - 1 : starts[following] - 1]
    if holder < 0:
        # Decorators and annotations may stand between: one unbroken run of code.
        decorators = between.lstrip(b"\0")
        return [following] if 0 not in decorators and len(decorators) <= _MOST_DECORATOR_LINES else []
    if 1 in between or file.functions[following].parent != holder:
        return holders
    # At the top of a body and above a nested function, it could mean either.
    at_top = 1 not in file.code_lines[starts[holder] : line]
    return [holder, following] if at_top else [following]
