"""The words by which English commit messages tell their purpose. All but `request` match lower case."""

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
        r"|(?:add|update) (?:a )?comments?\b"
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
        r"|copyright|(?:code|minor|small|some|more|misc) clean-? ?ups?|^clean(?:ed)?-? ?ups?"
        r"|review (?:comments?|feedback)|(?:merge|rebase) (?:conflicts?|issues?)"
        r"|pre-commit fixes|version bump|(?:broken|dead) (?:\S+ )?links?)\b|(?<![\w-])-w[a-z]{3}"
    ),
    "fixed_upkeep": (
        r"\bfix\w*:?\s+(?:(?:a|an|the|some|more|few|all|unit|failing|broken|minor|up|new|misc|cross|another|bad"
        r"|remaining|release|windows|linux|macos|android|\d+)\s+)*"
        r"(?:tests?|specs?|ci|builds?|compil\w+|warnings?|comments?|format(?:ting)?|style|indent(?:ation)?"
        r"|white ?spaces?|types|annotations?|imports|merge|rebase|examples?|coverage|naming|cs|links?"
        r"|version|nullability)"
        r"(?:\W*$|\s+(?:for|in|on|with|and|after|from|fail\w*|errors?|issues?|warn\w*)\b|\s*[(,.])"
        r"|\b(?:tests?|build|ci|style|comment|format(?:ting)?|warnings?|cs|compil\w+) fix|\bfix\w* test_"
        r"|\bfix\w* .* examples?$|^s/\w+/\w+/?$"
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
    "reported": (rf"\b(?:close[sd]?|resolve[sd]?):?\s+{_ISSUE}|\breported[- ]by\b|\bissue #?\d|/issues/\d"),
    "told_in_body": (
        r"^\W*(?:this )?fix(?:e[sd])? (?:an? |the |some )(?:\w+ ){0,2}"
        r"(?:bug|regression|issue|crash|problem|case)"
        r"|^\W*fix(?:e[sd])? (?:\w+ )?(?:bug|regression|issue|crash)"
        r"|\bregression (?:from|in|since)"
    ),
    "trouble": (
        r"\b(?:fail(?:s|ed|ures?)?|caus(?:e|es|ed|ing)|otherwise|problems?|spurious|unexpected\w*|fix(?:e[sd])?"
        r"|lead(?:s|ing)? to|result(?:s|ed|ing)? in|accidental\w*|mistake|prevent\w*|should(?:n't)?)\b"
    ),
    "feature": (
        r"(?:\[?(?:fix(?:es)?|close[sd]?) #\d+\W*)?(?:add(?:s|ed|ing)?|implement\w*|introduc\w+|supports?|new"
        r"|allow|enable|expose|provide|create)\b"
    ),
    "repair": (
        r"(?:\[?fix(?:es)? #\d+\W*)?add\w* (?:an? |the )?(?:missing|back|(?:\w+ )?(?:check|guard)s?)\b"
    ),
    "reshaping": r"(?:refactor\w*|renam\w+|simplif\w+|tid(?:y|ied)|inline|extract|clarify|comment out)\b",
    "tidying": (
        r"(?:mov(?:e|ed|es)|remov\w+|drop\w*|bump\w*|upgrade|release|version|document|test|apply|sort"
        r"|replace|migrate|convert)\b"
    ),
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
    "fix_note": (
        r"(?:^|/)(?:change\w*|news\w*|\.changes\w*|release-?notes)/.*\b(?:bug(?:fix)?|fix(?:e[sd])?)\b"
    ),
    "cause": (
        r"(?:^fixes:|\breverts commit|\b(?:regress(?:ion|ed)|introduced|broke(?:n)?|caused|bug)"
        r"(?:[ -](?:was|introduced|added|brought))?[ -](?:from|in|by|since|with|of):?)"
        r"\s+(?:commit\s+)?(?:\S+/commit/)?`?([0-9a-f]{7,40})\b"
    ),
}
