"""Every feature of a function, declared once: its name, group, wording and sign."""

from typing import NamedTuple

from faultcast.code.risk.features.dated import HALF_LIVES
from faultcast.code.risk.features.siblings import HEATS
from faultcast_models.history import SEQUENCE, TANGLE

RAISES, LOWERS = 1, -1
_LEAST_FOR_BRANCHING = 0.04
"""Set by hand. Size predicts as well, but the check must also see branching that comes without size."""


class Feature(NamedTuple):
    name: str
    wording: str
    sign: int = RAISES
    """What more of it may do to the risk. Training keeps to it, so that reasons make sense."""
    least: float = 0.0
    """The smallest size that training may give its coefficient."""


class Group(NamedTuple):
    about: str
    features: list[Feature]


def _faded(**counts: str) -> list[Feature]:
    spans = dict(zip(HALF_LIVES, ("recent months", "recent year", "recent years"), strict=True))
    return [
        Feature(f"{name}_{scale}", f"{words}, {span}")
        for name, words in counts.items()
        for scale, span in spans.items()
    ]


def _of_file(features: list[Feature]) -> list[Feature]:
    return [own._replace(name=f"file_{own.name}", wording=f"file: {own.wording}") for own in features]


_SIZE = [
    Feature("loc", "lines of code"),
    Feature("halstead_length", "Halstead length"),
    Feature("halstead_volume", "Halstead volume"),
    Feature("halstead_vocabulary", "Halstead vocabulary"),
    Feature("distinct_operands", "distinct names and values"),
    Feature("total_operators", "operators"),
    Feature("parameters", "parameters"),
]
_BRANCHING = [
    Feature("cyclomatic", "cyclomatic complexity", least=_LEAST_FOR_BRANCHING),
    Feature("cognitive", "cognitive complexity", least=_LEAST_FOR_BRANCHING),
    Feature("nesting", "depth of nesting"),
    Feature("conditions", "conditions"),
    Feature("logic", "logical operators"),
    Feature("loops", "loops"),
]
_OPERATIONS = [
    Feature("error_handling", "error handling"),
    Feature("concurrency", "concurrency"),
    Feature("calls", "calls and parentheses"),
    Feature("assignments", "assignments"),
    Feature("comparisons", "comparisons"),
    Feature("arithmetic", "arithmetic"),
    Feature("subscripts", "subscripts"),
    Feature("exits", "returns and jumps"),
]
_PLACE = [
    Feature("nested", "inside another function"),
    Feature("file_loc", "file: lines of code", LOWERS),
    Feature("file_functions", "file: functions", LOWERS),
]
_FIXES = [
    *_faded(fixes="fixes", corrections="fix-like changes"),
    Feature("fix_share", "share of changes that were fixes"),
    Feature("months_since_fix", "months without a fix", LOWERS),
    Feature("written_by_fix", "written for a fix"),
]
_CHANGES = [
    *_faded(changes="commits", focused_changes="focused changes", churn="lines changed"),
    Feature("feature_changes", "changes for new features"),
    Feature("busy_months", "months with changes"),
    Feature("quiet_months", "months unchanged", LOWERS),
    Feature("merged_branches", "branches that changed it"),
    Feature("age_months", "age in months", LOWERS),
    Feature("youth", "newness"),
    Feature("written_with_tests", "written together with tests"),
]
_PEOPLE = [
    Feature("people", "authors"),
    Feature("recent_people", "authors in two years"),
    Feature("top_author_share", "main author's share", LOWERS),
]
_OWN_WORDING = {feature.name: feature.wording for feature in _FIXES + _CHANGES}
_NEIGHBOURS = [
    Feature(f"{place}_{name}", f"{whose}: {_OWN_WORDING[name]}")
    for place, whose in (("nearby", "next to it"), ("sibling", "rest of the file"))
    for name in HEATS
]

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
    "people": Group("ownership", _PEOPLE + _of_file(_PEOPLE)),
}
"""What the history model reads, and `explain` shows. `Evidence` measures a column of each name."""

WORDING = {
    **{feature.name: feature.wording for group in GROUPS.values() for feature in group.features},
    "flow_branches": "branches in the control flow",
    "git_branches": "git branches that changed it",
    SEQUENCE: "the order of its latest changes",
    TANGLE: "new and badly tangled",
}
