"""Which features each built-in model reads."""

import numpy as np

from faultcast.code.risk.features.glossary import GROUPS
from faultcast_models.published import PUBLISHED
from faultcast_models.training.history import Term

SEVEN = PUBLISHED.features

_FALLING = {
    "file_loc",
    "file_functions",
    "age_months",
    "quiet_months",
    "months_since_fix",
    "top_author_share",
}
"""More of any other feature never lowers the risk. The signs cost no accuracy, and keep reasons honest."""
_FLOORS = {"cyclomatic": 0.04, "cognitive": 0.04}
"""In real code, size stands in for branching. The check must see branching that comes without size too."""
CODE_GROUPS = ("size", "branching", "operations", "place")


def terms(*groups: str) -> list[Term]:
    """Those of the named groups, or of all."""
    return [_term(feature, group) for group in groups or GROUPS for feature in GROUPS[group].features]


def _term(feature: str, group: str) -> Term:
    if feature in _FALLING or feature.removeprefix("file_") in _FALLING:
        return Term(feature, group, -np.inf, 0.0)
    return Term(feature, group, _FLOORS.get(feature, 0.0))
