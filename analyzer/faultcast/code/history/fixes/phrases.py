"""The words by which English commit messages tell their purpose. All but `request` match lower case."""

import functools
import re
from typing import Literal

_Declared = Literal["fix", "feature", "upkeep"]


def _meaning(**words: str) -> dict[str | None, _Declared]:
    kinds: tuple[_Declared, ...] = ("fix", "feature", "upkeep")
    return {word: kind for kind in kinds for word in words[kind].split()}


TYPES = _meaning(
    fix="fix fixed fixes bug bugfix hotfix",
    feature="feat feature enh perf new added improved",
    upkeep="doc docs test tests testing style chore ci build refactor ref type types typing lint deps "
    "release tst sty maint cln cleanup example examples dev bench benchmark benchmarks",
)
"""Conventional types, as in `fix(parser):` or `[FIXED]`."""
EMOJI = _meaning(
    fix="🐛 bug 🚑 ambulance 🩹 adhesive_bandage 🔒 lock 🐞 🪲 beetle",
    feature="✨ sparkles 🎉 tada ⚡ zap 🚀 rocket",
    upkeep="📝 memo ✏ pencil2 ♻ recycle 🎨 art ✅ white_check_mark 🔧 wrench 🔨 hammer "
    "👷 construction_worker 💚 green_heart ⬆ arrow_up ⬇ arrow_down 🔖 bookmark 🚨 rotating_light "
    "🏷 label 🔥 fire 🚚 truck 💡 bulb",
)
"""Gitmoji, as pictures and by their short names."""

_TICKET = r"(?!(?:utf|sha|iso|rfc|cve|x|pep|http|ipv|md|base)-)[a-z][a-z0-9]{1,9}-\d+"
_ISSUE = rf"(?:(?:github )?issue\s+#?\d+|[\w/-]*#\d+|\S+/(?:issues|browse)/[\w-]+|{_TICKET})"

