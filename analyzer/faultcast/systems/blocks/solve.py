"""Solve a reliability block diagram."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from faultcast.documents.reading import as_name
from faultcast.errors import LimitError
from faultcast.maths.arrays import Floats
from faultcast.maths.logic import notation
from faultcast.maths.logic.compiling import MAX_NODES
from faultcast.maths.logic.cut_sets import count_by_size
from faultcast.maths.logic.shortening import readable
from faultcast.systems.blocks.fault_tree import failure_function, fault_tree
from faultcast.systems.blocks.graph import state_graph
from faultcast.systems.blocks.maths.availability import Availability
from faultcast.systems.blocks.maths.model import System
from faultcast.systems.blocks.maths.state_space import MAX_STATES
from faultcast.systems.blocks.maths.structure import Structure
from faultcast.systems.blocks.maths.survival import Survival
from faultcast.systems.blocks.reading.model import read_model
from faultcast.systems.blocks.result import BlocksResult, Curves, LongRun, StateCounts
from faultcast.systems.blocks.unused import find_unused
from faultcast.systems.marks import Share, ranked_shares, unused_notices
from faultcast.systems.tree import findings
from faultcast.version import SCHEMA

_CURVE_POINTS = 120
_MINUTES_PER_YEAR = 365.25 * 24 * 60
_LARGEST_COUNT = 10**4000
"""Python will neither print nor parse a much longer integer."""


def solve_blocks(
    document: Mapping[str, Any],
    times: Sequence[float] | None = None,
    *,
    reliability: bool = True,
    curves: bool = False,
    list_states: int = 0,
    list_cut_sets: int = findings.USUAL_CUT_SETS,
    max_states: int = MAX_STATES,
    max_nodes: int = MAX_NODES,
    scan_from: str | os.PathLike[str] | None = None,
) -> BlocksResult:
    """Solve a model with the keys of a model file. A fault in it raises `ModelError`, with its place.

    Without `reliability`, independent blocks need no state graph. `curves` adds enough points for a plot,
    and `list_states` that many states with their transitions and equations. A block may take its rate from
    a scan only if `scan_from` names the folder that its path starts from; otherwise no file is read.
    """
    model = read_model(document, scan_from)
    system, notices = model.system, model.notices
    name, unit = (as_name(document[key], key) if document.get(key) else "" for key in ("name", "time_unit"))
    asked = _times(document, times, system)
    latest, count = int(asked.argmax()), len(asked)
    smooth = asked[latest] * np.linspace(0, 1, _CURVE_POINTS + 1 if curves else 0) ** 2

    structure = Structure(system, max_nodes)
    unused = find_unused(document, model, structure.relevant)
    notices += unused_notices(unused)
    availability = Availability(structure, max_states)
    weights = availability.weights(asked)
    up, down = availability.chances(weights).tolist()
    counts = availability.state_counts()
    each_down = np.array([availability.all_down([block], weights) for block in range(len(system.names))])
    by_order = count_by_size(structure.cut_sets)[1:]
    cut_sets = findings.likeliest_cut_sets(
        structure.cut_sets,
        system.names,
        each_down,
        latest,
        list_cut_sets,
        lambda blocks: availability.all_down(blocks, weights),
    )
    all_listed = len(cut_sets) == sum(by_order)

    life = _TimeToFailure()
    if reliability:
        life.solve(
            structure, max_states, np.concatenate([asked, smooth]), bool(counts.down or counts.critical)
        )
    lasting = life.curves

    settled = availability.long_run()
    formula, terms = notation.write(
        system.works if document.get("works_when") else readable(system.works), system.names
    )
    result = BlocksResult(
        schema=SCHEMA,
        name=name,
        time_unit=unit,
        formula=formula,
        formula_terms=terms,
        states=StateCounts(_printable(counts.working), _printable(counts.down), counts.critical),
        solved_states=availability.solved_states + life.solved_states,
        times=asked.tolist(),
        automatic_times=times is None and document.get("times") is None,
        availability=up,
        unavailability=down,
        downtime=availability.downtime(asked).tolist(),
        long_run=settled and LongRun(*settled, settled[1] * _MINUTES_PER_YEAR),
        reliability=None if lasting is None else lasting[0, :count].tolist(),
        unreliability=None if lasting is None else lasting[1, :count].tolist(),
        mttf=life.mttf,
        failure_shares=life.shares,
        importance=findings.ranked_importance(
            system.names, each_down[:, latest], availability.importance(weights, latest)
        ),
        cut_set_count=sum(by_order),
        cut_sets_by_order=by_order,
        minimal_cut_sets=sorted(cut_set.members for cut_set in cut_sets),
        cut_sets=cut_sets,
        failure_function=failure_function(cut_sets, sum(by_order)),
        fault_tree=fault_tree(
            name,
            structure,
            cut_sets if all_listed else None,
            each_down[:, latest].tolist(),
            asked.tolist(),
        ),
        blocks=model.blocks,
        assumed=model.assumed,
        dependent_blocks=[system.names[block] for block in sorted(structure.dependent)],
        unused=unused,
        notices=notices + life.notices,
    )
    if curves:
        up, down = availability.at(smooth).tolist()
        going, gone = (None, None) if lasting is None else lasting[:, count:].tolist()
        result.curves = Curves(smooth.tolist(), up, down, going, gone)
    if list_states > 0:
        result.graph = state_graph(structure, sum(counts), list_states, asked)
    return result


@dataclass
class _TimeToFailure:
    """What is known of the time to the first failure. Past a limit, the rest is left out with a notice."""

    curves: Floats | None = None
    mttf: float | None = None
    shares: list[Share] | None = None
    solved_states: int = 0
    notices: list[str] = field(default_factory=list)

    def solve(self, structure: Structure, max_states: int, times: Floats, can_fail: bool) -> None:
        try:
            survival = Survival(structure, max_states)
            self.curves, self.solved_states = survival.at(times), survival.solved_states
            self.mttf = survival.mean_life() if can_fail else None
            shares = survival.failure_shares() if self.mttf else None
        except LimitError as error:
            missing = (
                "Reliability" if self.curves is None else "Each block's share" if self.mttf else "The MTTF"
            )
            self.notices.append(f"{missing} is left out. {error}")
            return
        if can_fail and self.mttf is None:
            self.notices.append("The mean time to failure is too long to compute.")
        if shares is not None:
            self.shares = ranked_shares(structure.system.names, shares.tolist())


def _times(document: Mapping[str, Any], times: Sequence[float] | None, system: System) -> Floats:
    if times is None and document.get("times") is None:
        rates = [life.failure_rate for life in system.lives if life.failure_rate] or [1.0]
        return np.array([float(f"{part * len(rates) / sum(rates):.1g}") for part in (0.05, 0.5, 2.5)])
    return findings.as_times(document["times"] if times is None else list(times), len(system.names))


def _printable(count: int) -> int | None:
    return count if count < _LARGEST_COUNT else None
