"""The paths of CODEOWNERS, which GitHub and GitLab match in different ways."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase

Pattern = tuple[str, ...]
"""One glob for each part of a path; `**` stands for any number of parts."""

_ESCAPED = re.compile(r"\\(.)")


def github_pattern(text: str) -> Pattern:
    """As in .gitignore, but `[` is only a letter, and `docs/*` leaves deeper files alone."""
    parts = _parts(re.sub(r"(?<!\\)\[", r"\\[", text))
    anywhere = () if "/" in text.rstrip("/") else ("**",)
    if text.endswith(("/", "/**")):
        return (*anywhere, *parts, "*", "**")
    return (*anywhere, *parts, *(() if text.endswith("/*") else ("**",)))


def gitlab_pattern(text: str) -> Pattern:
    """A path with no `/` first matches at any depth, and only one with `/` last is a folder."""
    parts = _parts(text)
    if text.endswith("/"):
        parts += ("**", "*")
    elif parts[-1:] == ("**",):
        parts = (*parts[:-1], "*")  # Ruby's fnmatch crosses folders only at `**/`.
    return parts if text.startswith("/") else ("**", *parts)


def _parts(text: str) -> Pattern:
    plain = _ESCAPED.sub(lambda found: f"[{found[1]}]" if found[1] in "[*?" else found[1], text)
    return tuple(filter(None, plain.split("/")))


def plain_part(pattern: Pattern) -> str:
    """The last part with no wildcard, which every matching path must have; empty if there is none."""
    return next((part for part in reversed(pattern) if not set(part) & set("*?[")), "")


def matches(pattern: Pattern, parts: Sequence[str]) -> bool:
    reached = {0}
    for glob in pattern:
        if glob == "**":
            reached = set(range(min(reached), len(parts) + 1))
        else:
            reached = {at + 1 for at in reached if at < len(parts) and fnmatchcase(parts[at], glob)}
        if not reached:
            return False
    return len(parts) in reached