PHRASES = {
    "request": (
        r"Merge (?:pull request|branch|remote-tracking|PR)\b|Merged in |Auto merge of |Merge #\d"
        r"|Backport pull request"
    ),
    "tag": (
        r"(?:(?P<emoji>:\w+:|[\u2190-\u2bff\U0001f000-\U0001faff]\ufe0f?)"
        r"|\[(?:(?P<bracketed>\w+)|(?!fix)[^\]]*)\]:?"
        rf"|{_TICKET}\b\s*[:-]?|#\d+:?"
        r"|(?P<type>[\w./-]+)(?:\((?P<scope>[^)]*)\))?!?\s*:(?!:))\s*"
    ),
    "upkeep_tag": r"\[(?:ci skip|skip ci|ruff[\w-]*|pre-commit[\w.]*)\]|^(?:wip|wording|tidy-up|simplif\w+):",
    "advisory": r"^merge (?:pull request from ghsa-|commit from fork)",
    "code": r"`+[^`]*`+|(?<![\w-])--[a-z][\w-]*",
    "revert": r"^revert(?:s|ed|ing)?\b[ :\"']*(?=\S)",
    "chore": (
        r"(?:releas(?:e|ing)|bump\w*|prepar\w+|version|start)\b.*\d\.\d|v?\d+\.\d+[\w.-]*(?: \(#\d+\))?$"
        r"|(?:update|upgrade) \S+ to [\^~v]?\d|(?:auto )?fixes from pre-commit"
        r"|(?:add|update) (?:a )?comments?\b|s/\w+/\w+/?$"
    ),
    "prose": (
        r"\b(?:typos?|spell(?:ing|ed)|grammar|wording|docs?|docstrings?|documentation|docblocks?"
        r"|(?:java|ph?p|js|go|rust)docs?|readme|changelog|flak(?:y|iness)|flapp\w+|description of)\b"
    ),
    "upkeep": (
        r"\b(?:lint(?:s|er|ers|ing)?|mypy|pyright|flake8?|pep ?8|ruff|pylint|clippy|phpstan|psalm"
        r"|checkstyle|stylecop|spotbugs|pmd|codeql|gofmt|go ?vet|rustfmt|clang-(?:tidy|format)|re-?format\w*"
        r"|typings?|type[- ]?(?:hints?|annotations?|check\w*|ignores?)|(?:code|coding) style|style issues?"
        r"|nits?|deprecat\w+|(?:compiler?|build|compilation|gcc|clang|msvc|unused\w*) (?:warn\w+|errors?)"
        r"|warnings? (?:in|on|with|from) (?:\w+ )?(?:gcc|clang|msvc|compilers?)|example code|test suite"
        r"|copyright|(?:code|minor|small|some|more|misc) clean-? ?ups?|^clean(?:ed)?-? ?ups?"
        r"|review (?:comments?|feedback)|(?:merge|rebase) (?:conflicts?|issues?)"
        r"|pre-commit fixes|version bump|(?:broken|dead) (?:\S+ )?links?)\b|(?<![\w-])-w[a-z]{3}"
    ),
    "silencing": (
        r"(?:silenc|suppress|quiet|squelch|mute(?!x)|shut up|appeas|placat|noqa)\w*\b.*"
        r"\b(?:warn(?:ing)?s?|lint(?:er)?s?|compilers?|gcc|clang|msvc|coverity|mypy|static analy\w+)\b"
    ),
    "merged_branch": r"merge (?:pull request #\d+ from [^/\s]+/|(?:remote-tracking )?branch ')([^\s'\"]+)",
    "fixed_upkeep": (
        r"\bfix\w*:?\s+(?:(?:a|an|the|some|more|few|all|unit|failing|broken|minor|up|new|misc|cross|another|bad"
        r"|remaining|release|windows|linux|macos|android|\d+)\s+)*"
        r"(?:tests?|specs?|ci|builds?|compil\w+|warnings?|comments?|format(?:ting)?|style|indent(?:ation)?"
        r"|white ?spaces?|types|annotations?|imports|merge|rebase|examples?|coverage|naming|cs|links?"
        r"|version|nullability|packaging|code)"
        r"(?:\W*$|\s+(?:for|in|on|with|and|after|from|fail\w*|errors?|issues?|warn\w*)\b|\s*[(,.])"
        r"|\b(?:tests?|build|ci|style|comment|format(?:ting)?|warnings?|cs|compil\w+|annotation) fix"
        r"|\bfix\w* test_|\bfix\w* .* examples?$"
    ),
    "defect": (
        r"\b(?:bugs?|crash(?:es|ed|ing)?|regressions?|segfaults?|segv|panics?|deadlocks?|races?|hangs?"
        r"|leak(?:s|ed|ing)?|(?:over|under)flows?|npe|null ?(?:pointer|ref\w*|deref\w*)|use[- ]after[- ]free"
        r"|double[- ]free|out[- ]of[- ]bounds|off[- ]by[- ]one|infinite (?:loop|recursion)|corrupt\w*|cve-\d+"
        r"|incorrect(?:ly)?|wrong(?:ly)?|erroneous\w*|broken|false[- ](?:positive|negative)s?"
        r"|(?:does ?n[o']?t|not) work(?:ing)?|uninitiali[sz]ed|correctly|properly)\b"
    ),
    "exception": (
        r"\b(?:(?:type|key|index|attribute|name|recursion|zerodivision|unboundlocal|unicode\w+)error"
        r"|(?:nullpointer|nullreference|\w*outofbounds|classcast)exception)\b"
    ),
    "named_tool": r"\b(?:detect\w+|report\w+|handler|checker|tracker|workaround|tests?)\b",
    "fix": (
        r"(?<![\w-])(?:(?:bug|hot)-?)?fix(?:e[sd]|ing)?(?![\w-]*[a-z_])|\b(?:repair(?:s|ed)?"
        r"|correct(?:s|ed)|^correct)\b"
    ),
    "fix_branch": r"(?:[/']|^)(?:\w+[-_/])?(?:bug|hot)?(?:fix(?:es)?|bug)[-_/\d]",
    "fixes_link": rf"\bfix(?:e[sd])?:?\s+(?:{_ISSUE}|[0-9a-f]{{8,40}}\b)|^bug:",
    "told_in_body": (
        r"^\W*(?:this )?fix(?:e[sd])? (?:an? |the |some )(?:\w+ ){0,2}"
        r"(?:bug|regression|issue|crash|problem|case)"
        r"|^\W*fix(?:e[sd])? (?:\w+ )?(?:bug|regression|issue|crash)"
        r"|\bregression (?:from|in|since)"
    ),
    "feature": (
        r"(?:\[?(?:fix(?:es)?|close[sd]?) #\d+\W*)?(?:add(?:s|ed|ing)?|implement\w*|introduc\w+|supports?|new"
        r"|allow|enable|expose|provide|create)\b"
    ),
    "repair": (
        r"(?:\[?fix(?:es)? #\d+\W*)?add\w* (?:an? |the |some )?"
        r"(?:missing|back|error handling|(?:\w+ )?(?:check|guard)s?)\b"
    ),
    "reshaping": r"(?:refactor\w*|renam\w+|simplif\w+|tid(?:y|ied)|inline|extract|clarify|comment out)\b",
    "tidying": (
        r"(?:mov(?:e|ed|es)|remov\w+|drop\w*|bump\w*|upgrade|release|version|delete|apply|sort"
        r"|replace|migrate|convert)\b"
    ),
    "changing": r"(?:improv\w+|better|updat\w+|tweak\w*|chang\w+|use|make)\b",
    "improvement": (
        r"\b(?:faster|speed\w*|performance|optimi[sz]\w+|quadratic|allocs?|allocations?|unnecessar\w+|unneeded"
        r"|unused|redundant|(?:not|when) (?:necessary|needed)|wip|improvements?"
        r"|(?:error|log|warning) messages?|support for)\b"
    ),
    "correction": (
        r"\b(?:avoid\w*|prevent\w*|handl(?:e|es|ed|ing)|ensure\w*|guard|(?:do|does|ca)(?:n'?t| ?not)"
        r"|no longer|never|should(?:n'?t)?|make sure|proper|correct|fail\w*|missing|invalid"
        r"|restore|preserve|respect|honou?r|ignore[sd]?|skip|escape|reject|enforce|accurate(?:ly)?|breaks?"
        r"|harden|safe(?:r|ly)?|reset|strip|propagate|needs? to|must|null|^resolve"
        r"|work ?around|compatible|make .* works?|check (?:for|if|that)"
        r"|only|when|if|before|even|errors?|exceptions?|issues?)\b"
    ),
    "test_path": r"(?:^|[/_.-])(?:tests?|specs?)(?:[/_.-]|$)|tests?\.\w+$",
    "manual_path": r"(?:^|/)(?:docs?/|readme)(?!.*(?:change|release|news))|\.[1-8]$",
    "build_path": r"make|\.github|setup\.|package|configure|\.toml$",
    "fix_note": (
        r"(?:^|/)(?:change\w*|news\w*|\.changes\w*|release-?notes)/.*\b(?:bug(?:fix)?|fix(?:e[sd])?)\b"
    ),
    "cause": (
        r"(?:^fixes:|\breverts commit|\b(?:regress(?:ion|ed)|introduced|broke(?:n)?|caused|bug)"
        r"(?:[ -](?:was|introduced|added|brought))?[ -](?:from|in|by|since|with|of):?)"
        r"\s+(?:commit\s+)?(?:\S+/commit/)?`?([0-9a-f]{7,40})\b"
    ),
}


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


