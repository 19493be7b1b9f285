"""Short answers in plain text, since an agent pays for every word."""

from collections.abc import Sequence
from pathlib import Path

from faultcast.code.check.run import CheckOptions, check_change
from faultcast.code.explain.explanation import explanation_of
from faultcast.code.history.views.coupling import partners
from faultcast.code.plan.planning import make_plan
from faultcast.code.reports import plan as plan_report
from faultcast.code.reports.check.text import to_text as check_text
from faultcast.code.reports.review import review_to_text
from faultcast.code.reports.scan_text import place_of
from faultcast.code.results.explanation import Explained
from faultcast.code.results.scan import FunctionRisk
from faultcast.code.review.prove import ProveOptions, prove
from faultcast.code.review.run import ReviewOptions, brief_of
from faultcast.code.scanning.analysis import Analysis
from faultcast.code.scanning.scan import ScanOptions, analyse_repository, scan_repository
from faultcast.output.terminal import percent, printable

_FUNCTIONS, _FIXES, _PARTNERS = 3, 3, 3
_USUALLY = 0.5


def before_editing(path: Path, function: str | None) -> str:
    analysis = analyse_repository(path)
    explanation = explanation_of(analysis, str(path), function, most=_FUNCTIONS)
    lines = [line for item in explanation.functions for line in _explained(item)]
    lines += _companions(analysis, explanation.functions[0].function.path)
    return _joined([*lines, f"Risk is the chance that {explanation.risk_means}."], explanation.notices)


def check(folder: Path, base: str | None, lint_command: Sequence[str]) -> str:
    options = CheckOptions(base=base, work_tree=True, reliability=False, lint_command=lint_command)
    result = check_change(folder, options)
    return _joined(check_text(result).splitlines(), result.notices)


def review_brief(
    folder: Path, base: str | None, top: int | None, function: str | None, test_command: Sequence[str]
) -> str:
    told = brief_of(folder, ReviewOptions(test_command, base, top, [function] if function else []))
    proving = ["In place of `faultcast prove`, you can call the tool `prove`."] if test_command else []
    return _joined([*told.brief.splitlines(), *proving], told.notices)


def prove_claims(folder: Path, claims: Path, base: str | None, test_command: Sequence[str]) -> str:
    result = prove(folder, claims, ProveOptions(test_command, base))
    return _joined(review_to_text(result).splitlines(), result.notices)


def what_next(path: Path, top: int, owner: str | None) -> str:
    plan = make_plan(path, ScanOptions(owner=owner), top)
    return _joined(plan_report.to_text(plan).splitlines(), plan.notices)


def riskiest(path: Path, top: int, owner: str | None) -> str:
    result = scan_repository(path, ScanOptions(owner=owner))
    lines = [_ranked(function) for function in result.functions[:top]]
    meaning = f"Risk is the chance that {result.risk_means}." if lines else "There is no product code here."
    return _joined([*lines, meaning], result.notices)


def _ranked(function: FunctionRisk) -> str:
    risk = percent(function.risk) + ", flagged" * function.flagged
    return f"{place_of(function)} {function.name}: risk {risk}; {'; '.join(function.reasons)}"


def _explained(item: Explained) -> list[str]:
    fixes = [f"  Fixed {fix.date} in {fix.commit[:9]}: {fix.title}" for fix in item.fixes[:_FIXES]]
    steps = [f"  To simplify: {step.message}" for step in item.steps[:1] if item.function.flagged]
    return [_ranked(item.function), *fixes, *steps]


def _companions(analysis: Analysis, path: str) -> list[str]:
    owners = next(module.owners for module in analysis.result.modules if module.path == path)
    usual = [
        f"{partner.path} ({partner.together} of {partner.changes} times)"
        for partner in partners(analysis.history, path, latest=30, least=3)
        if partner.together >= _USUALLY * partner.changes and (analysis.root / partner.path).exists()
    ]
    facts = {"Usually changes with": usual[:_PARTNERS], "Owners": owners}
    return [f"{label}: {', '.join(names)}" for label, names in facts.items() if names]


def _joined(lines: list[str], notices: list[str]) -> str:
    return "\n".join(map(printable, [*lines, *(f"Note: {notice}" for notice in notices)]))
