"""The result of `review` and `prove`, for the terminal and in Markdown."""

from collections import Counter

from faultcast.code.reports.findings import finding_markdown, finding_text
from faultcast.code.reports.markdown.escaping import code, prose
from faultcast.code.results.review import AddedTests, JudgedClaim, ReviewResult
from faultcast.output.terminal import Pen, plural, printable

_NOUNS = {
    "regression": ("regression", None),
    "defect": ("defect", None),
    "changed": ("change of behaviour", "changes of behaviour"),
}
_OUTPUT_LINES = 4


def review_to_text(result: ReviewResult, *, colour: bool = False) -> str:
    """What a rejected claim asserts is not shown, since it did not hold."""
    pen = Pen(colour)
    lines = [line for claim in result.findings for line in (*finding_text(claim, pen), "")]
    for claim in _rejected(result):
        lines.append(pen.dim(printable(f"Rejected {claim.name} ({claim.reason}): {claim.detail}")))
        if result.agent_ran is None:  # Whoever runs `prove` is mending the claim.
            lines += [
                pen.dim(f"  | {printable(line)}") for line in claim.output.splitlines()[-_OUTPUT_LINES:]
            ]
    if result.added_tests:
        lines.append(printable(_added_tests(result.added_tests)))
    return "\n".join([*lines, pen.bold(_summary(result))]) + "\n"


def review_to_markdown(result: ReviewResult) -> str:
    lines = ["## Faultcast review", "", _summary(result), ""]
    lines += [line for claim in result.findings for line in finding_markdown(claim)]
    if result.added_tests:
        lines += [prose(_added_tests(result.added_tests)), ""]
    lines += [
        f"- Rejected {code(claim.name)} ({claim.reason}): {prose(claim.detail)}"
        for claim in _rejected(result)
    ]
    return "\n".join([*lines, *(f"\n> {prose(notice)}" for notice in result.notices)]).rstrip() + "\n"


def _rejected(result: ReviewResult) -> list[JudgedClaim]:
    return [claim for claim in result.claims if claim.outcome == "rejected"]


def _added_tests(tests: AddedTests) -> str:
    if tests.pass_on_base:
        place = f"{tests.path}:{tests.line}"
        return f"The tests added at {place} also pass on the base, so they do not pin the change."
    count = f"{plural(len(tests.failing), 'test fails', 'tests fail')}" if tests.failing else "the tests fail"
    return f"The added tests pin the change: without it, {count}."


def _summary(result: ReviewResult) -> str:
    counts = Counter[str](claim.outcome for claim in result.claims)
    found = ", ".join(plural(counts[outcome], *nouns) for outcome, nouns in _NOUNS.items() if counts[outcome])
    reviewed = f" in {plural(len(result.reviewed), 'function')} reviewed" if result.reviewed else ""
    rejected = f"; {plural(counts['rejected'], 'claim')} rejected" if counts["rejected"] else ""
    nothing = "Not reviewed" if result.agent_ran is False else "No finding"
    return f"{found or nothing}{reviewed}{rejected}."
