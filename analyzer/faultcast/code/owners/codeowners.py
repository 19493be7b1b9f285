"""Reading CODEOWNERS."""

import re
from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

from faultcast.errors import FaultcastError
from faultcast.tables import decode_text

_GITHUB_PLACES = (".github/CODEOWNERS", "CODEOWNERS", "docs/CODEOWNERS")
_GITLAB_PLACES = ("CODEOWNERS", "docs/CODEOWNERS", ".gitlab/CODEOWNERS")
_MAX_BYTES = 3_000_000
_SECTION = re.compile(r"\^?\[([^\]]+)\](?:\[\d*\])?(?:\s+(.*))?")
_RULE = re.compile(r"((?:\\.|\S)+)\s*(.*)")
_OWNER = re.compile(r"@@?\w[\w./-]*|[^@\s]+@[^@\s]+\.\w+")
Pattern = tuple[str, ...]
"""One glob for each part of a path; `**` stands for any number of parts."""

_ESCAPED = re.compile(r"\\(.)")


class _Rule(NamedTuple):
    line: int
    section: str
    pattern: Pattern
    owners: tuple[str, ...]
    excludes: bool = False


class CodeOwners:
    def __init__(self, path: str, content: bytes, *, on_gitlab: bool) -> None:
        self.path, self.content = path, content
        self.notices: list[str] = []
        self._by_part: dict[str, list[_Rule]] = {}
        self._unread: list[int] = []
        lines = [(number, line.strip()) for number, line in enumerate(self._text().split("\n"), 1)]
        lines = [(number, line) for number, line in lines if line and not line.startswith("#")]
        has_sections = not path.startswith(".github") and any(_SECTION.fullmatch(line) for _, line in lines)
        self.on_gitlab = on_gitlab or has_sections
        for rule in (self._gitlab_rules if self.on_gitlab else self._github_rules)(lines):
            self._by_part.setdefault(plain_part(rule.pattern), []).append(rule)
        if self._unread:
            listed = ", ".join(map(str, self._unread[:5])) + " and more" * (len(self._unread) > 5)
            platform = "GitLab" if self.on_gitlab else "GitHub"
            self.notices.append(f"{path}: {platform} cannot read line {listed}, so it gives no owner.")

    def owners_of(self, path: str) -> list[str]:
        """In each section the last rule that matches counts, unless one excludes the file."""
        parts = path.split("/")
        candidates = sorted(rule for part in {"", *parts} for rule in self._by_part.get(part, ()))
        rules = [rule for rule in candidates if matches(rule.pattern, parts)]
        excluded = {rule.section for rule in rules if rule.excludes}
        last = {rule.section: rule.owners for rule in rules if rule.section not in excluded}
        return list(dict.fromkeys(owner for owners in last.values() for owner in owners))

    def _text(self) -> str:
        try:
            if len(self.content) > _MAX_BYTES:
                raise FaultcastError(f"{self.path} has more than {_MAX_BYTES:,} bytes, so it is not read.")
            return decode_text(self.content, self.path).replace("\r\n", "\n").replace("\r", "\n")
        except FaultcastError as error:
            self.notices += [str(error)] if self.content.strip() else []
            return ""

    def _github_rules(self, lines: list[tuple[int, str]]) -> list[_Rule]:
        rules = []
        for number, line in lines:
            path, rest = _split(line)
            owners = tuple(rest.partition("#")[0].split())
            if path.startswith("!") or _SECTION.fullmatch(line) or not all(map(_OWNER.fullmatch, owners)):
                self._unread.append(number)
            else:
                rules.append(_Rule(number, "", github_pattern(path), owners))
        return rules

    def _gitlab_rules(self, lines: list[tuple[int, str]]) -> list[_Rule]:
        """GitLab knows no comment after a rule: it takes every owner that the line names."""
        rules, section, defaults = [], "", _named("")
        for number, line in lines:
            if heading := _SECTION.fullmatch(line):
                section, defaults = heading[1].strip().lower(), _named(heading[2] or "")
                continue
            path, rest = _split(line)
            owners, excludes = _named(rest) if rest else defaults, path.startswith("!")
            self._unread += [number] * (not owners and not excludes)
            rules.append(_Rule(number, section, gitlab_pattern(path.removeprefix("!")), owners, excludes))
        return rules


def _split(line: str) -> tuple[str, str]:
    found = _RULE.match(line)
    return (found[1], found[2]) if found else (line, "")


def _named(text: str) -> tuple[str, ...]:
    return tuple(word for word in re.split(r"[\s,#]+", text) if _OWNER.fullmatch(word))


def read_codeowners(read: Callable[[str], bytes | None]) -> CodeOwners | None:
    """`read` gives a file's content by its path from the root. The platform is told by the files there."""
    found = {
        place: content for place in {*_GITHUB_PLACES, *_GITLAB_PLACES} if (content := read(place)) is not None
    }
    if not found:
        return None
    on_gitlab = _GITHUB_PLACES[0] not in found and (
        _GITLAB_PLACES[-1] in found or bool(read(".gitlab-ci.yml"))
    )
    path = next(place for place in (_GITLAB_PLACES if on_gitlab else _GITHUB_PLACES) if place in found)
    return CodeOwners(path, found[path], on_gitlab=on_gitlab)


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
