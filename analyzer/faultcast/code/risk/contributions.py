"""Each feature's contribution to a score, in plain words."""

from collections.abc import Sequence

from faultcast.code.results.explanation import Pull
from faultcast.code.risk.evidence import Evidence
from faultcast.code.risk.features.catalogue import GROUPS, WORDING
from faultcast_models import Model
from faultcast_models.history import HistoryModel

_GROUP_OF = {feature.name: group.about for group in GROUPS.values() for feature in group.features}


def contributions_of(model: Model, evidence: Evidence, rows: Sequence[int]) -> list[list[Pull]]:
    """For each row, strongest first."""
    table = {name: values[list(rows)] for name, values in evidence.items()}
    contributions = model.contributions(table)
    found = [
        [
            Pull(
                name,
                WORDING.get(name) or name.replace("_", " ").replace("halstead", "Halstead"),
                round(float(table[name][row]), 2) if name in model.features else None,
                round(float(values[row]), 3) + 0.0,
                _GROUP_OF.get(name) if isinstance(model, HistoryModel) else None,
            )
            for name, values in contributions.items()
        ]
        for row in range(len(rows))
    ]
    return [sorted(row, key=lambda pull: -abs(pull.log_odds)) for row in found]
