"""The phrases that every report of a check shares."""

from faultcast.code.hints.kind import Tier, kinds
from faultcast.code.reports.check.reach import program_facts
from faultcast.code.reports.check.rules import ACCEPTABLE, RULES, accepting
from faultcast.code.results.check import (
    ChangeCoverage,
    ChangedFunction,
    ChangeRisk,
    CheckResult,
    Finding,
    Hint,
    Spot,
)
from faultcast.output.terminal import first_few, percent, plural

SPOTS_SHOWN = {"low": 0, "usual": 3, "high": 5}
PROBLEMS_IN_FULL = 3
_NAMED = 3
_RANKS = {"proven": 0, "fact": 1, "forecast": 2, "aside": 3}


def opening(result: CheckResult) -> str:
    """The verdict, and the change's level."""
    change = rating(result)
    return f"{headline(result)}. {level(change)}" if change else headline(result)


def why(change: ChangeRisk) -> str:
    """The end of the forecast's line. The level of a change that writes nothing is its reason already."""
    is_forecast = change.written_lines and change.level != "low" and not change.mechanical
    return f". Why: {'; '.join(change.reasons[:2])}" if is_forecast and change.reasons else ""


def rating(result: CheckResult) -> ChangeRisk | None:
    """None unless some code was rated. An unread file has no risk that we know of, which is not a low one."""
    change = result.change
    return change if change and result.files and (change.risk or not result.skipped) else None


def level(change: ChangeRisk) -> str:
    """Only the syntax tree can vouch for a change. Lines that look mechanical may be more."""
    if change.same_syntax:
        return "A mechanical change that leaves the syntax tree as it was; nothing to review"
    if change.mechanical:
        return ": ".join(["It looks mechanical", *change.reasons[:1]])
    if not change.written_lines:
        return "; ".join(change.reasons).capitalize()
    rate = f"{change.level.capitalize()} risk: {frequency(change.risk)} changes like this needed a fix"
    if not change.calibrated:
        return f"{rate} in other projects"
    return f"{rate}; usually {frequency(change.usual_risk).removeprefix('about ')}"


def frequency(chance: float) -> str:
    """As people say it: `about 1 in 9`, `about 2 in 3`."""
    if chance < 0.01:
        return "under 1 in 100"
    if chance < 0.37:
        among = 1 / chance
        return f"about 1 in {round(among) if among < 20 else 5 * round(among / 5)}"
    shares = ((2, 5), (1, 2), (3, 5), (2, 3), (3, 4), (4, 5), (9, 10))
    return "about {} in {}".format(*min(shares, key=lambda share: abs(share[0] / share[1] - chance)))


def headline(result: CheckResult) -> str:
    """The verdict in a few words."""
    blocking = sum(finding.status == "blocking" for finding in result.findings)
    if blocking:
        return f"Failed: {plural(blocking, 'problem')}"
    if result.open_findings:
        return f"Passed with {plural(len(result.open_findings), 'warning')}"
    if result.skipped:
        return f"Passed, but {plural(len(result.skipped), 'file')} could not be analysed"
    if proven := hints(result, "proven"):
        return f"Passed, but with {plural(len(proven), 'proven finding')}"
    return f"Passed with {plural(count, 'hint')}" if (count := len(hints(result, "fact"))) else "Passed"


def subject(result: CheckResult) -> str:
    """What was compared, and how much of it changed."""
    base = result.base[:10] if result.base else "an empty repository"
    if result.compared == "all":
        return f"{plural(result.files - len(result.skipped), 'file')} checked in full"
    head = {"staged": "staged changes", "work-tree": "the work tree"}.get(
        result.compared, (result.head or "")[:10]
    )
    if not result.files:
        return f"no product code changed ({head} against {base})"
    return f"{counts(result)} ({head} against {base})"


def counts(result: CheckResult) -> str:
    parts = [f"{plural(len(result.functions), 'function')} changed"]
    parts += [f"{result.moved:,} moved"] if result.moved else []
    parts += [f"{len(result.removed):,} removed"] if result.removed else []
    return f"{', '.join(parts)} in {plural(result.files, 'file')}"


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


def spots_to_read(result: CheckResult) -> list[Spot]:
    return spots_of(result.change)


def spot_message(spot: Spot, number: int, count: int) -> str:
    why = f": {spot_reasons(spot)}" if spot.reasons else ""
    return f"Read first ({number} of {count}){why}."


def spot_reasons(spot: Spot) -> str:
    """Every report names the function just before."""
    return "; ".join(spot.reasons).replace(f"`{spot.function}` ", "the function ")


