"""What `solve tree` prints and draws."""

import csv
import io
import itertools
import json
from collections import Counter
from xml.etree import ElementTree

import pytest

from faultcast.cli.main import run
from faultcast.output.svg_text import wrapped
from faultcast.systems.tree.model import Event, FaultTree, Gate
from faultcast.systems.tree.reports.drawing import tree_svg
from faultcast.systems.tree.reports.layout import MAX_BOXES, lay_out
from tests.support import ROOT, faultcast
from tests.systems.tree.trees import COOLING, random_tree


@pytest.fixture
def solve(capsys):
    def command(*arguments, expect=0):
        assert run(["solve", "tree", *map(str, (COOLING, *arguments))]) == expect
        return capsys.readouterr().out

    return command


def symbols(drawing):
    return Counter(group.get("data-symbol") for group in ElementTree.fromstring(drawing).findall("{*}g"))


def test_the_manual_shows_the_real_output():
    printed = faultcast("solve", "tree", COOLING, "--at", "720,8760", env={"PYTHONUTF8": "1"}).stdout
    assert printed in (ROOT / "docs/systems/fault-trees.md").read_text(encoding="utf-8")


def test_csv_and_json_agree(solve):
    result = json.loads(solve("--format", "json"))
    assert (result["cut_set_count"], result["cut_sets_by_order"]) == (5, [0, 5])
    cut_sets, importance, times = (
        list(csv.DictReader(io.StringIO(solve("--table", name))))
        for name in ("cut-sets", "importance", "times")
    )
    assert [row["members"].split() for row in cut_sets] == [one["members"] for one in result["cut_sets"]]
    assert [row["name"] for row in importance] == [row["name"] for row in result["importance"]]
    assert float(times[0]["probability"]) == result["probability"]


def test_options_narrow_the_result(solve):
    assert "and 3 more" in solve("--rows", "2")
    assert "Birnbaum" not in solve("--no-importance")
    assert "Probability of no-reading: 0.000298" in solve("--top", "no-reading")
    solve("--table", "times", "--format", "json", expect=2)


def test_the_drawing_has_the_standard_symbols(solve, tmp_path):
    solve("--draw", tmp_path / "tree.svg", "--plot", tmp_path / "curve.svg")
    expected = {"or": 3, "and": 2, "atleast": 1, "basic": 7, "house": 1, "transfer": 1}
    assert symbols((tmp_path / "tree.svg").read_bytes()) == expected
    assert "overheats" in (tmp_path / "curve.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("seed", range(30))
def test_boxes_never_overlap(seed):
    places = sorted((box.row, box.column) for box in lay_out(random_tree(seed)))
    assert all(a[0] != b[0] or b[1] - a[1] >= 1 for a, b in itertools.pairwise(places))


def test_a_long_name_is_broken_between_its_words():
    assert wrapped("SwitchStuckInIntermediatePosition", 19, 3) == [
        "SwitchStuckIn",
        "Intermediate",
        "Position",
    ]
    assert wrapped("No water reaches the core", 19, 3) == ["No water reaches", "the core"]


def test_a_large_tree_is_drawn_from_the_top_until_there_is_no_room():
    gates = [Gate(f"g{n}", "and", [f"e{n}.{k}" for k in range(30)]) for n in range(100)]
    events = [Event(name, probability=0.1) for gate in gates for name in gate.inputs]
    drawing = tree_svg(
        FaultTree("large", "top", [Gate("top", "or", [g.name for g in gates]), *gates], events)
    )
    assert symbols(drawing).total() <= MAX_BOXES
    assert symbols(drawing)["undeveloped"] > 0
    assert "61 more inputs" in drawing
