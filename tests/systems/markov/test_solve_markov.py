import itertools
import json
import math
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st

from faultcast.documents.model_error import ModelError
from faultcast.errors import FaultcastError, LimitError
from faultcast.systems.markov import parse_markov, read_markov, solve_markov
from faultcast.systems.markov.maths import counting
from faultcast.systems.markov.maths.model import MarkovModel, merge_states
from tests.support import ROOT, shared
from tests.systems.support import faultcast, faultcast_json, solved_or_refused

EXAMPLES = ROOT / "examples" / "markov"


def pair(**changes):
    moves = [{"from": "web", "to": "db", "rate": 2}, {"from": "db", "to": "web", "rate": 3}]
    return {"start": "web", "transitions": moves, "failure_rates": {"web": 0.1, "db": 0.2}, **changes}


@pytest.mark.parametrize("name", ["cubesat-order1", "cubesat-order2", "cubesat-order3", "return-to-caller"])
def test_reference_answers(name):
    expected = json.loads(shared(f"reference/markov-{name}.expected.json").read_text())
    result = solve_markov(read_markov(shared(f"reference/markov-{name}.json")), expected["times"])
    for key, value in expected.items():
        assert getattr(result, key) == pytest.approx(value, rel=1e-8)


@pytest.mark.parametrize(
    ("order", "states", "mttf"), [(1, 7, 281362.7967), (2, 14, 21814.4328), (3, 28, 39070.54417)]
)
def test_the_cubesat_example(order, states, mttf):
    result = solve_markov(read_markov(EXAMPLES / "cubesat.yaml"), order=order)
    assert (result.states, result.transitions, result.notices) == (states, 2 * states, [])
    assert result.mttf == pytest.approx(mttf)


def by_the_definition(document, time):
    """Every virtual state spelt out as text, and dense matrices."""

    def longest(state, named):
        return next(
            (key for size in range(len(state), 0, -1) if (key := "<-".join(state[:size])) in named), None
        )

    states, moves = [("a",)], []
    sources = {move["from"] for move in document["transitions"]}
    for state in states:
        for move in document["transitions"]:
            if move["from"] == longest(state, sources):
                target = (move["to"], *state)[: document["orders"][move["to"]]]
                if target not in states:
                    states.append(target)
                moves.append((states.index(state), states.index(target), move["rate"]))
    generator = np.zeros((len(states),) * 2)
    for source, target, rate in moves:
        generator[source, target] += rate
        generator[source, source] -= rate
    failing = np.array([document["failure_rates"][longest(s, document["failure_rates"])] for s in states])
    leaking = generator - np.diag(failing)
    probabilities = scipy.linalg.expm(generator * time)[0]
    return {
        "states": len(states),
        "transitions": len(moves),
        "failure_rate": [probabilities @ failing],
        "reliability": [scipy.linalg.expm(leaking * time)[0].sum()],
        "mttf": np.linalg.inv(-leaking)[0].sum(),
    }, dict(zip(map("<-".join, states), probabilities, strict=True))


modules = st.sampled_from("abc")
histories = st.lists(modules, min_size=1, max_size=3).map("<-".join)
rates = st.floats(0.01, 3)


@given(
    st.dictionaries(st.tuples(histories, modules), rates, min_size=4, max_size=14),
    st.dictionaries(histories, rates, max_size=6),
    st.fixed_dictionaries(dict.fromkeys("abc", st.integers(1, 4))),
)
def test_merged_and_expanded_chains_follow_the_definition(moves, failure_rates, orders):
    moves = {("a", "b"): 1.0, ("b", "c"): 1.0, ("c", "a"): 1.0, ("b", "a"): 0.5, **moves}
    document = {
        "start": "a",
        "orders": orders,
        "transitions": [
            {"from": source, "to": target, "rate": rate} for (source, target), rate in moves.items()
        ],
        "failure_rates": {"a": 0.1, "b": 0.2, "c": 0.3, **failure_rates},
    }
    expected, probabilities = by_the_definition(document, 1.5)
    result = solve_markov(document, [1.5], list_states=True)
    for key, value in expected.items():
        assert getattr(result, key) == pytest.approx(value, rel=1e-9)
    assert {state.name: state.probability[0] for state in result.virtual_states} == pytest.approx(
        probabilities
    )


def complete(count, order):
    names = [f"m{number}" for number in range(count)]
    moves = [{"from": a, "to": b, "rate": 1e6} for a, b in itertools.product(names, repeat=2)]
    return {"order": order, "start": "m0", "transitions": moves, "failure_rates": dict.fromkeys(names, 1e-9)}


