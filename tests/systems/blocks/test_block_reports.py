"""What `solve blocks` prints, exports and draws."""

import csv
import io
import json
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
import scipy.linalg

from faultcast.cli.main import run
from faultcast.errors import LimitError
from faultcast.systems.blocks import read_blocks, solve_blocks
from faultcast.systems.blocks.reports.graph_drawing import graph_svg
from faultcast.systems.blocks.reports.graph_exports import equations_text, graph_dot, graph_mermaid
from faultcast.systems.blocks.reports.tables import blocks_csv
from faultcast.systems.blocks.reports.text import blocks_text
from faultcast.systems.tree import parse_tree, solve_tree
from faultcast.systems.tree.reports.drawing import tree_svg
from tests.support import ROOT
from tests.systems.blocks.models import EXAMPLES, parallel

PUMPS = EXAMPLES / "two-pumps.yaml"
AWKWARD = ["=1+1", '<script>alert("x")</script>', "a\\\x1b[31m&b\n"]


@pytest.fixture
def solve(capsys):
    def command(*arguments, expect=0):
        assert run(["solve", "blocks", *map(str, arguments)]) == expect
        return capsys.readouterr()

    return command


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize("path", sorted(EXAMPLES.iterdir()), ids=lambda path: path.name)
def test_every_example_is_solved(solve, path):
    assert "Mean time to failure" in solve(path).out


def test_the_manual_shows_the_real_output(solve):
    assert solve(EXAMPLES / "web-shop.yaml").out in (ROOT / "docs/systems/blocks.md").read_text(
        encoding="utf-8"
    )


def test_csv_and_json_agree(solve):
    result = json.loads(solve(PUMPS, "--at", "10,100", "--states", "--format", "json").out)

    def column(name, heading):
        return [float(row[heading]) for row in table(solve(PUMPS, "--at", "10,100", "--table", name).out)]

    assert column("times", "reliability") == result["reliability"]
    assert column("cut-sets", "probability_at_100") == [result["cut_sets"][0]["probability"][1]]
    assert column("importance", "birnbaum") == [row["birnbaum"] for row in result["importance"]]
    assert column("transitions", "rate") == [move["rate"] for move in result["graph"]["transitions"]]
    assert sum(column("states", "probability_at_10")) == pytest.approx(1)


def test_the_printed_equations_give_the_printed_probabilities(solve):
    *lines, _ = solve(PUMPS, "--format", "equations").out.splitlines()
    units = {f"P{state}": row for state, row in enumerate(np.eye(len(lines)))}
    matrix = np.array([eval(line.partition("=")[2], units) for line in lines])
    states = table(solve(PUMPS, "--at", "50", "--table", "states").out)
    assert [float(row["probability_at_50"]) for row in states] == pytest.approx(
        scipy.linalg.expm(50 * matrix)[:, 0]
    )


def test_states_and_equations_are_printed_on_request(solve):
    assert "Transitions" not in solve(PUMPS).out
    assert "0.005  S0    S1  failure  main" in solve(PUMPS, "--states").out
    assert "dP0/dt = -0.015*P0" in solve(PUMPS, "--equations").out


def test_the_exported_tree_gives_the_unavailability(solve):
    tree = parse_tree(solve(EXAMPLES / "sensors.json", "--format", "open-psa").out)
    result = solve_blocks(read_blocks(EXAMPLES / "sensors.json"))
    assert solve_tree(tree, result.times).probabilities == pytest.approx(result.unavailability)
    assert "leaves out crews" in solve(EXAMPLES / "web-shop.yaml", "--format", "open-psa").err


def test_pictures_are_written(solve, tmp_path):
    curves, tree, graph = (tmp_path / name for name in ("curves.png", "tree.svg", "graph.svg"))
    solve(PUMPS, "--plot", curves, "--draw-tree", tree, "--draw-graph", graph)
    assert curves.read_bytes().startswith(b"\x89PNG")
    assert len(ElementTree.parse(tree).findall("{*}g")) == 4
    assert len(ElementTree.parse(graph).findall("{*}g")) == 8
    assert "end the name with .svg" in solve(PUMPS, "--draw-tree", curves, expect=2).err


def test_a_cut_list_says_so(solve):
    done = solve(EXAMPLES / "bridge.csv", "--table", "states", "--max-listed", "7")
    assert len(table(done.out)) == 7
    assert "Only the first 7 states" in done.err
    graph = solve_blocks(parallel(5, repairs=7), [1], list_states=300).graph
    assert (graph.complete, len(graph.states), graph.states[0].probability) == (False, 300, None)
    assert "first 100 states only" in graph_svg(graph)
    assert graph_mermaid(graph).count("->") <= 500
    with pytest.raises(LimitError, match="whole state graph"):
        equations_text(graph)


def test_a_fault_names_the_file(solve, tmp_path):
    (tmp_path / "model.json").write_text('{"blocks": [\n{"name": "A",}]}')
    assert "model.json: line 2" in solve(tmp_path / "model.json", expect=2).err
    assert "solve tree" in solve(ROOT / "examples" / "tree" / "cooling.xml", expect=2).err


@pytest.fixture(scope="module")
def awkward():
    document = parallel(3, repairs="unlimited") | {"name": AWKWARD[1], "time_unit": AWKWARD[2]}
    for block, name in zip(document["blocks"], AWKWARD, strict=True):
        block["name"] = name
    return solve_blocks(document, [10], list_states=10)


def test_names_stay_text(awkward):
    assert "\x1b" not in blocks_text(awkward)
    assert "<script" not in graph_mermaid(awkward.graph)
    for name in ("cut-sets", "importance", "states", "transitions"):
        assert not any(
            cell.startswith("=") for row in table(blocks_csv(awkward, name)) for cell in row.values()
        )
    for drawing in (graph_svg(awkward.graph), tree_svg(awkward.fault_tree)):
        root = ElementTree.fromstring(drawing)
        assert not root.findall(".//{*}script")
        assert "alert" in "".join(root.itertext())


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_reads_the_graph(awkward):
    source = graph_dot(awkward.graph).encode()
    drawn = json.loads(
        subprocess.run(["dot", "-Tjson0"], input=source, capture_output=True, check=True).stdout
    )
    assert (len(drawn["objects"]), len(drawn["edges"])) == (8, 24)


def test_a_csv_of_states_is_whole(solve, tmp_path):
    names = [f"b{number}" for number in range(13)]
    model = {"works_when": " or ".join(names), "blocks": names, "defaults": {"repairs": 0, "mttf": 9}}
    (tmp_path / "wide.json").write_text(json.dumps(model))
    printed = solve(tmp_path / "wide.json", "--table", "states", "--at", "1")
    assert (len(printed.out.splitlines()), printed.err) == (1 + 2**13, "")
