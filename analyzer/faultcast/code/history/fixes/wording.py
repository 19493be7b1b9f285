"""Reading a commit's message: what kind of work it tells of, and which commits it names as a bug's cause."""

from collections.abc import Sequence
from typing import Literal

from faultcast.code.history.fixes.phrases import EMOJI, TYPES, opens, pattern, says
from faultcast.code.history.fixes.signs import Signs, add_up_to_fix, signs_of

Purpose = Literal["fix", "correction", "feature", "upkeep", "other"]
"""A correction reads like a fix ("avoid ...", "handle ...") with too few other signs. It is not counted."""

_MOST_SQUASHED = 3
_LONGEST_TITLE = 120


def headline(message: str) -> str:
    """The title; for a merge, that of the pull request where the message holds it."""
    title, _, body = message.partition("\n")
    if title.startswith(("Merge", "Auto merge", "Backport")) and opens("request", title):
        told = body.strip().partition("\n")[0]
        if told and not told.startswith(("*", "#", "Conflicts", "See merge")):
            return told.strip()
    return title.strip()


def short_title(message: str) -> str:
    """The headline as reports show it. A long one is cut between words, and says that it goes on."""
    title = headline(message)
    if len(title) <= _LONGEST_TITLE:
        return title
    start = title[: _LONGEST_TITLE - 3]
    words = start.rpartition(" ")[0]
    return (words if len(words) > _LONGEST_TITLE // 2 else start) + "..."


def named_causes(message: str) -> list[str]:
    """The ids, or their beginnings, of the commits that a message says brought the bug."""
    found = pattern("cause").findall(message[:4000].lower())
    return [name for name in dict.fromkeys(found) if not name.isalpha() or len(name) > 7]


def purpose_of(message: str, other_paths: Sequence[str] = (), lines: int | None = None) -> Purpose:
    """`other_paths` are the changed files that are no product code; `lines` counts in the rest."""
    found = read(message, other_paths, lines)
    if isinstance(found, str):
        return found
    if add_up_to_fix(found):
        return "fix"
    if found["feature"]:
        return "feature"
    if found["tidying"]:
        return "upkeep"
    return "correction" if found["correction"] and not found["improvement"] else "other"


def read(message: str, other_paths: Sequence[str], lines: int | None) -> Purpose | Signs:
    """The purpose where the message states it, or else the signs to weigh."""
    first_line, _, body = message[:4000].partition("\n")
    title = headline(message)[:300].lstrip("\ufeff ").lower()
    if says("advisory", first_line.lower()):
        return "fix"
    if title.startswith("merge "):
        return "fix" if _merges_fix(title) else "other"
    if title.startswith(("fixup!", "squash!")):
        return "other"
    declared, subject = _declared(title)
    if declared in ("feature", "upkeep"):
        return declared
    if not declared and says("upkeep_tag", title):
        return "upkeep"
    if opens("revert", subject):
        what = pattern("revert").sub("", subject)
        undone, what = _declared(_branch_as_title(what) or what)
        return "upkeep" if undone == "upkeep" or _is_upkeep(what, False) or "release" in what else "fix"
    # Names of options and functions say nothing of the work.
    subject = pattern("code").sub("x", subject)
    if _is_upkeep(subject, declared == "fix"):
        return "upkeep"
    if declared or any(says("fix_note", path.lower()) for path in other_paths if "/" in path):
        return "fix"
    if first_line.startswith("Merge") and _merges_fix(first_line.lower()):
        return "fix"
    if opens("reshaping", subject) or subject.startswith("document "):
        return "upkeep"
    fault = _names_fault(subject)
    if fault and not opens("feature", subject):
        return "fix"
    # A squashed branch lists its commits, and the fixes among those mostly mend the branch itself.
    told = body.partition("\n* ")[0] if body.count("\n* ") > _MOST_SQUASHED else body
    return {"fault": fault, **signs_of(title, subject, told.lower(), other_paths, lines)}


def _declared(title: str) -> tuple[Purpose | None, str]:
    """What a gitmoji or a conventional type says, and the title without its tags, tickets and scopes."""
    declared = None
    for _ in range(4):
        if not (tag := pattern("tag").match(title)):
            break
        marks = (EMOJI.get((tag["emoji"] or "").strip(":\ufe0f")), TYPES.get(tag["type"] or tag["bracketed"]))
        declared = "upkeep" if TYPES.get(tag["scope"]) == "upkeep" else declared or marks[0] or marks[1]
        title = title[tag.end() :]
    return declared, title


def _branch_as_title(title: str) -> str:
    """What a merge's branch name says: `docs/fix_the_links` gives `docs: fix the links`."""
    found = pattern("merged_branch").match(title)
    return found[1].replace("/", ": ").replace("_", " ").replace("-", " ") if found else ""


def _merges_fix(title: str) -> bool:
    if not says("fix_branch", title) or says("upkeep", title):
        return False
    declared, subject = _declared(_branch_as_title(title))
    return declared != "upkeep" and not _is_upkeep(subject, False)


def _is_upkeep(subject: str, declared_fix: bool) -> bool:
    if ("fix" in subject and says("fixed_upkeep", subject)) or opens("chore", subject):
        return True
    if declared_fix and opens("reshaping", subject):
        return True
    # A warning that is only silenced tells of no defect, whatever it warned of.
    if says("prose", subject) or (not declared_fix and opens("silencing", subject)):
        return True
    return says("upkeep", subject) and not _names_defect(subject)


def _names_defect(subject: str) -> bool:
    return says("defect", subject) or (
        ("error" in subject or "exception" in subject) and says("exception", subject)
    )


def _names_fault(subject: str) -> bool:
    # "Fix #12" says less than "fix" does, since it also closes requests for features.
    unlinked = pattern("fixes_link").sub("", subject) if "fix" in subject else subject
    if says("fix", unlinked if unlinked.strip(" .") else subject):
        return True
    return _names_defect(subject) and not (opens("tidying", subject) and says("named_tool", subject))