TITLE_WORDS = {
    "tooling": _words(
        "compile compiler compilers compiling compilation build builds warning warnings msvc gcc clang mingw "
        "include includes import imports macro macros ci test tests type types example examples comment "
        "comments style whitespace code coverage namespace"
    ),
    "interface": _words(
        "option options api method methods flag flags support parameter parameters argument arguments public"
    ),
    "output": _words("message messages output log logs logging print display show warn"),
    "care": _words(
        "check checks escape quote free close flush reset clear normalize normalise initialize initialise "
        "validate keep stop nil empty duplicate"
    ),
    "circumstance": _words("when if after before while during with on"),
}
BODY_WORDS = {
    "body_trouble": _words(
        "fail fails failed failure failures cause causes caused causing otherwise problem problems spurious "
        "unexpected unexpectedly lead leads leading resulted resulting accidental "
        "accidentally mistake prevent prevents should shouldn"
    ),
    "body_defect": _words(
        "bug bugs crash crashes crashed crashing regression regressed segfault panic panics deadlock race "
        "hang hangs leak leaks leaked overflow corrupt corrupted corruption cve incorrect incorrectly wrong "
        "wrongly broken uninitialized correctly properly typeerror keyerror indexerror attributeerror"
    ),
    "body_tooling": _words(
        "compile compiler compilers compiling compilation build builds building warning warnings msvc gcc "
        "clang mypy lint linter typing"
    ),
    "body_improvement": _words(
        "faster performance speed speeds optimize optimization optimizes simplify simplifies simpler "
        "refactor refactored refactoring readable readability unused unnecessary cleanup cleaner deprecated "
        "deprecation"
    ),
    "body_feature": _words("allow allows add adds added new feature support option useful"),
}
"""Signs that one word gives. A set is far quicker than a pattern on a long text."""


@functools.cache
def pattern(name: str) -> re.Pattern[str]:
    return re.compile(PHRASES[name], re.MULTILINE)


def says(name: str, text: str) -> bool:
    return pattern(name).search(text) is not None


def opens(name: str, text: str) -> bool:
    return pattern(name).match(text) is not None
