"""The rule that tells bug fixes from other commits, by their messages and the files they touch."""

import functools
import re
from typing import Literal

import msgspec

Purpose = Literal["fix", "correction", "feature", "upkeep", "other"]
"""A correction reads like a fix ("avoid ...", "handle ...") without saying so. It is not counted as one."""

SWEEPING_FILES = 12
"""A commit that changes more product files is mechanical, whatever it calls itself."""
SWEEPING_LINES = 1000

_UPKEEP_TYPES = (
    "docs?|tests?|testing|style|chore|ci|build|refactor|types?|typing|lint|deps|release|tst|sty|maint|cln"
)
_PATTERNS = {
    "typed": r"(?:\[[^\]]*\]\s*)?(\w+)(?:\(([^)]*)\))?!?\s*:",
    "upkeep_type": rf"(?:{_UPKEEP_TYPES}|examples?|dev|bench\w*)",
    "upkeep": (
        r"\b(?:typos?|spell\w*|grammar|wording|doc(?:s|strings?|umentation|blocks?)?|(?:java"
        r"|ph?p|js|go|rust)docs?"
        r"|readme|changelog|lint(?:s|er|ers|ing)?|mypy|pyright|flake8?|pep ?8|ruff|pylint"
        r"|clippy|phpstan|psalm"
        r"|checkstyle|stylecop|spotbugs|pmd|codeql|gofmt|go ?vet|rustfmt|clang-(?:tidy|format)|re-?format\w*"
        r"|typings?|type[- ]?(?:hints?|annotations?|check\w*|ignores?)|(?:code|coding) style"
        r"|nits?|flak[ye]\w*"
        r"|flapp\w+|deprecat\w+|(?:compiler?|build|compilation|gcc|clang|msvc"
        r"|unused\w*) warn\w+|copyright|clean-? ?ups?"
        r"|review (?:comments?|feedback)|(?:merge|rebase) (?:conflicts?|issues?)"
        r"|pre-commit fixes)\b|(?<!\w)-W[a-z]"
    ),
    "fixed_upkeep": (
        r"\bfix\w*:?\s+(?:(?:a|an|the|some|more|few|all|unit|failing|broken|minor|up|new"
        r"|remaining|release|\d+)\s+)*"
        r"(?:tests?|specs?|ci|builds?|compil\w+|warnings?|comments?|format(?:ting)?|style|indent(?:ation)?"
        r"|white ?spaces?|types|annotations?|imports|merge|rebase|examples?|coverage|naming|cs|links?)"
        r"(?:\W*$|\s+(?:for|in|on|with|and|after|from|fail\w*|errors?|issues?|warn\w*)\b|\s*[(,.])"
        r"|\b(?:tests?|build|ci|style|comment|format(?:ting)?|warnings?|cs|compil\w+) fix|\bfix\w* test_"
    ),
    "defect": (
        r"\b(?:bugs?|crash(?:es|ed|ing)?|regressions?|segfaults?|segv|panics?|deadlocks?"
        r"|(?:data )?races?|hangs?"
        r"|leak(?:s|ed|ing)?|(?:over|under)flows?|npe|null ?(?:pointer|ref\w*|deref\w*)|use[- ]after[- ]free"
        r"|double[- ]free|out[- ]of[- ]bounds|off[- ]by[- ]one|infinite (?:loop|recursion)|corrupt\w*|cve-\d+"
        r"|incorrect(?:ly)?|wrong(?:ly)?|erroneous\w*|broken|false[- ](?:positive|negative)s?)\b"
    ),
    "fix": (
        r"(?<![\w-])(?:(?:bug|hot)-?)?fix(?:e[sd]|ing)?(?![\w-]*[a-z_])|\b(?:repair(?:s|ed)?"
        r"|correct(?:s|ed)|^correct)\b"
    ),
    "fix_branch": r"(?:[/']|^)(?:\w+[-_/])?(?:bug|hot)?(?:fix(?:es)?|bug)[-_/\d]",
    "closes": r"\b(?:fix(?:e[sd])?|close[sd]?|resolve[sd]?):?\s+(?:issue\s+)?(?:[\w/-]*#|gh-|\S+/issues/)\d+",
    "fixes_link": r"\bfix(?:e[sd])?:?\s+(?:issue\s+)?(?:[\w/-]*#|gh-|\S+/issues/)\d+|^(?:bug|reported-by):",
    "told_in_body": (
        r"^\W*fix(?:e[sd])? (?:an? |the )?(?:\w+ )?(?:bug|regression|issue|crash)"
        r"|\bregression (?:from|in|since)"
    ),
    "feature": (
        r"(?:[\w./-]+: |\[\w+\] )?(?:add(?:s|ed)?|implement\w*|introduc\w+|support|new|allow"
        r"|enable|expose|provide)\b"
    ),
    "tidying": (
        r"(?:[\w./-]+: )?(?:refactor\w*|renam\w+|mov(?:e|ed|es)|simplif\w+|remov\w+|drop\w*"
        r"|bump\w*|tidy|inline"
        r"|extract|deprecate|upgrade|release|version|document|test|apply|sort|replace|migrate|convert)\b"
    ),
    "correction": (
        r"\b(?:avoid\w*|prevent\w*|handl(?:e|es|ed|ing)|ensure\w*|guard|do(?:es)?(?:n'?t| not)"
        r"|no longer|never"
        r"|should(?:n'?t)?|make sure|proper(?:ly)?|correct(?:ly)?|fail\w*|missing|invalid"
        r"|restore|preserve|respect"
        r"|work ?around|check (?:for|if|that)|only (?:if|when)|when|errors?|exceptions?|issues?)\b"
    ),
    "fix_note": (
        r"(?:^|/)(?:change\w*|news\w*|\.changes\w*|release-?notes)/.*\b(?:bug(?:fix)?"
        r"|fix(?:e[sd])?)\b"
    ),
    "request": r"Merge (?:pull request|branch|remote-tracking|PR)\b|Merged in |Auto merge of |Merge #\d",
}


