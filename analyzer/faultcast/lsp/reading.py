"""What is known about one version of a document. Lines count from 0."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from faultcast.code.results.check import Suggestion
from faultcast.code.results.scan import FunctionRisk
from faultcast.lsp.text import follow_lines

Severity = Literal["Error", "Warning", "Information", "Hint"]


@dataclass(frozen=True)
class Mark:
    """Of a function."""

    function: FunctionRisk
    before: FunctionRisk | None
    """As HEAD has it."""
    line: int
    """The one with its name."""
    concerns: Sequence[tuple[str, str]]
    """The rule and the message of each finding that `faultcast check` would make."""
    excuse: str | None
    tested: tuple[int, int] | None = None
    """How many of its lines the tests run, out of those that are measured."""


@dataclass(frozen=True)
class Remark:
    """On some lines."""

    line: int
    length: int
    code: str
    severity: Severity
    message: str
    on_edit: bool = True
    """False if it would be made of the committed file too."""
    fix: Suggestion | None = None


@dataclass(frozen=True)
class Reading:
    lines: Sequence[str] = ()
    marks: Sequence[Mark] = ()
    remarks: Sequence[Remark] = ()
    path: str = ""
    added: Sequence[int] = ()
    """The lines written since HEAD, from 1."""
    threshold: float = 1.0
    risk_means: str = ""
    notices: Sequence[str] = ()
    damaged: bool = False
    provisional: bool = False
    held: bool = False
    """The marks come from an earlier version, because this one does not parse."""

    def moved_to(self, lines: Sequence[str]) -> "Reading":
        if lines == self.lines:
            return self
        now = follow_lines(self.lines, lines)
        return replace(
            self,
            lines=lines,
            marks=[replace(mark, line=now[mark.line]) for mark in self.marks if mark.line in now],
            remarks=[replace(remark, line=now[remark.line]) for remark in self.remarks if remark.line in now],
        )
