"""Reading CODEOWNERS."""

import re
from collections.abc import Callable
from typing import NamedTuple

from faultcast.code.owners.patterns import Pattern, PatternTree, github_pattern, gitlab_pattern
from faultcast.errors import FaultcastError
from faultcast.tables import decode_text

_GITHUB_PLACES = (".github/CODEOWNERS", "CODEOWNERS", "docs/CODEOWNERS")
_GITLAB_PLACES = ("CODEOWNERS", "docs/CODEOWNERS", ".gitlab/CODEOWNERS")
_MAX_BYTES = 3_000_000
_HEADING = re.compile(r"\^?\[([^]]*)\](?:\[[\s\d]*\])?(\s[@\w./+\s-]*)?")
"""GitLab takes any line that starts like this for a heading, whatever follows."""
_SECTION = re.compile(_HEADING.pattern + r"(?:(?<=\s).*)?")
"""One that could be no path on GitHub."""
_RULE = re.compile(r"((?:\\.|\S)+)\s*(.*)")
_OWNER = re.compile(r"@@?\w[\w./-]*|[^@\s]+@[^@\s]+\.\w+")


class _Rule(NamedTuple):
    section: str
    pattern: Pattern
    owners: tuple[str, ...]
    excludes: bool = False


class CodeOwners:
    def __init__(self, path: str, content: bytes, *, on_gitlab: bool) -> None:
        self.path, self.content = path, content
        self.notices: list[str] = []
        self._unread: list[int] = []
        lines = [(number, line.strip()) for number, line in enumerate(self._text().split("\n"), 1)]
        lines = [(number, line) for number, line in lines if line and not line.startswith("#")]
        has_sections = not path.startswith(".github") and any(_SECTION.fullmatch(line) for _, line in lines)
        self.on_gitlab = on_gitlab or has_sections
        self._rules = (self._gitlab_rules if self.on_gitlab else self._github_rules)(lines)
        self._patterns = PatternTree(rule.pattern for rule in self._rules)
        if self._unread:
            listed = ", ".join(map(str, self._unread[:5])) + " and more" * (len(self._unread) > 5)
            platform = "GitLab" if self.on_gitlab else "GitHub"
            self.notices.append(f"{path}: {platform} cannot read line {listed}, so it gives no owner.")

    def owners_of(self, path: str) -> list[str]:
        """In each section the last rule that matches counts, unless one excludes the file."""
        rules = [self._rules[number] for number in self._patterns.matching(path)]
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
                rules.append(_Rule("", github_pattern(path), owners))
        return rules

    def _gitlab_rules(self, lines: list[tuple[int, str]]) -> list[_Rule]:
        """GitLab knows no comment after a rule: it takes every owner that the line names."""
        rules, section, defaults = [], "", _named("")
        for number, line in lines:
            if heading := _HEADING.match(line):
                section, defaults = f"[{heading[1].strip().lower()}]", _named(heading[2] or "")
                continue
            path, rest = _split(line)
            owners, excludes = _named(rest) if rest else defaults, path.startswith("!")
            self._unread += [number] * (not owners and not excludes)
            rules.append(_Rule(section, gitlab_pattern(path.removeprefix("!")), owners, excludes))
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
