"""Reports in plain text: `path:line: message` and its kin, and the layouts of rustc, ruff and ESLint."""

import re
from collections.abc import Iterator

from faultcast.code.lint.warning import LinterFailed, LintWarning

_LONGEST_LINE = 2000
_COLOURS = re.compile(r"\x1b\[[\d;]*[mK]|\x1b\]8;[^\x07\x1b]*(?:\x07|\x1b\\)|\x1b\(B")
_PATH = r"(?P<path>(?:[A-Za-z]:(?=[\\/]))?[^\s:|][^:|]*?)"
_ON_ONE_LINE = re.compile(
    rf" {{0,2}}(?:vet: )?{_PATH}"
    r"(?::(?P<line>\d{1,9})(?::(?P<column>\d{1,9}))?(?::\d+:\d+)?(?::| -)"
    r"|\((?P<line2>\d{1,9})(?:,(?P<column2>\d{1,9}))?\) ?:) (?P<text>\S.*)"
)
_ARROW = re.compile(rf" +--> {_PATH}:(?P<line>\d{{1,9}}):(?P<column>\d{{1,9}})")
_UNDER_ITS_FILE = re.compile(r" +(\d{1,9}):(\d{1,9}) +(error|warning) +(.+?)(?:  +(\S+))?")
_NOT_A_WARNING = re.compile(r"(?:note|help|info|information)\b ?:")
_SEVERITY = re.compile(r"(?i)(error|warning)(?:\[([\w:-]+)\]| (\w+\d))?: ")
_RULE_FIRST = re.compile(r"([A-Z]{1,5}\d{3,5}):? (?:\[\*\] )?")
_RULE_LAST = re.compile(r" \[([\w=/+:@.-]+)\]$")
_CRASH = re.compile(
    r"(?m)^(?:Traceback \(most recent call last\)|thread '.*' .*panicked at|panic: "
    r"|Oops! Something went wrong"
    r"|ruff failed|error: (?i:ruff crashed)|compilation terminated\.|FATAL ERROR: |Segmentation fault|Killed$"
    r"|Exception in thread |Node\.js v\d|Found \d+ errors? in .*\(errors prevented further checking\)"
    r"|(?:\S+ )?(?:error: )?(?:INTERNAL ERROR|internal compiler error)).*"
)
_ALL_CLEAR = re.compile(
    r"All checks passed|Success: no issues found|(?:Found )?0 (?:errors|issues|problems)"
    r"|No (?:issues|problems)"
    r"|\s*(?:Finished|Checking|Compiling|Download(?:ing|ed)|Updating|Locking|Blocking) |# |> |-+$"
    r"|Your code has been rated|.*no offenses detected|.*: note: "
)


def without_colours(text: str) -> str:
    return _COLOURS.sub("", text)


def refuse_crash(text: str) -> None:
    """The warnings that came before a crash are not all that there are."""
    if crash := _CRASH.search(text):
        cause = next((w for w in read_text_report(text[: crash.start()][-_LONGEST_LINE:])), None)
        after = f", after `{cause.path}:{cause.line}: {cause.message}`" if cause else ""
        raise LinterFailed(f"it says `{crash[0][:200]}`{after}")


def unexplained_line(text: str) -> str | None:
    """The first line that no linter writes when all is well."""
    return next((line for line in text.split("\n") if line.strip() and not _ALL_CLEAR.match(line)), None)


def read_text_report(text: str) -> Iterator[LintWarning]:
    heading = ""
    for whole in text.split("\n"):
        line = whole[:_LONGEST_LINE].rstrip()
        if found := _ARROW.fullmatch(line):
            # A second arrow belongs to the same warning.
            yield from _described(found["path"], found["line"], found["column"], heading)
            heading = ""
        elif heading and (found := _UNDER_ITS_FILE.fullmatch(line)):
            yield LintWarning(
                heading, int(found[1]), int(found[2]), found[5] or "", found[4], found[3] == "error"
            )
        elif (found := _ON_ONE_LINE.fullmatch(line)) and _is_path(found["path"]):
            place = found["line"] or found["line2"], found["column"] or found["column2"] or "0"
            yield from _described(found["path"], *place, found["text"])
        elif line[:1].strip() and not re.match(r"\d+ +[|+-]|\.\.\.", line):
            heading = line


def _is_path(name: str) -> bool:
    """Not the time at the start of a log's line, nor a line of quoted code."""
    return bool(re.search(r"\.[A-Za-z][\w+]*$|^[A-Za-z./\\_][^\s]*$", name)) and not re.match(r"\d+ ", name)


def _described(path: str, line: str, column: str, text: str) -> Iterator[LintWarning]:
    if not text or _NOT_A_WARNING.match(text):
        return
    rule, is_error = "", False
    if found := _SEVERITY.match(text):
        rule, is_error, text = found[2] or found[3] or "", found[1].lower() == "error", text[found.end() :]
    if not rule and (found := _RULE_FIRST.match(text)):
        rule, text = found[1], text[found.end() :]
    if not rule and (found := _RULE_LAST.search(text)):
        rule, text = found[1], text[: found.start()]
    yield LintWarning(path, int(line), int(column), rule, text.strip(), is_error)