def test_a_high_order_with_stiff_rates_keeps_its_digits():
    result = solve_markov(complete(10, 5), [1e-3, 3e7])
    assert result.states == 101_111
    assert result.unreliability == pytest.approx([1e-12, -math.expm1(-0.03)], rel=1e-9, abs=0)
    assert result.mttf == pytest.approx(1e9, rel=1e-12)


def test_histories_too_long_for_machine_integers():
    assert solve_markov(pair(order=60), [1]).states == 61


@pytest.mark.parametrize("order", [4, 40])
def test_past_the_limit_the_error_names_the_order_that_fits(monkeypatch, order):
    monkeypatch.setattr(counting, "MAX_STATES", 2_000)
    with pytest.raises(LimitError, match="highest order that fits is 3"):
        solve_markov(complete(10, order), [1])


def test_states_that_never_fail():
    result = solve_markov(pair(failure_rates={}))
    assert (result.mttf, set(result.reliability), set(result.failure_rate)) == (None, {1}, {0})
    escaping = pair(
        transitions=[{"from": "web", "to": "db", "rate": 0.3}], failure_rates={"web": 0.1, "db": 0}
    )
    result = solve_markov(escaping, [1e9])
    assert (result.mttf, result.reliability) == (None, pytest.approx([0.75]))
    assert "'db', so 0 is used" in solve_markov(pair(failure_rates={"web": 1})).notices[0]


def with_move(**move):
    return pair(transitions=[*pair()["transitions"], move])


@pytest.mark.parametrize(
    ("document", "place", "words"),
    [
        (with_move(**{"from": "web", "to": "dbb", "rate": 1}), "transitions[2].to", "Did you mean 'db'"),
        (
            with_move(**{"from": "db<-wbe", "to": "db", "rate": 1}),
            "transitions[2].from",
            "unknown state 'wbe'",
        ),
        (with_move(**{"from": "web", "to": "db<-db", "rate": 1}), "transitions[2].to", "cannot follow"),
        (with_move(**{"from": "db", "to": "db", "rate": -1}), "transitions[2].rate", "negative"),
        (
            with_move(**{"from": "db", "to": "db", "rate": math.nan}),
            "transitions[2].rate",
            "expected a number",
        ),
        (with_move(**{"from": "db", "to": "db"}), "transitions[2].rate", "missing"),
        (pair(start="nowhere"), "start", "unknown state"),
        (pair(start={"web": 0.5}), "start", "add up"),
        (pair(failure_rates={"web": 1, "cache": 1}), "failure_rates.cache", "unknown state"),
        (pair(failure_rates={"web": None}), "failure_rates.web", "nothing"),
        (pair(failure_rate={}), "failure_rate", "Did you mean 'failure_rates'"),
        (pair(order=0), "order", "1 or more"),
        (pair(orders={"dB": 2}), "orders.dB", "Did you mean 'db'"),
        (pair(version=2), "version", "Upgrade"),
    ],
)
def test_a_fault_names_its_place(document, place, words):
    with pytest.raises(ModelError, match=words) as caught:
        solve_markov(document, [1])
    assert caught.value.place == place


@pytest.mark.parametrize(
    "content",
    [
        b",web,db,failure_rate\nweb,0,2,0.1\ndb,3,0,0.2\n",
        "Rates\r\n\r\nfrom;db;web;Failure rate\r\nweb;2;;0,1\r\ndb;;3;0,2\r\n".encode("utf-16"),
        b"state,web,db\nweb,-2,2\ndb,3,-3\nfailure_rate,0.1,0.2\n",
        b"web,db,failure_rate\n0,2,0.1\n3,0,0.2\n",
        b"DB,WEB,state,failure_rate,Remarks\n2,0,web,0.1,new\n0,3,db,0.2,\n",
        b"state,db,web,failure_rate,start\ndb,0,3,0.2,0\nweb,2,0,0.1,1\n",
    ],
)
def test_a_matrix_gives_what_the_model_file_gives(tmp_path, content):
    (tmp_path / "m.csv").write_bytes(content)
    result, expected = solve_markov(read_markov(tmp_path / "m.csv"), [2]), solve_markov(pair(), [2])
    assert (result.states, result.transitions) == (2, 2)
    assert (result.mttf, *result.reliability) == pytest.approx((expected.mttf, *expected.reliability))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (",a,b\na,0,-1\nb,1,0\n", "line 2, column 'b'.*negative"),
        (",a,b\na,0,1\nb,fast,0\n", "line 3.*'fast'"),
        (",a,c\na,0,1\nb,1,0\n", "unknown state 'c'"),
        (",a,b\na,0,1\na,1,0\n", "line 3.*second row"),
    ],
)
def test_a_faulty_matrix_names_the_line(tmp_path, content, words):
    (tmp_path / "m.csv").write_text(content)
    with pytest.raises(FaultcastError, match=words):
        read_markov(tmp_path / "m.csv")


