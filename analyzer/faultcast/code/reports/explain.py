"""An explanation as text."""

import math

from faultcast.code.reports.plan import step_lines
from faultcast.code.reports.scan_text import place_of
from faultcast.code.results.explanation import Contribution, Explained, Explanation
from faultcast.output.terminal import Pen, percent, plural, printable

_FIXES_SHOWN = 8
_OTHERS_SHOWN = 15
_BAR = 12


def to_text(explanation: Explanation, *, colour: bool = False, details: bool = False) -> str:
    """`details` adds the raw values of features, and the other models' scores."""
    pen = Pen(colour)
    first, *others = explanation.functions
    lines = _heading(first, explanation, pen, details)
    if crashed := first.crashes:
        lines += ["", pen.bold("Crashes"), printable(f"  It {crashed.sentence()}")]
        lines += [pen.dim(printable(f"    called from {caller}")) for caller in crashed.callers]
    if first.steps:
        lines += [
            "",
            pen.bold("What to do"),
            *(line for step in first.steps for line in step_lines(step, "  ")),
        ]
    lines += _code(first, pen, details)
    if explanation.history == "full":
        lines += _history(first, pen)
    if contributions := _contributions(first.pulls, pen, details):
        scale = "  (x2 doubles the odds of a typical function; --details shows the figures)"
        lines += ["", pen.bold("What moves the score") + pen.dim(scale), *contributions]
    if others:
        lines += [
            "",
            pen.bold("Also here") + pen.dim("  (add ::FUNCTION or :LINE to the path to explain one)"),
        ]
        for other in sorted(others, key=lambda other: not other.crashes)[:_OTHERS_SHOWN]:
            function = other.function
            seen = pen.dim(printable(f"  {other.crashes.sentence()}")) if other.crashes else ""
            lines.append(
                f"  {percent(function.risk):>4}  {place_of(function)}  {printable(function.name)}{seen}"
            )
    return "\n".join(lines) + "\n"


def _heading(item: Explained, explanation: Explanation, pen: Pen, details: bool) -> list[str]:
    function = item.function
    verdict = pen.red("flagged") if function.flagged else "not flagged"
    others = ", ".join(
        f"{n} {percent(score)}" for n, score in function.scores.items() if n != explanation.model
    )
    return [
        f"{pen.bold(printable(function.name))}  {place_of(function)}",
        f"Risk {percent(function.risk)}, {verdict} (threshold {percent(explanation.threshold)}); "
        f"number {item.place:,} of {explanation.project_functions:,} in this project",
        printable("; ".join(function.reasons)),
        pen.dim(printable(f"Risk is the chance that {explanation.risk_means} (model: {explanation.model}).")),
        *([pen.dim(printable(f"Other models: {others}"))] if details else []),
    ]


def _code(item: Explained, pen: Pen, details: bool) -> list[str]:
    m = item.function.metrics
    plain = f"  {plural(m.loc, 'line')}, complexity {m.cyclomatic}, nesting {m.nesting}"
    if not details:
        return ["", pen.bold("Code"), plain]
    return [
        "",
        pen.bold("Code"),
        f"{plain}, cognitive complexity {m.cognitive}, maintainability {m.maintainability:.0f}",
        f"  Halstead length {m.halstead_length:,}, volume {m.halstead_volume:,.0f}, "
        f"difficulty {m.halstead_difficulty:.1f}, effort {m.halstead_effort:,.0f}",
    ]


def _history(item: Explained, pen: Pen) -> list[str]:
    past = item.function.history
    if not past.commits:
        return ["", pen.bold("History"), "  not committed yet"]
    lines = [
        "",
        pen.bold("History"),
        f"  {plural(past.commits, 'commit')} by {plural(past.authors, 'author')} on "
        f"{plural(past.git_branches, 'branch', 'branches')}, {plural(past.churn, 'line')} of churn; "
        f"{plural(past.age_days, 'day')} old, changed {plural(past.days_since_change, 'day')} ago",
        f"  {plural(past.fixes, 'fix', 'fixes')}{':' if item.fixes else ''}",
    ]
    for fix in item.fixes[:_FIXES_SHOWN]:
        lines.append(f"    {fix.date} {fix.commit[:9]} {printable(fix.title)[:84]}")
        for cause in fix.causes[:1]:
            how = "names as its cause" if cause.named else f"rewrote {plural(cause.lines, 'line')} of"
            lines.append(
                pen.dim(f"      {how} {cause.commit[:9]} ({cause.date}) {printable(cause.title)[:56]}")
            )
    if len(item.fixes) > _FIXES_SHOWN:
        lines.append(
            pen.dim(f"    and {len(item.fixes) - _FIXES_SHOWN} earlier; --format json lists them all")
        )
    return lines


def _contributions(contributions: list[Contribution], pen: Pen, details: bool) -> list[str]:
    groups: dict[str, list[Contribution]] = {}
    for contribution in contributions:
        groups.setdefault(
            contribution.group or (_labelled(contribution) if details else contribution.about), []
        ).append(contribution)
    totals = {
        label: sum(contribution.log_odds for contribution in members) for label, members in groups.items()
    }
    scale = _BAR / max([1.0, *map(abs, totals.values())])
    width = max(map(len, groups), default=0)
    lines = []
    for label, total in sorted(totals.items(), key=lambda item: -abs(item[1])):
        marks = ("+" if total > 0 else "-") * round(abs(total) * scale)
        if not marks and not details:
            continue
        bar = (pen.red if total > 0 else pen.green)(marks) + " " * (_BAR - len(marks))
        strongest = [
            contribution
            for contribution in groups[label]
            if contribution.group and contribution.log_odds * total > 0
        ]
        detail = pen.dim(printable("; ".join(map(_labelled, strongest[: 2 if marks and details else 0]))))
        lines.append(
            f"  {printable(label):<{width}}  x{math.exp(min(total, 20)):<5.2f} {bar} {detail}".rstrip()
        )
    return lines


def _labelled(contribution: Contribution) -> str:
    if contribution.value is None:
        return contribution.about
    return (
        f"{contribution.about} ({contribution.value:,.0f})"
        if abs(contribution.value) >= 10
        else f"{contribution.about} ({contribution.value:.2g})"
    )
