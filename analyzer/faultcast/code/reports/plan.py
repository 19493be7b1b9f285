"""A plan as text and Markdown."""

import textwrap

from faultcast.code.reports.markdown.escaping import code, prose
from faultcast.code.results.plan import Plan, Step
from faultcast.output.terminal import Pen, plural, printable

_WIDTH = 104
_FIXES_SHOWN = 3
_ORDER = (
    "Ordered by the fixes expected in that code for the lines to work through. No step promises fewer bugs."
)
_NOTHING = "Nothing stands out: no function is tangled, often fixed or left without its authors."


def to_text(plan: Plan, *, colour: bool = False) -> str:
    pen = Pen(colour)
    if not plan.steps:
        return f"{_NOTHING}\n"
    lines = [pen.bold(_headline(plan)), pen.dim(_ORDER)]
    for number, step in enumerate(plan.steps, 1):
        names = pen.bold(printable(step.function or "")), pen.dim(printable(" ".join(step.owners)))
        lines += ["", "  ".join(filter(None, (f"{number:>2}", printable(place_of(step)), *names)))]
        lines += step_lines(step, "    ")
        lines += [pen.dim(f"    {printable(line)[:_WIDTH]}") for line in evidence_of(step)]
    return "\n".join(lines) + "\n"


def step_lines(step: Step, indent: str) -> list[str]:
    wrapped = textwrap.wrap(printable(step.message), _WIDTH, break_on_hyphens=False, break_long_words=False)
    return [indent + line for line in wrapped]


def to_markdown(plan: Plan) -> str:
    lines = ["## Faultcast plan", "", f"{_headline(plan)}. {_ORDER}" if plan.steps else _NOTHING, ""]
    for step in plan.steps:
        names = (code(name) for name in (place_of(step), step.function, *step.owners) if name)
        lines += [f"- [ ] {' '.join(names)}: {prose(step.message)}"]
        lines += [f"  - {prose(line)}" for line in evidence_of(step)]
    return "\n".join(lines).rstrip() + "\n"


def place_of(step: Step) -> str:
    return f"{step.path}:{step.start_line}" if step.function else step.path


def _headline(plan: Plan) -> str:
    return plural(len(plan.steps), "step") + (f" at {plan.revision[:10]}" if plan.revision else "")


def evidence_of(step: Step) -> list[str]:
    fixes = [f"{fix.date} {fix.commit[:9]} {fix.title}" for fix in step.fixes[:_FIXES_SHOWN]]
    return fixes or [f"Why: {'; '.join(step.reasons)}"] * bool(step.reasons)
