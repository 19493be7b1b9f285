import json
import math

import pytest

from faultcast.documents.model_error import ModelError
from faultcast.errors import LimitError
from faultcast.systems.tree import read_tree, solve_tree
from faultcast.systems.tree.model import Event, FaultTree, Gate
from tests.support import shared
from tests.systems.tree.trees import chances, failing_cases, probability, random_tree

ARALIA = ["chinese", "baobab1", "baobab2", "das9201", "das9202", "das9601", "isp9603", "ftr10", "jbd9601"]


def one_gate(kind, each, least=None):
    events = [Event(f"e{n}", probability=chance) for n, chance in enumerate(each)]
    return FaultTree("tree", "top", [Gate("top", kind, [event.name for event in events], least)], events)


@pytest.mark.parametrize("name", ARALIA)
def test_aralia_answers(name):
    expected = json.loads(shared("data/aralia/expected.json").read_text())[name]
    result = solve_tree(read_tree(shared(f"data/aralia/{name}.xml")), importance=False, list_cut_sets=0)
    assert float(f"{result.probability:.6g}") == expected["probability"]
    assert result.cut_set_count == expected["cut_set_count"]
    assert result.cut_sets_by_order == expected["cut_sets_by_order"]


@pytest.mark.parametrize("seed", range(150))
def test_a_random_tree_against_every_case(seed):
    tree = random_tree(seed)
    result = solve_tree(tree, [5000, 100])
    cases, each = failing_cases(tree), chances(tree, 5000)
    assert result.probabilities == pytest.approx([probability(cases, chances(tree, t)) for t in (5000, 100)])
    minimal = [sorted(case) for case in cases if not any(other < case for other in cases)]
    assert sorted(cut_set.members for cut_set in result.cut_sets) == sorted(minimal)
    assert result.cut_set_count == len(minimal)
    products = sorted((math.prod(each[name] for name in members) for members in minimal), reverse=True)
    assert [
        one.probability[0] for one in solve_tree(tree, [5000], list_cut_sets=2).cut_sets
    ] == pytest.approx(products[:2])
    for row in result.importance:
        certain, never = (probability(cases, each | {row.name: value}) for value in (1, 0))
        assert row.birnbaum == pytest.approx(certain - never, abs=1e-12)
        if cases:
            assert row.achievement_worth == pytest.approx(certain / result.probability)
            assert row.reduction_worth == (pytest.approx(result.probability / never) if never else None)


@pytest.mark.parametrize("seed", range(60))
def test_a_limit_on_order_keeps_the_short_cut_sets_and_the_probability(seed):
    tree, limit = random_tree(seed), 1 + seed % 3
    whole, short = solve_tree(tree), solve_tree(tree, max_order=limit)
    assert short.cut_sets == [one for one in whole.cut_sets if len(one.members) <= limit]
    assert (short.probability, short.max_order) == (whole.probability, limit)


def test_too_many_cut_sets_leave_the_probability_and_the_short_ones(monkeypatch):
    def overflow(*_):
        raise MemoryError

    monkeypatch.setattr("faultcast.maths.logic.compiling._monotone_sets", overflow)
    result = solve_tree(one_gate("atleast", [0.5] * 3, 2))
    assert (result.probability, result.cut_sets_by_order, result.max_order) == (0.5, [0, 3], 3)
    assert "too many cut sets" in result.notices[0]


def test_tiny_probabilities_keep_their_digits():
    assert solve_tree(one_gate("or", [1e-18] * 3)).probability == pytest.approx(3e-18, rel=1e-12, abs=0)
    lopsided = solve_tree(one_gate("or", [0.5, 1e-20])).importance
    assert lopsided[1].criticality == pytest.approx(1e-20, rel=1e-9, abs=0)
    slow = FaultTree("tree", "top", [Gate("top", "or", ["e"])], [Event("e", rate=1e-20)])
    assert solve_tree(slow).probability == pytest.approx(8.76e-17, rel=1e-12, abs=0)


def test_cut_sets_are_counted_without_being_listed():
    result = solve_tree(one_gate("atleast", [0.5] * 101, 51), list_cut_sets=3)
    assert (result.cut_set_count, len(result.cut_sets)) == (math.comb(101, 51), 3)
    assert result.probability == pytest.approx(0.5)


def test_a_deep_tree_needs_no_recursion():
    depth = 3000
    gates = [Gate(f"g{n}", "xor" if n % 2 else "or", [f"e{n}", f"g{n + 1}"]) for n in range(depth)]
    events = [Event(f"e{n}", probability=1e-9) for n in range(depth)] + [Event(f"g{depth}", state=False)]
    result = solve_tree(FaultTree("deep", "g0", gates, events), importance=False, list_cut_sets=0)
    assert result.cut_sets_by_order == [depth]


def test_a_tree_past_a_limit_is_refused_with_its_size():
    with pytest.raises(LimitError, match="10,001 basic events"):
        solve_tree(one_gate("or", [0.1] * 10_001))
    with pytest.raises(LimitError, match=r"60 parts .* limit of 500 nodes"):
        solve_tree(one_gate("atleast", [0.1] * 60, 30), max_nodes=500)


def test_a_tree_built_in_code_is_checked():
    with pytest.raises(ModelError, match=r"event 'e1': 1\.5 is too large"):
        solve_tree(one_gate("or", [0.1, 1.5]))
    with pytest.raises(ModelError, match="gate 'top': 'e0' is not defined"):
        solve_tree(FaultTree("tree", "top", [Gate("top", "or", ["e0"])], []))
