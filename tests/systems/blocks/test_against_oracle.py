"""Random models, solved by the engine and by brute force."""

import math
import random

import numpy as np
import pytest

from faultcast.documents.model_error import ModelError
from faultcast.systems.blocks import solve_blocks
from faultcast.systems.tree import solve_tree
from tests.systems.blocks.oracle import Oracle, delivers, minimal_cut_sets

TIMES = [0.3, 7.0]
SEEDS = 60


def close(value):
    return pytest.approx(value, rel=1e-7, abs=1e-12)


def evaluate(formula, up, names, terms=None):
    """The notation is also Python, given `at_least`."""
    values = {name: name in up for name in names} | {"at_least": lambda least, *parts: sum(parts) >= least}
    for name, term in (terms or {}).items():
        values[name] = eval(term, values)
    return bool(eval(formula, values))


def random_formula(draw, names, depth=2):
    if depth == 0 or draw.random() < 0.15:
        return draw.choice(names)
    parts = [
        random_formula(draw, names, depth - 1 - (draw.random() < 0.4 * (depth > 1)))
        for _ in range(draw.randint(2, 3))
    ]
    kind = draw.choice(["and", "or", "at_least"])
    if kind == "at_least":
        return f"at_least({draw.randint(1, len(parts))}, {', '.join(parts)})"
    return "(" + f" {kind} ".join(parts) + ")"


def random_system(draw):
    """Few different rates, so that blocks are often interchangeable."""
    names = list("ABCDE"[: draw.randint(2, 5)])
    lives = [
        {
            "failure_rate": draw.choice([0.1, 0.25]),
            "repair_rate": draw.choice([0.5, 2]),
            "repairs": draw.choice(
                [0, "unlimited", "unlimited", 1, 1, 2][: 9 - len(names) - (len(names) > 4)]
            ),
        }
        for _ in range(draw.randint(1, 3))
    ]
    blocks = [{"name": name, **draw.choice(lives)} for name in names]
    document = {"works_when": random_formula(draw, names), "blocks": blocks}
    if draw.random() < 0.5:
        document["crews"] = {"c": {"size": draw.randint(1, 2), "policy": draw.choice(["shared", "priority"])}}
        for block in draw.sample(blocks, draw.randint(2, len(blocks))):
            block["crew"] = "c"
    if draw.random() < 0.4:
        chosen = draw.sample(blocks, draw.randint(2, len(blocks)))
        mains = draw.randint(1, len(chosen) - 1)
        for spare in chosen[mains:]:
            spare["standby_for"] = [block["name"] for block in chosen[:mains]]
            spare["standby_rate"] = draw.choice([0, 0, 0.02])
    return document, names


@pytest.mark.parametrize("seed", range(SEEDS))
def test_every_figure_of_a_random_system(seed):
    document, names = random_system(random.Random(seed))
    oracle = Oracle(document, lambda up: evaluate(document["works_when"], up, names))
    result = solve_blocks(document, TIMES, list_states=5000)
    chances = np.array([oracle.at(time) for time in TIMES])

    assert result.availability == close(chances @ oracle.working)
    assert result.unavailability == close(chances @ ~oracle.working)
    assert result.downtime[-1] == close(oracle.downtime(TIMES[-1]))
    assert result.reliability == close([oracle.reliability(time) for time in TIMES])
    assert result.mttf == close(oracle.mttf())
    if result.long_run:
        assert result.long_run.unavailability == close(oracle.at(2000) @ ~oracle.working)

    counts = (oracle.working.sum(), (oracle.alive & ~oracle.working).sum(), int(not oracle.alive.all()))
    assert (result.states.working, result.states.down, result.states.critical) == counts
    assert result.graph.complete
    assert len(result.graph.states) == len(result.graph.equations) == sum(counts)
    listed = [state.probability for state in result.graph.states if state.condition == "working"]
    assert np.sum(listed, axis=0) == close(result.availability)

    assert result.minimal_cut_sets == minimal_cut_sets(names, oracle.works)
    for cut_set in result.cut_sets:
        assert cut_set.probability == close(chances @ [up.isdisjoint(cut_set.members) for up in oracle.ups])
    for row in result.importance:
        without = chances[-1] @ [not oracle.works(up - {row.name}) for up in oracle.ups]
        perfect = chances[-1] @ [not oracle.works(up | {row.name}) for up in oracle.ups]
        assert row.birnbaum == close(without - perfect)
        assert row.criticality == close(1 - perfect / result.unavailability[-1])
        assert row.achievement_worth == close(without / result.unavailability[-1])
    if not result.dependent_blocks:
        assert solve_tree(result.fault_tree, TIMES).probability == close(result.unavailability[-1])


@pytest.mark.parametrize("seed", range(2 * SEEDS))
def test_the_formula_of_a_random_diagram(seed):
    """With loops, dead ends, blocks used twice and, where all blocks point forward, voting nodes."""
    draw = random.Random(seed)
    nodes, voting = draw.randint(3, 6), seed % 3 == 0
    ends = [draw.sample(range(nodes), 2) for _ in range(draw.randint(5, 11))]
    blocks = [
        {
            "name": f"b{draw.randrange(7)}",
            "from": str(min(pair) if voting else pair[0]),
            "to": str(max(pair) if voting else pair[1]),
            "both_ways": not voting and draw.random() < 0.4,
        }
        for pair in ends
    ]
    document = {"source": "0", "sink": str(nodes - 1), "blocks": blocks, "defaults": {"repairs": 0}}
    if voting:
        document["at_least"] = {draw.choice(blocks)["to"]: 2}
    names = sorted({block["name"] for block in blocks})
    try:
        result = solve_blocks(document, [100])
    except ModelError as error:
        assert error.place.startswith("at_least") or not delivers(document, set(names))
        return
    expected = minimal_cut_sets(names, lambda up: delivers(document, up))
    assert result.minimal_cut_sets == expected
    assert (
        minimal_cut_sets(names, lambda up: evaluate(result.formula, up, names, result.formula_terms))
        == expected
    )


def test_subsystems_in_series_multiply():
    """Each has a chain too large for the dense method, so they are stepped through together."""

    def subsystem(tag, scale):
        life = {"repair_rate": 0.5, "repairs": 2}
        blocks = [{"name": f"{tag}{n}", "failure_rate": scale * (n + 1), **life} for n in range(3)]
        return {"works_when": f"({tag}0 or {tag}1 or {tag}2)", "blocks": blocks}

    parts = [subsystem(tag, scale) for tag, scale in (("a", 0.1), ("b", 0.07), ("c", 0.13), ("d", 0.11))]
    whole = {
        "works_when": " and ".join(part["works_when"] for part in parts),
        "blocks": [block for part in parts for block in part["blocks"]],
    }
    result = solve_blocks(whole, TIMES)
    oracles = [Oracle(part, bool) for part in parts]
    assert result.reliability == close(
        [math.prod(one.reliability(time) for one in oracles) for time in TIMES]
    )
    curve = np.prod([one.reliability_curve(0.1, 1500) for one in oracles], axis=0)
    assert result.mttf == pytest.approx(0.1 * (curve.sum() - 0.5), rel=1e-6)
