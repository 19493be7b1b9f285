"""Reading a commit's message: what kind of work it tells of, and which commits it names as a bug's cause."""

import functools
import re
from collections.abc import Sequence
from typing import Literal

from faultcast.code.history.phrases import EMOJI, PHRASES, TYPES

Purpose = Literal["fix", "correction", "feature", "upkeep", "other"]
"""A correction reads like a fix ("avoid ...", "handle ...") with too few other signs. It is not counted."""

_SMALL_LINES, _LARGE_LINES = 25, 100
_ENOUGH_SIGNS = 3
_MOST_SQUASHED = 3


@functools.cache
def _pattern(name: str) -> re.Pattern[str]:
    return re.compile(PHRASES[name], re.MULTILINE)


def _says(name: str, text: str) -> bool:
    return _pattern(name).search(text) is not None


def headline(message: str) -> str:
    """The title; for a merge, that of the pull request where the message holds it."""
    title, _, body = message.partition("\n")
    if title.startswith(("Merge", "Auto merge", "Backport")) and _pattern("request").match(title):
        told = body.strip().partition("\n")[0]
        if told and not told.startswith(("*", "#", "Conflicts", "See merge")):
            return told.strip()
    return title.strip()


def named_causes(message: str) -> list[str]:
    """The ids, or their beginnings, of the commits that a message says brought the bug."""
    found = _pattern("cause").findall(message[:4000].lower())
    return [name for name in dict.fromkeys(found) if not name.isalpha() or len(name) > 7]


def purpose_of(message: str, other_paths: Sequence[str] = (), lines: int | None = None) -> Purpose:
    """`other_paths` are the changed files that are no product code; `lines` counts in the rest."""
    first_line, _, body = message[:4000].partition("\n")
    title = headline(message)[:300].lstrip("\ufeff ").lower()
    if _says("advisory", first_line.lower()):
        return "fix"
    if title.startswith("merge "):
        return "fix" if _says("fix_branch", title) and not _says("upkeep", title) else "other"
    if title.startswith(("fixup!", "squash!")):
        return "other"
    declared, subject = _declared(title)
    if declared in ("feature", "upkeep"):
        return declared
    if not declared and _says("upkeep_tag", title):
        return "upkeep"
    if _pattern("revert").match(subject):
        undone, what = _declared(_pattern("revert").sub("", subject))
        return "upkeep" if undone == "upkeep" or _is_upkeep(what, False) or "release" in what else "fix"
    # Names of options and functions say nothing of the work.
    subject = _pattern("code").sub("x", subject)
    if _is_upkeep(subject, declared == "fix"):
        return "upkeep"
    if declared or any(_says("fix_note", path.lower()) for path in other_paths if "/" in path):
        return "fix"
    if first_line.startswith("Merge") and _says("fix_branch", first_line.lower()):
        return "fix"
    # A squashed branch lists its commits, and the fixes among those mostly mend the branch itself.
    told = body.partition("\n* ")[0] if body.count("\n* ") > _MOST_SQUASHED else body
    return _undeclared(title, subject, told.lower(), lines)


def _declared(title: str) -> tuple[Purpose | None, str]:
    """What a gitmoji or a conventional type says, and the title without its tags, tickets and scopes."""
    declared = None
    for _ in range(4):
        if not (tag := _pattern("tag").match(title)):
            break
        marks = (EMOJI.get((tag["emoji"] or "").strip(":\ufe0f")), TYPES.get(tag["type"] or tag["bracketed"]))
        declared = "upkeep" if TYPES.get(tag["scope"]) == "upkeep" else declared or marks[0] or marks[1]
        title = title[tag.end() :]
    return declared, title


def _is_upkeep(subject: str, declared_fix: bool) -> bool:
    if _says("fixed_upkeep", subject) or _pattern("chore").match(subject):
        return True
    if declared_fix and _pattern("reshaping").match(subject):
        return True
    if _says("prose", subject):
        return True
    return _says("upkeep", subject) and not (_says("defect", subject) or _says("exception", subject))


def _undeclared(title: str, subject: str, body: str, lines: int | None) -> Purpose:
    # "Fix #12" says less than "fix" does, since it also closes requests for features.
    unlinked = _pattern("fixes_link").sub("", subject)
    says_fix = _says("fix", unlinked if unlinked.strip(" .") else subject)
    linked = _says("fixes_link", title) or _says("fixes_link", body)
    if _pattern("feature").match(subject) and not _pattern("repair").match(subject):
        return "fix" if says_fix else "feature"
    if _pattern("reshaping").match(subject):
        return "upkeep"
    if says_fix or _says("told_in_body", body):
        return "fix"
    defect = _says("defect", subject) or _says("exception", subject)
    if _pattern("tidying").match(subject):
        return "fix" if linked or (defect and not _says("named_tool", subject)) else "upkeep"
    if defect:
        return "fix"
    if _says("improvement", subject):
        return "other"
    corrects = _says("correction", subject) or _pattern("repair").match(subject) is not None
    signs = (
        2 * corrects
        + 3 * linked
        + (_says("reported", title) or _says("reported", body))
        + (_says("defect", body) or _says("exception", body))
        + _says("trouble", body)
    )
    if lines is not None:
        signs += (lines <= _SMALL_LINES) - (lines > _LARGE_LINES)
    return "fix" if signs >= _ENOUGH_SIGNS else "correction" if corrects else "other"
