"""The phrases that every report of a check shares."""

import math
from typing import NamedTuple

from faultcast.code.results.check import ChangedFunction, CheckResult, ReliabilityChange, Rule
from faultcast.output.terminal import percent, plural

HOW_TO_PASS = "Simplify the code, or accept it with a comment in the function: `faultcast: ignore REASON`."


class RuleText(NamedTuple):
    title: str
    description: str
    advice: str


RULES: dict[Rule, RuleText] = {
    "flagged": RuleText(
        "Function likely to need a bug fix",
        "The function's chance of needing a bug fix is above the model's threshold.",
        f"Split it into smaller functions, and test its branches. {HOW_TO_PASS}",
    ),
    "risk-rose": RuleText(
        "Risky function made riskier",
        "The function is flagged, and this change raised its risk by more than the margin.",
        f"Put the new logic in a function of its own. {HOW_TO_PASS}",
    ),
    "max-complexity": RuleText(
        "Complexity above the limit",
        "The function's cyclomatic complexity rose, and is above the project's limit.",
        HOW_TO_PASS,
    ),
    "max-risk": RuleText(
        "Risk above the limit", "The function's risk rose, and is above the project's limit.", HOW_TO_PASS
    ),
    "max-reliability-drop": RuleText(
        "Reliability fell",
        "The chance of a run with no failure fell by more than the project's limit.",
        "`faultcast reliability` shows which functions weigh most.",
    ),
    "not-analysed": RuleText(
        "File not analysed",
        "A changed file could not be analysed, and the project has set that to fail.",
        "Mend the file, or list it under `exclude` in the settings.",
    ),
}


def headline(result: CheckResult) -> str:
    """The verdict in a few words."""
    blocking = sum(finding.status == "blocking" for finding in result.findings)
    if blocking:
        return f"Failed: {plural(blocking, 'problem')}"
    if result.open_findings:
        return f"Passed with {plural(len(result.open_findings), 'warning')}"
    return (
        f"Passed, but {plural(len(result.skipped), 'file')} could not be analysed"
        if result.skipped
        else "Passed"
    )


def subject(result: CheckResult) -> str:
    """What was compared, and how much of it changed."""
    base = result.base[:10] if result.base else "an empty repository"
    if result.compared == "all":
        return f"{plural(result.files, 'file')} checked in full"
    head = {"staged": "staged changes", "work-tree": "the work tree"}.get(
        result.compared, (result.head or "")[:10]
    )
    if not result.files:
        return f"no product code changed ({head} against {base})"
    counts = [f"{plural(len(result.functions), 'function')} changed"]
    counts += [f"{result.moved:,} moved"] if result.moved else []
    counts += [f"{len(result.removed):,} removed"] if result.removed else []
    return f"{', '.join(counts)} in {plural(result.files, 'file')} ({head} against {base})"


def risk_change(function: ChangedFunction, arrow: str = "→") -> str:
    if function.change == "unchanged":
        return percent(function.risk)
    before = percent(function.before.risk) if function.before and function.change == "edited" else "new"
    return f"{before} {arrow} {percent(function.risk)}"


def improvements(result: CheckResult) -> list[tuple[str, str, str]]:
    """The path, name and gain of each function that got better, riskiest before the change first."""
    gains = [
        (f.risk, f.path, f.name, f"removed (risk {percent(f.risk)})") for f in result.removed if f.flagged
    ]
    for function in result.functions:
        if function.improved and (before := function.before):
            gain = f"risk fell from {percent(before.risk)} to {percent(function.risk)}"
            gain += ", no longer flagged" if before.flagged and not function.flagged else ""
            gains.append((before.risk, function.path, function.name, gain))
    return [gain[1:] for gain in sorted(gains, reverse=True)]


def review_first(result: CheckResult, count: int = 3) -> list[ChangedFunction]:
    """Flagged functions before others, each group by expected fixes for each line to read."""
    notable = [function for function in result.functions if function.risk > result.threshold / 2]
    ranked = sorted(notable or result.functions[:1], key=lambda f: (not f.flagged, f.review_rank))
    return ranked[:count] if len(result.functions) > 1 else []


def reliability_change(change: ReliabilityChange, arrow: str = "→") -> str:
    difference = change.after - change.before
    if abs(difference) < 5e-8:
        return f"{change.after:.4f} per run, unchanged"
    digits = min(max(4, 1 - math.floor(math.log10(abs(difference)))), 8)
    return f"{change.before:.{digits}f} {arrow} {change.after:.{digits}f} per run ({difference:+.{digits}f})"
