"""The features in plain words, gathered into the groups that `explain` shows."""

from typing import NamedTuple

from faultcast.code.risk.features.dated import HALF_LIVES
from faultcast.code.risk.features.siblings import HEATS
from faultcast_models.history import SEQUENCE, TANGLE


class Group(NamedTuple):
    about: str
    features: dict[str, str]


def _faded(**counts: str) -> dict[str, str]:
    spans = dict(zip(HALF_LIVES, ("recent months", "recent year", "recent years"), strict=True))
    return {
        f"{name}_{scale}": f"{words}, {span}"
        for name, words in counts.items()
        for scale, span in spans.items()
    }


def _of_file(features: dict[str, str]) -> dict[str, str]:
    return {f"file_{name}": f"file: {words}" for name, words in features.items()}


_SIZE = {
    "loc": "lines of code",
    "halstead_length": "Halstead length",
    "halstead_volume": "Halstead volume",
    "halstead_vocabulary": "Halstead vocabulary",
    "distinct_operands": "distinct names and values",
    "total_operators": "operators",
    "parameters": "parameters",
}
_BRANCHING = {
    "cyclomatic": "cyclomatic complexity",
    "cognitive": "cognitive complexity",
    "nesting": "depth of nesting",
    "conditions": "conditions",
    "logic": "logical operators",
    "loops": "loops",
}
_OPERATIONS = {
    "error_handling": "error handling",
    "concurrency": "concurrency",
    "calls": "calls and parentheses",
    "assignments": "assignments",
    "comparisons": "comparisons",
    "arithmetic": "arithmetic",
    "subscripts": "subscripts",
    "exits": "returns and jumps",
}
_PLACE = {
    "nested": "inside another function",
    "file_loc": "file: lines of code",
    "file_functions": "file: functions",
}
_FIXES = {
    **_faded(fixes="fixes", corrections="fix-like changes"),
    "fix_share": "share of changes that were fixes",
    "months_since_fix": "months without a fix",
    "written_by_fix": "written for a fix",
}
_CHANGES = {
    **_faded(changes="commits", focused_changes="focused changes", churn="lines changed"),
    "feature_changes": "changes for new features",
    "busy_months": "months with changes",
    "quiet_months": "months unchanged",
    "merged_branches": "branches that changed it",
    "age_months": "age in months",
    "youth": "newness",
    "written_with_tests": "written together with tests",
}
_PEOPLE = {
    "people": "authors",
    "recent_people": "authors in two years",
    "top_author_share": "main author's share",
}
_NEIGHBOURS = {
    f"{place}_{name}": f"{whose}: {(_FIXES | _CHANGES)[name]}"
    for place, whose in (("nearby", "next to it"), ("sibling", "rest of the file"))
    for name in HEATS
}

GROUPS = {
    "size": Group("size and vocabulary", _SIZE),
    "branching": Group("branching", _BRANCHING),
    "operations": Group("what the code does", _OPERATIONS),
    "place": Group("its share of the file", _PLACE),
    "fixes": Group("its past fixes", _FIXES),
    "changes": Group("its age and changes", _CHANGES),
    "file_fixes": Group("the file's past fixes", _of_file(_FIXES)),
    "file_changes": Group("the file's age and changes", _of_file(_CHANGES)),
    "neighbours": Group("neighbouring functions", _NEIGHBOURS),
    "people": Group("ownership", _PEOPLE | _of_file(_PEOPLE)),
}
OTHER_WORDS = {
    "flow_branches": "branches in the control flow",
    "git_branches": "git branches that changed it",
    SEQUENCE: "the order of its latest changes",
    TANGLE: "new and badly tangled",
}
