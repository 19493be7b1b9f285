"""The choices that a model's file carries, and the values that are assumed where it has none."""

import pytest

from faultcast.cli.main import run
from faultcast.errors import FaultcastError
from faultcast.systems.blocks import solve_blocks
from faultcast.systems.growth import solve_growth
from faultcast.systems.network import solve_network
from faultcast.systems.tree import parse_tree, solve_tree
from faultcast.systems.tree.reports.formats import TreeReport
from tests.support import ROOT

COOLING = (ROOT / "examples/tree/cooling.xml").read_text(encoding="utf-8")
COUNTS = {"counts": [21, 16, 13, 9, 8, 5, 4, 2]}
RING = {"edges": [{"source": a, "target": b, "probability": 0.9} for a, b in ("ab", "bc", "ca")]}


def test_a_files_choices_hold_unless_the_caller_makes_others():
    text = COOLING + '<?faultcast {"version": 1, "top": "no-power", "times": [720], "max_order": 1}?>\n'
    saved, other = solve_tree(parse_tree(text)), solve_tree(parse_tree(text, "a-stops"), [5], max_order=2)
    assert (saved.top, saved.times, saved.max_order) == ("no-power", [720], 1)
    assert (other.top, other.times, other.max_order) == ("a-stops", [5], 2)

    record = COUNTS | {"model": "s-shaped", "times": [3]}
    saved, other = solve_growth(record), solve_growth(record, [5], model="goel-okumoto")
    assert (saved.model, saved.forecast[0].time) == ("s-shaped", 3)
    assert (other.model, other.forecast[0].time) == ("goel-okumoto", 5)
    level = {"counts": [9, 8, 9, 7, 8, 7]}
    assert solve_growth(level | {"force": True}).fits and not solve_growth(level).fits

    network = RING | {"method": "factoring"}
    assert solve_network(network).method == "factoring"
    assert solve_network(network, method="frontier").method == "frontier"


def test_a_trees_choices_count_anywhere_but_in_a_comment():
    choices = '<?faultcast {"top":\n"no-power"}?>'
    assert parse_tree(COOLING.rstrip() + choices).top == "no-power"
    assert parse_tree(f"{COOLING}<!--\n{choices}\n-->").top == "overheats"


def test_choices_in_the_layout_of_an_earlier_export_still_change_nothing():
    assert solve_growth(COUNTS | {"layout": {"version": 1, "model": "s-shaped"}}) == solve_growth(COUNTS)


@pytest.mark.parametrize(
    ("choices", "message"),
    [('{"version": 2}', "Upgrade"), ('{"tops": "a"}', "Did you mean 'top'"), ("{", "not valid JSON")],
)
def test_a_broken_choice_names_its_line(choices, message):
    with pytest.raises(FaultcastError, match=f"line 74: .*{message}"):
        parse_tree(f"{COOLING}<?faultcast {choices}?>")


def test_a_count_of_cut_sets_in_a_study_names_its_limit():
    study = parse_tree((ROOT / "examples/tree/fire.xml").read_text(encoding="utf-8"))
    assert "up to order 1" in TreeReport(study, max_order=1, trials=0).render("text")


def test_only_the_assumed_values_that_matter_are_stated():
    blocks = [
        {"name": "bare"},
        {"name": "never-repaired", "mttf": 9, "repairs": 0},
        {"name": "never-fails", "failure_rate": 0},
        {"name": "spare", "failure_rate": 1, "mttr": 2, "standby_for": "bare"},
    ]
    model = {"works_when": "(bare or spare) and never-repaired and never-fails", "blocks": blocks}
    assert [(each.key, each.value, each.blocks) for each in solve_blocks(model).assumed] == [
        ("failure_rate", 0.005, ["bare"]),
        ("repair_rate", 0.05, ["bare"]),
        ("repairs", 1, ["bare", "spare"]),
        ("standby_rate", 0, ["spare"]),
    ]
    given = solve_blocks(model | {"defaults": {"mttf": 5, "repairs": 0}})
    assert [each.key for each in given.assumed] == ["standby_rate"]


@pytest.mark.parametrize(("format_name", "stream"), [("text", "out"), ("csv", "err")])
def test_the_command_states_an_assumed_repair(tmp_path, capsys, format_name, stream):
    (tmp_path / "pair.csv").write_text("name,from,to,failure_rate\nA,in,out,0.001\nB,in,out,0.001\n")
    assert run(["solve", "blocks", str(tmp_path / "pair.csv"), "--format", format_name]) == 0
    printed = getattr(capsys.readouterr(), stream)
    assert "repair_rate = 0.05 for every block" in printed
    assert "repairs = 1 for every block" in printed