def spots_of(change: ChangeRisk | None) -> list[Spot]:
    """A spot that would only repeat another in the same function gives way to the next.

    Unless the risk is high, one of which nothing is known but its lines is not worth a reader's time.
    """
    if change is None or change.mechanical or change.same_syntax:
        return []
    distinct: dict[tuple[str | None, ...], Spot] = {}
    for spot in change.spots:
        if spot.risk and not spot.mechanical:
            distinct.setdefault((spot.path, spot.function, *spot.reasons), spot)
    first = list(distinct.values())[: SPOTS_SHOWN[change.level]]
    return [spot for spot in first if spot.reasons or change.level == "high"]


def excerpt(result: CheckResult, spot: Spot) -> list[tuple[int, str]]:
    """Its numbered lines, without the indentation that they share."""
    known = result.excerpts.get(spot.path, {})
    lines = [(n, known[n].expandtabs(4)) for n in range(spot.start_line, spot.end_line + 1) if known.get(n)]
    margin = min((len(text) - len(text.lstrip()) for _, text in lines), default=0)
    return [(number, text[margin:]) for number, text in lines]


def rank(rule: str) -> int:
    """What is best known comes first: proofs, then facts, then forecasts."""
    return _RANKS[_tier(rule)]


def _tier(rule: str) -> str:
    return next((kind.tier for name, kind in kinds().items() if name == rule), "forecast")


def ranked(findings: list[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: (finding.status != "blocking", rank(finding.rule)))


def problems(result: CheckResult) -> list[Finding]:
    """Unread files and proven findings have lists of their own."""
    return [f for f in ranked(result.open_findings) if f.rule != "not-analysed" and _tier(f.rule) != "proven"]


def hints(result: CheckResult, tier: Tier) -> list[Hint]:
    """Without those that a limit has made a problem."""
    listed = {(finding.rule, finding.path, finding.line) for finding in problems(result)}
    return [
        h for h in result.hints if kinds()[h.kind].tier == tier and (h.kind, h.path, h.line) not in listed
    ]


def advice(hints: list[Hint]) -> list[str | None]:
    """For each hint: what to do, if it is the first of its kind."""
    firsts = {hint.kind: hint for hint in reversed(hints)}
    return [
        RULES[hint.kind].advice.removesuffix(".") if firsts[hint.kind] is hint else None for hint in hints
    ]


def has_facts(result: CheckResult) -> bool:
    """Something is known that goes before the forecast."""
    return bool(result.open_findings or result.skipped or hints(result, "proven") or hints(result, "fact"))


def is_quiet(result: CheckResult) -> bool:
    """There is nothing to say above the fold."""
    return not (has_facts(result) or spots_to_read(result))


def is_slight(result: CheckResult) -> bool:
    """It gets one line, and no word on who reaches it."""
    change = result.change
    return is_quiet(result) and (change is None or change.level == "low" or change.mechanical)


def span(path: str, start: int, end: int | None = None) -> str:
    return f"{path}:{start}-{end}" if end and end > start else f"{path}:{start}"


def to_do(finding: Finding) -> list[str]:
    """Steps made for these lines where there are any, or else the rule's own advice."""
    messages = [step.message for step in finding.steps] or [RULES[finding.rule].advice]
    return [message.removesuffix(".") for message in messages]


def how_to_accept(result: CheckResult) -> list[str]:
    rules = [finding.rule for finding in ranked(result.open_findings) if finding.rule in ACCEPTABLE]
    return [accepting(rules[0])] if rules else []


def coverage(covered: ChangeCoverage) -> str:
    if not covered.lines:
        parts = ["no changed line is measured"]
    else:
        share = percent(covered.covered / covered.lines) if covered.covered < covered.lines else "100%"
        parts = [f"tests run {covered.covered:,} of {plural(covered.lines, 'changed line')} ({share})"]
    if covered.branches:
        parts.append(
            f"they take {covered.branches_taken:,} of {plural(covered.branches, 'branch', 'branches')}"
        )
    if covered.stale:
        parts.append(f"the report is stale for {few(covered.stale)}")
    if absent := [path for path in covered.not_measured if path not in covered.stale]:
        parts.append(f"not measured: {few(absent)}")
    return "; ".join(parts)


def few(names: list[str]) -> str:
    """The first of them, as code."""
    return first_few([f"`{name}`" for name in names], _NAMED)


def facts(result: CheckResult, arrow: str = "→") -> list[tuple[str, str]]:
    """A label and a phrase for each thing that is known of the whole change."""
    found = []
    if result.coverage:
        found.append(("Coverage", coverage(result.coverage)))
        found += [("Tests to run", few(result.coverage.tests))] if result.coverage.tests else []
    if not is_slight(result):
        found += program_facts(result, arrow)
    unread = {item.path for item in result.skipped}
    for kind in ("generated", "vendored"):
        if paths := [item.path for item in result.left_out if item.kind == kind and item.path not in unread]:
            found.append((f"Left out as {kind}", few(paths)))
    return found
