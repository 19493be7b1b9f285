"""A proven claim as people read it: what goes wrong, the failing output, the test and the fix."""

import re
import shlex
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from faultcast.code.reports.markdown.escaping import block, code, prose
from faultcast.code.results.review import JudgedClaim
from faultcast.output.terminal import Pen, printable

LABELS = {"regression": "Regression", "defect": "Defect", "changed": "Changed behaviour"}
PROOFS = {
    "regression": "The test passes on the base, fails now, and passes with the fix.",
    "defect": "The test fails now, and passes with the fix.",
    "changed": "The test passes on the base, and fails now. Is that meant?",
}
_OUTPUT_LINES, _TEST_LINES, _FIX_LINES, _LONGEST_LINE = 8, 60, 60, 200
_MOST_FILES = 3
_FAILURE = re.compile(
    r"^(E\s+|Uncaught |(PHP )?Fatal error: .*?|Exception in thread \S+ |\S+:\d+:in .*\()?"
    r"([\w.:]*(Error|Exception)(:| \[|\)?$)|assert(ion)? )|^panic: |^\w+_test\.go:\d+: "
)


class Exhibit(NamedTuple):
    heading: str
    lines: list[str]
    """Safe to print."""
    syntax: str


def exhibits(claim: JudgedClaim) -> list[Exhibit]:
    output = claim.output.splitlines()
    end = min(len(output), _telling_line(output) + _OUTPUT_LINES - 2)
    output = output[max(0, end - _OUTPUT_LINES) : max(end, _OUTPUT_LINES)]
    found = [Exhibit("It fails with", _shown(output, _OUTPUT_LINES), "text")] if output else []
    for name, text in list(claim.witness.items())[:_MOST_FILES]:
        suffix = re.sub(r"\W", "", name.rpartition(".")[2])
        found.append(
            Exhibit(f"Test {claim.files.get(name, name)}", _shown(text.splitlines(), _TEST_LINES), suffix)
        )
    if claim.command:
        command = shlex.join(word.replace("{claim}/", "") for word in claim.command)
        found.append(Exhibit("Run it with", _shown(command.splitlines(), _TEST_LINES), "sh"))
    if claim.fix:
        lines = [line for line in claim.fix.splitlines() if not line.startswith(("diff --git ", "index "))]
        found.append(Exhibit("Fix", _shown(lines, _FIX_LINES), "diff"))
    return found


def evidence_in_brief(claim: JudgedClaim) -> str:
    """Sentences for a place that has no room for code."""
    expected, output = " ".join(claim.expected.split()), claim.output.strip().splitlines()
    last = output[_telling_line(output)].strip() if output else ""
    parts = [expected and f"Expected: {expected}", PROOFS[claim.outcome], last and f"It fails with: {last}"]
    return " ".join(filter(None, parts))


def finding_text(claim: JudgedClaim, pen: Pen) -> Iterator[str]:
    where = f"{claim.path}:{claim.line}" + (f" in {claim.function}" if claim.function else "")
    colour = pen.red if claim.is_proven else pen.yellow
    yield f"{colour(LABELS[claim.outcome])}: {pen.bold(printable(claim.title))}"
    yield f"  At {printable(where)}"
    if claim.expected:
        yield f"  Expected: {printable(' '.join(claim.expected.split()))}"
    yield pen.dim(f"  {PROOFS[claim.outcome]}")
    for heading, lines, syntax in exhibits(claim):
        yield f"  {printable(heading)}:"
        for line in lines:
            style = {"+": pen.green, "-": pen.red}.get(line[:1], str) if syntax == "diff" else str
            yield f"  | {style(line)}".rstrip()


def finding_markdown(claim: JudgedClaim, place: str = "") -> list[str]:
    """The test is folded away. `place` may be a link."""
    where = place or code(f"{claim.path}:{claim.line}") + (
        f" in {code(claim.function)}" if claim.function else ""
    )
    lines = [f"**{LABELS[claim.outcome]}:** {prose(claim.title)} ({where})", ""]
    if claim.expected:
        lines += [f"Expected: {prose(' '.join(claim.expected.split()))}", ""]
    lines += [PROOFS[claim.outcome], ""]
    folded: list[str] = []
    for heading, shown, syntax in exhibits(claim):
        part = [f"{prose(heading)}:", "", *block(shown, syntax), ""]
        if heading.startswith(("Test", "Run")):
            folded += part
        else:
            lines += part
    if folded:
        lines += ["<details><summary>The test, ready to keep</summary>", "", *folded, "</details>", ""]
    return lines


def _telling_line(output: Sequence[str]) -> int:
    """The last that names the failure: a runner ends with its totals, and most languages with a stack."""
    naming = [at for at, line in enumerate(output) if _FAILURE.match(line.strip()[:_LONGEST_LINE])]
    return naming[-1] if naming else len(output) - 1


def _shown(lines: Sequence[str], most: int) -> list[str]:
    kept = [
        printable(line[:_LONGEST_LINE]) + "…" * (len(line) > _LONGEST_LINE)
        for line in (each.expandtabs(4) for each in lines[:most])
    ]
    return kept + [f"… and {len(lines) - most:,} more lines, which the JSON has"] * (len(lines) > most)
