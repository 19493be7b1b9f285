"""What each rule, hint and spot means, and what to do about it."""

from typing import NamedTuple

from faultcast.code.hints.kind import kinds


class RuleText(NamedTuple):
    title: str
    description: str
    advice: str


_OWN_FUNCTION = "Put the new logic in a function of its own."
_SPLIT = "Split it into smaller functions, and test its branches."

FUNCTION_RULES = {
    "flagged": RuleText(
        "Function likely to need a bug fix",
        "The function's chance of needing a bug fix is above the model's threshold.",
        _SPLIT,
    ),
    "risk-rose": RuleText(
        "Risky function made riskier",
        "The function is flagged, and this change raised its risk by more than the margin.",
        _OWN_FUNCTION,
    ),
    "grew": RuleText(
        "Tangled function made much larger",
        "The function is flagged or very complex, and this change added a function's worth of code to it.",
        _OWN_FUNCTION,
    ),
    "max-complexity": RuleText(
        "Complexity above the limit",
        "The function's cyclomatic complexity rose, and is above the project's limit.",
        _SPLIT,
    ),
    "max-risk": RuleText(
        "Risk above the limit", "The function's risk rose, and is above the project's limit.", _SPLIT
    ),
}
RULES = FUNCTION_RULES | {
    "max-reliability-drop": RuleText(
        "Reliability fell",
        "The chance of a run with no failure fell by more than the project's limit.",
        "Run `faultcast reliability` to see which functions weigh most.",
    ),
    "max-change-risk": RuleText(
        "Change too risky",
        "The chance that a bug fix rewrites one of this change's lines is above the project's limit.",
        "Split it into smaller changes.",
    ),
    "min-coverage": RuleText(
        "Too few changed lines are tested",
        "The share of the changed lines that tests run is below the project's limit.",
        "Test the lines marked as untested, and give any missing report.",
    ),
    "not-analysed": RuleText(
        "File not analysed",
        "A file could not be analysed.",
        "Mend the file, or list it under `exclude` in the settings.",
    ),
    **{str(name): RuleText(kind.title, kind.description, kind.advice) for name, kind in kinds().items()},
    "spot": RuleText(
        "Lines to read first",
        "Of this change's lines, these are the likeliest to need a bug fix.",
        "Read them closely. They break no rule.",
    ),
}
ACCEPTABLE = {*FUNCTION_RULES, *kinds()}
"""An ignore comment lets these pass."""


def accepting(rule: str) -> str:
    if rule in FUNCTION_RULES:
        return "To accept a problem, add a comment there: `faultcast: ignore`, then your reason."
    return (
        f"To accept a hint, write `faultcast: ignore[{rule}]` and your reason in a comment there, "
        "or on a line of a commit's message."
    )