@functools.cache
def _pattern(name: str) -> re.Pattern[str]:
    return re.compile(_PATTERNS[name], re.IGNORECASE | re.MULTILINE)


def _says(name: str, text: str) -> bool:
    return _pattern(name).search(text) is not None


class FixRule(msgspec.Struct, frozen=True):
    pattern: str | None = None
    """The user's own regular expression, searched in the whole message in place of the built-in rule."""
    commits: tuple[str, ...] = ()
    """Ids, or their beginnings, of the commits that are fixes. Alone, it replaces the built-in rule too."""

    @property
    def built_in(self) -> bool:
        return self.pattern is None and not self.commits

    def purpose(self, commit_id: str, message: str, other_paths: list[str]) -> Purpose:
        """`other_paths` are the changed files that are not product source, such as release notes."""
        found = purpose_of(message, other_paths)
        if self.built_in:
            return found
        if commit_id.startswith(self.commits) or (self.pattern and re.search(self.pattern, message, re.M)):
            return "fix"
        return "correction" if found == "fix" else found


def headline(message: str) -> str:
    """The title; for a merge, that of the pull request where the message holds it."""
    title, _, body = message.partition("\n")
    if title.startswith(("Merge", "Auto merge")) and _pattern("request").match(title):
        told = body.strip().partition("\n")[0]
        if told and not told.startswith(("*", "#", "Conflicts", "See merge")):
            return told.strip()
    return title.strip()


def purpose_of(message: str, other_paths: list[str]) -> Purpose:
    first_line, _, body = message[:4000].partition("\n")
    title = headline(message)[:300].lstrip("\ufeff ")
    if title.startswith("Merge "):
        return "fix" if _says("fix_branch", title) and not _says("upkeep", title) else "other"
    if title.startswith(("fixup!", "squash!")):
        return "other"
    kind = scope = ""
    if typed := _pattern("typed").match(title):
        kind, scope = typed[1].lower(), typed[2] or ""
    if _pattern("upkeep_type").fullmatch(kind) or _pattern("upkeep_type").fullmatch(scope):
        return "upkeep"
    if kind in ("feat", "feature", "enh", "perf"):
        return "feature"
    defect = _says("defect", title)
    if _says("upkeep", title) and not (defect and not re.search(r"typo|doc|flak|flap", title, re.I)):
        return "upkeep"
    says_fix = _says("fix", title)
    if says_fix and _says("fixed_upkeep", title):
        return "upkeep"
    if any("fix" in path or "bug" in path for path in other_paths if _says("fix_note", path)):
        return "fix"
    if _pattern("feature").match(re.sub(r"^\[?fix(?:es)? #\d+\W*", "", title, flags=re.I)):
        return "fix" if says_fix and not re.match(r"\W*fix(?:es)? #", title, re.I) else "feature"
    if says_fix or defect or title.lower().startswith("revert"):
        return "fix"
    if _says("told_in_body", body) or (first_line.startswith("Merge") and _says("fix_branch", first_line)):
        return "fix"
    if _pattern("tidying").match(title):
        return "upkeep"
    correction = _says("correction", title)
    if _says("fixes_link", body) or (correction and (_says("closes", message) or _says("defect", body))):
        return "fix"
    return "correction" if correction else "other"
