"""A probe's survivors as one-line diffs, for the terminal and in Markdown."""

from collections import Counter

from faultcast.code.reports.markdown.escaping import code, prose
from faultcast.code.results.probe import Fault, Outcome, ProbeResult, also_at, by_function
from faultcast.output.terminal import Pen, plural, printable

_OUTCOMES: dict[Outcome, str] = {
    "caught": "caught",
    "timeout": "timed out",
    "untested": "in code that no test runs",
    "invalid": "did not compile",
}
_UNTESTED_SHOWN = 5
_LONGEST_LINE = 200
_ADVICE = (
    "Add a test that fails on the mutant, or a comment on its line: `faultcast: ignore`, then your reason."
)


def probe_to_text(result: ProbeResult, *, colour: bool = False) -> str:
    pen = Pen(colour)
    lines = []
    for fault, *others in by_function(result.survivors):
        lines += [
            f"{pen.bold(printable(_place(fault)))}  {printable(fault.function or '')}".rstrip(),
            printable(f"  No test fails if {fault.change}{also_at(other.line for other in others)}."),
            pen.red(f"  - {_shown(fault.before)}"),
            pen.green(f"  + {_shown(fault.after)}".rstrip()),
            "",
        ]
    if untested := _untested(result):
        lines += [pen.bold("No test runs"), *(printable(f"  {entry}") for entry in untested), ""]
    headline, *rest = _summary(result)
    lines += [pen.bold(headline), *rest]
    return "\n".join([*lines, pen.dim(_ADVICE)] if result.survivors else lines) + "\n"


def probe_to_markdown(result: ProbeResult) -> str:
    lines = ["## Faultcast probe", "", " ".join(_summary(result))]
    for fault, *others in by_function(result.survivors):
        where = code(_place(fault)) + (f" in {code(fault.function)}" if fault.function else "")
        diff = [f"- {_shown(fault.before)}", f"+ {_shown(fault.after)}"]
        change = prose(fault.change) + also_at(other.line for other in others)
        lines += ["", f"{where}: no test fails if {change}.", "", "```diff", *diff, "```"]
    if untested := _untested(result):
        lines += ["", "No test runs:", "", *(f"- {code(entry)}" for entry in untested)]
    return "\n".join([*lines, *(f"\n> {prose(notice)}" for notice in result.notices)]) + "\n"


def _summary(result: ProbeResult) -> list[str]:
    counts = Counter(fault.outcome for fault in result.faults)
    details = ", ".join(f"{count:,} {words}" for name, words in _OUTCOMES.items() if (count := counts[name]))
    if result.faults:
        headline = f"{counts['survived'] or 'None'} of {plural(len(result.faults), 'mutant')} survived"
        lines = [f"{headline} ({details})." if details else f"{headline}."]
    elif result.stopped:
        lines = ["No mutant was tried."]
    else:
        lines = ["No line can be mutated. For a branch give --base REF; for the riskiest code, --top N."]
    if result.stopped:
        why = "The budget ran out" if result.stopped == "budget" else "Interrupted"
        lines.append(f"{why} with {plural(result.not_tried, 'mutant')} not tried. Run again to go on.")
    if result.ignored:
        lines.append(f"Comments silence {plural(result.ignored, 'mutant')}.")
    return lines


def _untested(result: ProbeResult) -> list[str]:
    lines: dict[tuple[str, str | None], set[int]] = {}
    for fault in result.faults:
        if fault.outcome == "untested":
            lines.setdefault((fault.path, fault.function), set()).add(fault.line)
    entries = [
        f"{path}:{', '.join(map(str, sorted(numbers)))}  {function or ''}".rstrip()
        for (path, function), numbers in lines.items()
    ]
    more = len(entries) - _UNTESTED_SHOWN
    return entries if more < 2 else [*entries[:_UNTESTED_SHOWN], f"and lines in {more:,} more functions"]


def _place(fault: Fault) -> str:
    return f"{fault.path}:{fault.line}"


def _shown(line: str) -> str:
    return printable(line.expandtabs(1)[:_LONGEST_LINE]) + "…" * (len(line) > _LONGEST_LINE)
