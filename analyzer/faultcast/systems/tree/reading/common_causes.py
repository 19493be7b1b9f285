"""Common-cause groups. Each member becomes an `or` of the events that fail it, alone or with others."""

import itertools
import math

import numpy as np

from faultcast.documents.model_error import quoted
from faultcast.documents.xml import Element
from faultcast.errors import LimitError
from faultcast.systems.tree.maths.common_causes import MODELS
from faultcast.systems.tree.maths.values import Values
from faultcast.systems.tree.model import YEAR, Expression, Gate, Term
from faultcast.systems.tree.reading.definitions import TreeDefinition, only_child, parts_of
from faultcast.systems.tree.reading.expressions import Context, Value
from faultcast.systems.tree.reading.logic import Logic, basic_event

MAX_EVENTS = 100_000


def add_group(logic: Logic, group: TreeDefinition) -> None:
    element, context = group.element, Context(group.scope, group.name)
    if (model := element.required("model")) not in MODELS:
        raise element.fault(f"the model {quoted(model)} is not supported. Use {', '.join(MODELS)}.")
    parts = parts_of(element, ("members", "distribution"), ("factors", "factor"))
    members = [logic.definitions.find(member, group.scope).name for member in parts["members"].children]
    if len(members) < 2:
        raise parts["members"].fault("a common-cause group needs two members or more.")
    total = logic.expressions.probability(only_child(parts["distribution"]), context)
    listed = (
        parts["factors"].children if "factors" in parts else [parts["factor"]] if "factor" in parts else []
    )
    factors = _factors(logic, group, listed, len(members))
    if model == "phi-factor" and not math.isclose(sum(factor.mean for factor in factors), 1, abs_tol=1e-4):
        raise element.fault(f"the factors of {quoted(group.name)} must add up to 1.")
    if model == "alpha-factor" and not any(factor.mean for factor in factors):
        raise element.fault(f"the factors of {quoted(group.name)} are all 0.")
    shared = [
        logic.expressions.shared(f"{group.name} {at}", value).term
        for at, value in enumerate([total, *factors])
    ]
    sizes = (1, len(members)) if model == "beta-factor" else range(1, MODELS[model][0] + len(factors))
    counts = itertools.accumulate(
        (math.comb(len(members), size) for size in sizes), initial=len(logic.events)
    )
    if any(count > MAX_EVENTS for count in counts):
        raise LimitError(
            f"With {quoted(group.name)} the model is past {MAX_EVENTS:,} events. Give it fewer factors."
        )
    shares = MODELS[model][1](len(members), shared[1:])
    gates = {member: Gate(member, "or", []) for member in members}
    for size, share in shares.items():
        chance = _folded(Expression("mul", [shared[0], share]), shared)
        for failing in itertools.combinations(members, size):
            name = f"[{' '.join(failing)}]"
            if name in logic.origins:
                raise element.fault(
                    f"this group needs the name {quoted(name)}, which is taken. Rename that event."
                )
            logic.origins[name], logic.events[name] = group, basic_event(name, chance)
            for member in failing:
                gates[member].inputs.append(name)
    logic.gates |= gates


def _folded(term: Term, parts: list[Term]) -> Term:
    if any(isinstance(part, Expression) for part in parts):
        return term
    return float(Values({}, np.array([YEAR])).of(term, "")[0])


def _factors(logic: Logic, group: TreeDefinition, listed: list[Element], members: int) -> list[Value]:
    """By level, with none missing."""
    model = group.element.required("model")
    first = MODELS[model][0]
    by_level: dict[int, Value] = {}
    level = first - 1
    for factor in listed:
        text = factor.attributes.get("level", str(level + 1)).strip()
        level = int(text) if text.isdecimal() and len(text) < 10 else 0
        if factor.tag != "factor" or not first <= level <= members or level in by_level:
            raise factor.fault(f"expected one <factor> for each level from {first}, up to at most {members}.")
        by_level[level] = logic.expressions.probability(
            only_child(factor), Context(group.scope, group.name), "factor"
        )
    if model == "beta-factor" and len(by_level) == 1:
        return list(by_level.values())
    if model == "beta-factor" or not by_level or len(by_level) != max(by_level) - first + 1:
        wanted = (
            "one factor" if model == "beta-factor" else f"a factor for each level from {first} to its highest"
        )
        raise group.element.fault(f"the group {quoted(group.name)} needs {wanted}.")
    return [by_level[level] for level in sorted(by_level)]
