"""Solve a fault tree, or every case of a study."""

from collections.abc import Sequence

from msgspec.structs import replace

from faultcast.maths.logic.compiling import MAX_NODES
from faultcast.systems.tree import findings
from faultcast.systems.tree.maths.values import Values, parameters_used
from faultcast.systems.tree.model import YEAR, Case, FaultTree, Study
from faultcast.systems.tree.result import Outcome, StudyResult, TreeResult
from faultcast.systems.tree.solution import TreeSolution, UncertaintyTrials, total_of
from faultcast.version import SCHEMA


def solve_tree(
    model: FaultTree | Study,
    times: Sequence[float] | None = None,
    *,
    importance: bool = True,
    list_cut_sets: int = findings.USUAL_CUT_SETS,
    max_order: int | None = None,
    trials: int | None = None,
    seed: int = 0,
    max_nodes: int = MAX_NODES,
) -> TreeResult | StudyResult:
    """Basic events are independent, and probabilities exact.

    The cut sets of up to `max_order` events are counted, and the likeliest `list_cut_sets` of them listed.
    If the model has distributions, `trials` random draws give an interval; 0 leaves it out.
    """
    asked = (model.times or [YEAR]) if times is None else list(times)
    max_order = model.max_order if max_order is None else max_order
    if isinstance(model, Study):
        listed = min(list_cut_sets, findings.MAX_CUT_SETS // len(model.cases))
        return _Cases(model, asked, listed, max_order, UncertaintyTrials(trials, seed), max_nodes).result()
    solution = TreeSolution(model, max_order, max_nodes)
    at = findings.as_times(asked, len(solution.events) + len(model.parameters))
    latest = int(at.argmax())
    weights = solution.weights(Values(model.parameters, at))
    probabilities = solution.sums.chances(weights)[1].tolist()
    draws = UncertaintyTrials(trials, seed)
    return TreeResult(
        schema=SCHEMA,
        top=model.top,
        mission_time=float(at[latest]),
        probability=probabilities[latest],
        cut_set_count=sum(solution.by_size),
        cut_sets_by_order=solution.by_size[1:],
        max_order=solution.max_order,
        times=at.tolist(),
        probabilities=probabilities,
        uncertainty=draws.of([(1.0, solution)], model.parameters, float(at[latest])),
        cut_sets=solution.cut_sets(weights, latest, list_cut_sets),
        importance=solution.importance(weights, latest) if importance else [],
        tree=replace(model, notices=[]),
        notices=[*model.notices, *solution.notices, *solution.remarks(), *draws.notices()],
    )


class _Cases:
    def __init__(
        self,
        study: Study,
        times: list[float],
        listed: int,
        max_order: int | None,
        trials: UncertaintyTrials,
        max_nodes: int,
    ) -> None:
        trees = (tree for case in study.cases for _, tree in case.parts if tree)
        widest = max((len(tree.events) for tree in trees), default=0)
        self._times = findings.as_times(times, widest + len(study.parameters) + len(study.cases))
        self._study, self._listed, self._trials = study, listed, trials
        self._max_order, self._max_nodes = max_order, max_nodes
        self._notices = list(study.notices)

    def result(self) -> StudyResult:
        outcomes = list(map(self._outcome, self._study.cases))
        return StudyResult(
            schema=SCHEMA,
            mission_time=float(self._times.max()),
            times=self._times.tolist(),
            sequences=[outcome for outcome in outcomes if outcome.initiating_event is not None],
            tops=[outcome for outcome in outcomes if outcome.initiating_event is None],
            notices=list(dict.fromkeys([*self._notices, *self._trials.notices()])),
        )

    def _outcome(self, case: Case) -> Outcome:
        times, latest = self._times * case.time_fraction, int(self._times.argmax())
        terms = [event.expression for _, tree in case.parts if tree for event in tree.events]
        parameters = parameters_used([*terms, *(weight for weight, _ in case.parts)], self._study.parameters)
        values = Values(parameters, times)
        parts = [
            (weight, TreeSolution(tree, self._max_order, self._max_nodes) if tree else None)
            for weight, tree in case.parts
        ]
        total = total_of(parts, values)
        outcome = Outcome(case.initiating_event, case.name, case.phase, total[latest].item(), total.tolist())
        outcome.uncertainty = self._trials.of(parts, parameters, float(times[latest]))
        self._notices += [notice for _, solution in parts if solution for notice in solution.notices]
        (weight, solution), *others = parts
        if solution and not others:
            outcome.cut_set_count, outcome.cut_sets_by_order = sum(solution.by_size), solution.by_size[1:]
            outcome.max_order = solution.max_order
            outcome.cut_sets = solution.cut_sets(solution.weights(values), latest, self._listed)
            for cut_set in outcome.cut_sets:
                cut_set.probability = (values.of(weight, "") * cut_set.probability).tolist()
        return outcome
