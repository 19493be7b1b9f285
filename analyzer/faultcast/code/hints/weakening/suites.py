"""The tests in a file, and their assertions."""

import re
from collections import Counter
from typing import NamedTuple

from faultcast.code.source.decoding import to_utf8
from faultcast.code.source.testing import Testing
from faultcast.code.source.units import Function, SourceFile

ASSERTS = re.compile(
    rb"(?i)(?<![a-z])(assert|expect[(_. ]|refute|verify\w*\(|should\b|require\.|(check|require)(_\w+)?\("
    rb"|raises\(|warns\(|\bt\.(error|fatal|fail|equal|same|ok|is|not|true|false|throws|deep|strict))"
)
ALWAYS_HOLDS = re.compile(rb"(?i)assert\w*!?[ (.]*(ok\()?(true|1)\)?;?\s*$|expect\(true\)")
ASSIGNED = re.compile(rb"(?m)^(?:[\w<>]+ )*\$?(\w+) *:?=[^=]")
_BRANCH = re.compile(rb"\W*(if|unless|el[si]\w*|try|except|catch|rescue)\b")
_ANNOTATION = re.compile(rb"\s*(@|#\[|\[)")
_LONG_QUOTE = re.compile(rb"\"{3}|'{3}|`")
_QUOTED = re.compile(rb"""(["']).*?\1""")
_MAY_SKIP = re.compile(
    rb"(?i)skip|xfail|expectedFailure|[@\[](ignore|disabled)|DISABLED_|\bx(it|test)\b|version"
)
_LONGEST_HEAD = 8


def asserts(line: bytes) -> bool:
    return bool(ASSERTS.search(_QUOTED.sub(b"", line))) and not ALWAYS_HOLDS.search(line)


class Test(NamedTuple):
    name: str
    first: int
    """With its decorators."""
    head: bytes
    function: Function
    body: list[bytes]
    """Its lines of code, stripped."""

    @property
    def assertions(self) -> Counter[bytes]:
        return Counter(filter(asserts, self.body))

    @property
    def surely_runs(self) -> bool:
        """Nothing in its head or among its statements speaks of skipping it, even on some machines."""
        head = self.head.replace(self.name.encode(), b"")
        stops = re.compile(rb"(?i)(\S+(\.|->|_))?(markTest)?skip\w*[( ]|skip$|raise \S*SkipTest")
        return not (_MAY_SKIP.search(head) or any(map(stops.match, self.body)))


class Suite:
    """One version of a test file. Its comments are blank lines."""

    def __init__(self, content: bytes | None, file: SourceFile | None, testing: Testing) -> None:
        lines = to_utf8(content).split(b"\n") if content and file else []
        marks = file.code_lines if file else b""
        self.lines = [line if code else b"" for line, code in zip(lines, marks, strict=False)]
        self.tests: list[Test] = []
        self._helper_heads: set[int] = set()
        for function in file.functions if file else ():
            first = self._head_start(function.start_line)
            head = b"\n".join(self.lines[first - 1 : function.start_line])
            is_nested = self.tests and function.end_line <= self.tests[-1].function.end_line
            if (found := re.search(testing.test, head, re.MULTILINE)) and found.lastindex and not is_nested:
                body = [line.strip() for line in self.lines[function.start_line : function.end_line] if line]
                own = body or [self.lines[function.start_line - 1].strip()]
                self.tests.append(Test(name_in(found), first, head, function, own))
            else:
                self._helper_heads.update(range(first, function.start_line))
        self.names = Counter(test.name for test in self.tests)

    def _head_start(self, line: int) -> int:
        least = max(1, line - _LONGEST_HEAD)
        unopened = 0
        for number in range(line - 1, least - 1, -1):  # A decorator's arguments may take several lines.
            text = self.lines[number - 1]
            unopened += text.count(b")") - text.count(b"(")
            if unopened <= 0 and not _ANNOTATION.match(text):
                break
            line = line if unopened > 0 else number
        return line

    def count(self, pattern: bytes) -> int:
        return sum(re.search(pattern, line) is not None for line in self.lines)

    def heads_helper(self, line: int) -> bool:
        """Whether it is a decorator of a function that is no test."""
        return line in self._helper_heads

    def is_conditional(self, line: int) -> bool:
        """Whether the block around the line is a branch."""
        outer = (text for text in reversed(self.lines[: line - 1]) if text.strip())
        opening = next((text for text in outer if indent_of(text) < indent_of(self.lines[line - 1])), b"")
        return _BRANCH.match(opening) is not None

    def test_at(self, line: int) -> Test | None:
        """The one that holds the line, or else the next: a suite's first."""
        return next((test for test in self.tests if line <= test.function.end_line), None)

    def skip_line(self, test: Test, pattern: bytes) -> int | None:
        """Of a statement that stands under no condition, with more of the test after it."""
        span = range(test.function.start_line + 1, test.function.end_line + 1)
        code = [(number, line) for number in span if (line := self.lines[number - 1].rstrip())]
        indent = re.escape(code[0][1][: -len(code[0][1].lstrip())]) if code else b""
        stops = (at for at, (_, line) in enumerate(code) if re.match(b"%s(?:%s)" % (indent, pattern), line))
        for at in stops:
            above = b"\n".join(line for _, line in code[:at])
            is_in_string = len(_LONG_QUOTE.findall(above)) % 2
            is_for_some = len(re.findall(rb"(?m)^# *if", above)) > len(re.findall(rb"(?m)^# *endif", above))
            if not (is_in_string or is_for_some) and any(ASSERTS.search(line) for _, line in code[at + 1 :]):
                return code[at][0]
        return None


def indent_of(line: bytes) -> int:
    return len(line) - len(line.lstrip())


def name_in(head: re.Match[bytes]) -> str:
    return head[head.lastindex or 0].decode(errors="replace")
