"""A plan as text and Markdown."""

import textwrap

from faultcast.code.reports.markdown.escaping import code, prose
from faultcast.code.results.plan import Plan, Step
from faultcast.output.terminal import Pen, plural, printable

_WIDTH = 104
_FIXES_SHOWN, _CYCLES_SHOWN = 3, 5
_ORDER = (
    "Ordered by the fixes expected in that code for the lines to work through. No step promises fewer bugs."
)
_NOTHING = "Nothing stands out: no function is tangled, copied, often fixed or left without its authors."


def to_text(plan: Plan, *, colour: bool = False) -> str:
    pen = Pen(colour)
    if not plan.steps and not plan.cycles:
        return f"{_NOTHING}\n"
    lines = [pen.bold(_headline(plan)), pen.dim(_ORDER), *_numbered(plan.steps, pen), ""] * bool(plan.steps)
    if plan.cycles:
        lines += [pen.bold(_cycles_heading(plan)), *_numbered(plan.cycles[:_CYCLES_SHOWN], pen)]
    return "\n".join(lines).rstrip() + "\n"


def _numbered(steps: list[Step], pen: Pen) -> list[str]:
    lines = []
    for number, step in enumerate(steps, 1):
        names = pen.bold(printable(step.function or "")), pen.dim(printable(" ".join(step.owners)))
        lines += ["", "  ".join(filter(None, (f"{number:>2}", printable(place_of(step)), *names)))]
        lines += step_lines(step, "    ")
        evidence = (
            textwrap.shorten(printable(line), _WIDTH, placeholder="...") for line in evidence_of(step)
        )
        lines += [pen.dim(f"    {line}") for line in evidence]
    return lines


def step_lines(step: Step, indent: str) -> list[str]:
    wrapped = textwrap.wrap(printable(step.message), _WIDTH, break_on_hyphens=False, break_long_words=False)
    return [indent + line for line in wrapped]


def to_markdown(plan: Plan) -> str:
    lines = ["## Faultcast plan", ""]
    if plan.steps:
        lines += [f"{_headline(plan)}. {_ORDER}", "", *_tasks(plan.steps), ""]
    if plan.cycles:
        lines += [f"### {_cycles_heading(plan)}", "", *_tasks(plan.cycles[:_CYCLES_SHOWN])]
    return "\n".join(lines if plan.steps or plan.cycles else [*lines, _NOTHING]).rstrip() + "\n"


def _tasks(steps: list[Step]) -> list[str]:
    lines = []
    for step in steps:
        names = (code(name) for name in (place_of(step), step.function, *step.owners) if name)
        lines += [f"- [ ] {' '.join(names)}: {prose(step.message)}"]
        lines += [f"  - {prose(line)}" for line in evidence_of(step)]
    return lines


def place_of(step: Step) -> str:
    return step.path if step.kind == "coupling" else f"{step.path}:{step.start_line}"


def _cycles_heading(plan: Plan) -> str:
    shown = f" (the largest {_CYCLES_SHOWN}; the JSON has all)" * (len(plan.cycles) > _CYCLES_SHOWN)
    return plural(len(plan.cycles), "import cycle") + shown


def _headline(plan: Plan) -> str:
    first = ", crashes first" if any(step.crashes for step in plan.steps) else ""
    return plural(len(plan.steps), "step") + (f" at {plan.revision[:10]}" if plan.revision else "") + first


def evidence_of(step: Step) -> list[str]:
    fixes = [f"{fix.date} {fix.commit[:9]} {fix.title}" for fix in step.fixes[:_FIXES_SHOWN]]
    return fixes or [f"Why: {'; '.join(step.reasons)}"] * bool(step.reasons)