def test_the_command_solves_and_plots(tmp_path):
    model = EXAMPLES / "return-to-caller.json"
    result = faultcast_json("solve", "markov", model, "--at", "0.1,10:30:10", "--plot", tmp_path / "r.svg")
    assert result["times"] == [0.1, 10, 20, 30]
    assert result["reliability"][1] == pytest.approx(0.9797586236)
    assert "Failure rate" in "".join(ElementTree.parse(tmp_path / "r.svg").getroot().itertext())
    assert "Mean time to failure" in faultcast("solve", "markov", EXAMPLES / "service.csv").stdout
    assert "negative" in faultcast("solve", "markov", model, "--at", "-1", expect=2).stderr


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_names_stay_text_in_dot(tmp_path):
    name = 'a"]; x -> y [label="\\N &lt;'
    (tmp_path / "m.json").write_text(json.dumps(pair()).replace('"db"', json.dumps(name)))
    source = faultcast("solve", "markov", tmp_path / "m.json", "--format", "dot").stdout
    drawn = subprocess.run(["dot", "-Tsvg"], input=source.encode(), capture_output=True, check=True).stdout
    assert name in list(ElementTree.fromstring(drawn).itertext())


_histories = st.lists(st.integers(0, 2), min_size=1, max_size=4).map(tuple)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(
    st.dictionaries(_histories, st.dictionaries(st.integers(0, 2), st.just(1.0)), max_size=6),
    st.lists(st.dictionaries(st.integers(0, 2), st.just(1.0), min_size=1), min_size=3, max_size=3),
    st.dictionaries(_histories, st.just(1.0), min_size=1, max_size=3),
    st.lists(st.integers(1, 5), min_size=3, max_size=3),
)
def test_counting_agrees_with_walking_through_every_state(special, usual, start, orders):
    moves = {(module,): row for module, row in enumerate(usual)} | special
    states = list({history[: orders[history[0]]] for history in start})
    transitions = 0
    for state in states:
        row = next(moves[state[:length]] for length in range(5, 0, -1) if state[:length] in moves)
        transitions += len(row)
        states += {(module, *state)[: orders[module]] for module in row} - set(states)
    model = MarkovModel(orders, start, moves, {})
    assert counting.count_states(model, merge_states(model)) == (len(states), transitions)


def test_a_name_is_the_same_however_its_accents_are_saved():
    composed, apart = "caf\u00e9", "cafe\u0301"
    result = solve_markov(
        {
            "start": apart,
            "transitions": [{"from": composed, "to": apart, "rate": 1}],
            "failure_rates": {composed: 0.5},
            "layout": {composed: [0, 0]},
        }
    )
    assert (result.states, result.mttf) == (1, pytest.approx(2))


def test_limits_of_order_and_listing():
    with pytest.raises(ModelError, match="64 or less"):
        solve_markov(pair(order=65))
    with pytest.raises(LimitError, match="listed probabilities"):
        solve_markov(complete(10, 6), [1, 2, 3], list_states=True)


_cells = st.sampled_from(
    ["", "a", "b", "a<-b", "<-", "0", "1", "-1", "0.5", "1e400", "start", "failure_rate"]
)


@solved_or_refused(
    st.lists(st.tuples(st.integers(0, 2), st.integers(0, 3), _cells), max_size=4),
    st.sampled_from([3, 3, 3, 3, 2, 1]),
    examples=200,
)
def test_any_matrix_gives_an_answer_or_a_clear_error(edits, height):
    rows = [["", "a", "b", "failure_rate"], ["a", "0", "2", "0.1"], ["b", "3", "0", "0.2"]]
    for row, column, cell in edits:
        rows[row][column] = cell
    assert (
        0
        <= solve_markov(parse_markov("\n".join(map(",".join, rows[-height:])), "any.csv"), [1]).reliability[0]
        <= 1
    )
