"""Known answers, tiny probabilities and large systems."""

import json
import math

import pytest

from faultcast.code.scanning.scan import scan_repository
from faultcast.documents.model_error import ModelError
from faultcast.errors import LimitError
from faultcast.systems.blocks import read_blocks, solve_blocks
from tests.support import shared
from tests.systems.blocks.models import EXAMPLES, parallel, series
from tests.systems.support import faultcast_json


def digits(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


@pytest.mark.parametrize("name", ["series", "parallel", "bridge", "redundant-pairs", "ten-modules"])
def test_reference_answers(name):
    expected = json.loads(shared(f"reference/blocks-{name}.expected.json").read_text())
    times = ",".join(map(str, expected["times"]))
    result = faultcast_json("solve", "blocks", shared(f"reference/blocks-{name}.json"), "--at", times)
    for key, value in expected.items():
        assert result[key] == (value if key in ("minimal_cut_sets", "states") else digits(value, 1e-6)), key


def test_a_bridge_reads_as_its_minimal_paths():
    result = solve_blocks(read_blocks(EXAMPLES / "bridge.csv"), [100])
    assert result.formula == "(A and D) or (B and E) or (A and C and E) or (B and C and D)"
    assert result.failure_function == "A·B + D·E + A·C·E + B·C·D"
    assert [*result.availability, *result.reliability, result.mttf] == digits(
        [0.9628362179, 0.8505617937, 262.2916376]
    )


@pytest.mark.parametrize(("n", "r"), [(1, 0), (3, 1), (4, 3), (200, 2)])
def test_state_counts_follow_the_closed_forms(n, r):
    chain = solve_blocks(series(n, repairs=r), [1], reliability=False).states
    assert (chain.working, chain.down, chain.critical) == ((r + 1) ** n, (2 * r + 1) ** n - (r + 1) ** n, 1)
    fan = solve_blocks(parallel(n, repairs=r), [1], reliability=False).states
    assert (fan.working, fan.down, fan.critical) == ((2**n - 1) * (r + 1) ** n, (r + 1) ** n - 1, 1)


def test_a_million_states_give_storms_answer():
    result = solve_blocks(parallel(5, repairs=7), [1000])
    assert result.states.working + result.states.down + 1 == 2**20
    assert [*result.availability, *result.reliability] == digits([0.99992095, 0.99761062], 1e-8)


def test_a_thousand_blocks_need_no_state_graph():
    result = solve_blocks(series(1000, failure_rate=1e-5, repairs="unlimited"), [1e6], reliability=False)
    assert result.solved_states == 0
    assert result.formula == " and ".join(f"b{n}" for n in range(1000))
    assert result.availability == digits([(0.05 / 0.05001) ** 1000])


def test_tiny_probabilities_keep_their_digits():
    result = solve_blocks(parallel(3, failure_rate=1e-5, repair_rate=1, repairs="unlimited"), [1000])
    settled = (1e-5 / (1 + 1e-5)) ** 3
    assert [*result.unavailability, result.long_run.unavailability] == digits([settled] * 2)
    assert result.long_run.downtime_minutes_per_year == digits(settled * 525_960)
    assert result.importance[0].birnbaum == digits(settled ** (2 / 3))
    # The mean times to climb from 0, 1 and 2 failed blocks to the next.
    climbs = [1 / 3e-5]
    for failed in (1, 2):
        climbs.append((1 + failed * climbs[-1]) / ((3 - failed) * 1e-5))
    assert result.mttf == digits(sum(climbs), 1e-7)
    assert result.unreliability == digits([998.5 / sum(climbs)], 1e-4)
    assert solve_blocks(parallel(4, failure_rate=1e-12, repairs=0), [1]).unreliability == digits([1e-48])


def test_a_cold_spare_gives_the_erlang_life():
    document = parallel(3, failure_rate=0.01, repairs=0)
    for spare in document["blocks"][1:]:
        spare["standby_for"] = "b0"
    result = solve_blocks(document, [200])
    assert [result.mttf, *result.reliability] == digits([300, math.exp(-2) * (1 + 2 + 2)])


def test_one_repairer_gives_the_machine_repair_queue():
    document = parallel(30, failure_rate=0.001, repairs="unlimited") | {
        "crews": {"c": 1},
        "at_least": {1: 25},
    }
    for block in document["blocks"]:
        block["crew"] = "c"
    weights = [math.perm(30, down) * 0.02**down for down in range(31)]
    assert solve_blocks(document, [1]).long_run.unavailability == digits(
        sum(weights[6:]) / sum(weights), 1e-7
    )


def test_a_system_that_cannot_fail():
    document = parallel(2)
    document["blocks"][0]["failure_rate"] = 0
    result = solve_blocks(document, [0, 1e9], curves=True, list_states=10)
    assert (result.availability, result.reliability, result.mttf) == ([1, 1], [1, 1], None)


def test_availability_survives_a_state_graph_past_the_limit():
    result = solve_blocks(parallel(1000, repairs=2), [1e4])
    assert (result.reliability, result.mttf) == (None, None)
    assert "past the limit of 2,097,152" in result.notices[0]
    assert 0 < result.availability[0] < 1


def test_unlisted_cut_sets_are_still_counted():
    paths = [" and ".join(f"b{10 * path + n}" for n in range(10)) for path in range(20)]
    document = {"works_when": " or ".join(paths), "blocks": [f"b{n}" for n in range(200)]}
    result = solve_blocks(document, [10], reliability=False, list_cut_sets=5)
    assert (result.cut_set_count, len(result.cut_sets)) == (10**20, 5)
    assert result.failure_function.endswith("+ …")
    assert len(result.fault_tree.gates) == 21


def test_very_long_cut_sets_are_listed_up_to_a_limit():
    document = parallel(120, repairs=0) | {"at_least": {1: 10}}
    result = solve_blocks(document, [10], reliability=False)
    assert (result.cut_set_count, len(result.cut_sets)) == (math.comb(120, 9), 200_000 // 111 + 1)


def test_a_block_takes_its_rate_from_a_scan(tmp_path):
    def rate_with(branches):
        body = "".join(f"    if x == {n} and y > {n}:\n        y = y * {n} + x\n" for n in range(branches))
        folder = tmp_path / f"code{branches}"
        folder.mkdir()
        (folder / "app.py").write_text(f"def main(x, y):\n{body}    return y\n")
        document = series(1, failure_rate={"scan": folder.name, "run_duration": 2})
        result = solve_blocks(document, [6], scan_from=tmp_path)
        assert result.reliability == digits([scan_repository(folder).reliability.per_run ** 3])
        with pytest.raises(ModelError, match="not taken from a scan here"):
            solve_blocks(document)
        return result.blocks[0].failure_rate

    assert rate_with(40) > rate_with(1) > 0
    with pytest.raises(ModelError, match=r"defaults\.failure_rate\.scan"):
        solve_blocks(series(1, failure_rate={"scan": "absent", "run_duration": 2}), scan_from=tmp_path)


def with_crew(document):
    return document | {"crews": {"c": 1}, "blocks": [block | {"crew": "c"} for block in document["blocks"]]}


def dense(nodes):
    pairs = [(a, b) for a in range(nodes) for b in range(a)]
    blocks = [{"name": f"b{a}.{b}", "from": a, "to": b, "both_ways": True} for a, b in pairs]
    return {"source": 0, "sink": 1, "blocks": blocks}


@pytest.mark.parametrize(
    ("build", "options", "message"),
    [
        (lambda: series(10_001), {}, "10,001 blocks are past the limit of 10,000"),
        (lambda: series(1000), {"times": range(5001)}, "1,000 parts at 5,001 times"),
        (lambda: {"blocks": ["A"], "works_when": "A or " * 200_001 + "A"}, {}, "1,000,006 characters"),
        (lambda: with_crew(parallel(201)), {}, "201 blocks depend on each other"),
        (lambda: with_crew(parallel(100, repairs=3)), {}, "up to 26,075,972,546 states"),
        (lambda: dense(9), {"max_nodes": 1000}, "36 parts .* limit of 1,000 nodes"),
        (lambda: dense(125), {}, "limit of 200,000 gates"),
    ],
)
def test_a_model_past_a_limit_is_refused_with_its_size(build, options, message):
    with pytest.raises(LimitError, match=message):
        solve_blocks(build(), **options)
