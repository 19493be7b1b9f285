"""A change's risk, its standing in its repository, and the spots to read."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

import numpy as np

from faultcast.code.changes.evidence import ChangeEvidence, gather_evidence
from faultcast.code.changes.lines import Line
from faultcast.code.changes.mechanical import Read
from faultcast.code.changes.reasons import Explainer
from faultcast.code.changes.spots import spot_starts
from faultcast.code.history.git.patches import Patch
from faultcast.code.history.replay.history import History
from faultcast.code.results.check import ChangeRisk, Level, Spot
from faultcast.code.source.units import SourceFile
from faultcast_models.changes import HAZARD, ChangeModel, load_change_model
from faultcast_models.model import Array, sigmoid

LOW_SHARE, HIGH_SHARE = 0.4, 0.1
"""Of a repository's changes."""
EXPLAINED_SPOTS = 50
_OWN_RECORD = 20
"""With fewer earlier changes, the usual risk is mostly the corpus's."""
_MECHANICS = {
    "annotated": "type annotations",
    "renamed": "names",
    "moved": "the place or layout of code",
    "restated": "the place or layout of code",
}


def score_change(
    patches: Sequence[Patch], after: Mapping[str, SourceFile], history: History, read: Read
) -> ChangeRisk:
    """`patches` hold every changed path, `after` the product files to judge; `history` ends at the base."""
    return score_evidence(gather_evidence(patches, after, history, read))


def score_evidence(evidence: ChangeEvidence) -> ChangeRisk:
    record = evidence.record
    model = load_change_model(with_history=record is not None)
    earlier, level = (record.added[record.added > 0], record.level) if record else (np.zeros(0), 0.0)
    written = int(evidence.facts.get("written", 0))
    result = ChangeRisk(0.0, 0.0, "low", mechanical=evidence.is_mechanical, written_lines=written)
    log_odds = _score_lines(evidence, model, result) if evidence.lines else -np.inf
    percentile, usual = model.standing(log_odds, earlier, level)
    result.percentile, result.usual_risk = round(percentile, 4), round(usual, 4)
    result.calibrated = len(earlier) >= _OWN_RECORD
    result.spots += _blameless_spots(evidence)
    if result.mechanical:
        result.reasons = [_mechanics(evidence)]
    elif written:
        result.level = _level(percentile)
        result.reasons[:0] = _size(evidence, np.append(earlier, model.sizes))
    else:
        result.reasons = ["it writes no new code"]
    return result


def _score_lines(evidence: ChangeEvidence, model: ChangeModel, result: ChangeRisk) -> float:
    """Fills in the risk, the reasons and the spots, and gives the log-odds."""
    contributions = model.lines.contributions(evidence.columns)
    odds = np.exp(contributions.sum(axis=1))
    facts = evidence.facts | {HAZARD: np.log(odds.sum())}
    (log_odds,) = model.change.log_odds({name: np.array([value]) for name, value in facts.items()})
    risk = float(sigmoid(log_odds))
    starts = spot_starts(evidence.runs, np.log(odds))
    ends = np.append(starts[1:], len(odds))
    risks = model.spot_risks(np.add.reduceat(odds, starts), facts.get("level", 0.0), risk).round(8)
    explainer = Explainer(evidence, model.lines.features, contributions)
    result.risk, result.reasons = round(risk, 8), explainer.of_change(odds)
    order = np.argsort(-risks / (ends - starts), kind="stable")
    # A real edit must not be lost among the many lines of a clean-up.
    explained = set(order[~evidence.columns["mechanical"][starts[order]]][:EXPLAINED_SPOTS].tolist())
    for spot in order.tolist():
        rows = range(starts[spot], ends[spot])
        reasons = explainer.of_spot(rows, odds) if spot in explained else []
        result.spots.append(
            _spot(evidence, evidence.lines[rows.start : rows.stop], float(risks[spot]), reasons)
        )
    return float(log_odds)


def _spot(evidence: ChangeEvidence, lines: Sequence[Line], risk: float, reasons: list[str]) -> Spot:
    function = evidence.function_of(lines[0])
    place = lines[0].path, lines[0].number, lines[-1].number, function.name if function else None
    return Spot(*place, risk, reasons, mechanical=lines[0].novelty != "written")


def _blameless_spots(evidence: ChangeEvidence) -> Iterator[Spot]:
    """Moved lines, imports and lone brackets: no fix can blame them."""
    for block in evidence.blocks:
        idle = enumerate(line for line in block.added if not line.takes_blame)
        for _, run in groupby(idle, lambda pair: (pair[1].number - pair[0], pair[1].function)):
            yield _spot(evidence, [line for _, line in run], 0.0, [])


def _level(percentile: float) -> Level:
    return "low" if percentile < LOW_SHARE else "high" if percentile >= 1 - HIGH_SHARE else "usual"


def _size(evidence: ChangeEvidence, usual_sizes: Array) -> list[str]:
    """Size moves the model most, so it comes first wherever it is above the usual."""
    written, functions = (int(evidence.facts[name]) for name in ("written", "functions"))
    usual, mechanical = np.sort(usual_sizes)[len(usual_sizes) // 2], len(evidence.lines) - written
    if mechanical > max(written, usual):
        return [f"makes mechanical edits to {mechanical:,} lines, and writes {written:,}"]
    if written <= usual:
        return []
    return [f"writes {written:,} lines of code" + (f" in {functions:,} functions" if functions > 1 else "")]


def _mechanics(evidence: ChangeEvidence) -> str:
    kinds = {_MECHANICS.get(line.novelty) for block in evidence.blocks for line in block.added}
    named = [kind for kind in dict.fromkeys(_MECHANICS.values()) if kind in kinds]
    return f"only {' and '.join(named or ['comments, imports, spacing or paths'])} changed"
