"""What a user chose survives an edit, another reading of the table and an export, in a real browser."""

import math

import pytest
from playwright.sync_api import expect

import faultcast
from tests.browser import browser  # noqa: F401
from tests.support import ROOT

COOLING = (ROOT / "examples/tree/cooling.xml").read_text(encoding="utf-8")
GRID = -math.expm1(-3e-5 * 8760)
CUT_OFF = """cells => cells.filter((cell) => {
  const card = cell.closest(".card").getBoundingClientRect();
  return cell.getBoundingClientRect().right > card.right;
}).length"""


def test_a_trees_gate_survives_edits_and_an_export(bench, tmp_path):
    def shows(probability):
        assert bench.figure("Probability of no-power at") == pytest.approx(probability, rel=1e-5)

    bench.import_file("cooling.xml", COOLING.encode())
    bench.type_in("Top gate", "no-power")
    shows(0.02 * GRID)
    bench.apply_text(COOLING.replace('"0.02"', '"0.01"'))
    shows(0.01 * GRID)

    bench.page.locator(".tree [data-name=generator]").click()
    expect(bench.field("Probability of generator")).to_be_focused()
    bench.type_in("Probability of generator", "2")
    expect(bench.page.locator(".inspector")).to_contain_text("Give a probability from 0 to 1.")
    bench.type_in("Probability of generator", "50%")
    shows(0.5 * GRID)
    bench.button("grid").click()
    bench.type_in("Failure rate of grid", "0.001")
    bench.type_in("Times to report", "100")
    bench.type_in("Most events in a cut set", "1")
    expected = 0.5 * -math.expm1(-0.1)
    shows(expected)
    assert bench.figure("Minimal cut sets up to order 1") == 0

    exported = bench.download("Export", "Model file (XML)")
    assert exported.decode().startswith(COOLING.replace('"0.02"', '"0.5"').replace('"3e-5"', '"0.001"'))
    (tmp_path / "tree.xml").write_bytes(exported)
    assert faultcast.solve_tree(tmp_path / "tree.xml").probability == pytest.approx(expected)
    bench.import_file("again.xml", exported)
    shows(expected)

    bench.apply_text(COOLING.replace("no-power", "blackout"), closes=False)
    bench.button("overheats").click()
    expect(bench.results).to_contain_text("Probability of overheats at 100")


def test_a_tree_fits_its_page_in_the_dark_and_comes_back_after_a_lost_connection(bench):
    bench.page.emulate_media(color_scheme="dark")
    bench.page.route("**/workbench/{draw,solve}/tree*", lambda route: route.abort())
    bench.open_editor("example/tree/cooling.xml")
    expect(bench.button("Try again")).to_be_visible()
    expect(bench.button("Solve")).to_be_visible()
    bench.page.unroute_all()
    bench.button("Solve").click()
    for paper in (".tree > svg > rect", ".tree [data-name] rect"):
        expect(bench.page.locator(paper).first).to_have_css("fill", "rgb(24, 29, 37)")

    table = bench.card("The events that matter most").locator("table")
    expect(table).not_to_contain_class("wrapped")
    assert table.locator("td").evaluate_all(CUT_OFF) == 0
    bench.page.get_by_role("separator").focus()
    bench.press("ArrowRight", "ArrowRight", "ArrowRight")
    expect(table).to_contain_class("wrapped")
    assert table.locator("td").evaluate_all(CUT_OFF) == 0


def test_a_records_settings_survive_another_reading_and_an_export(bench):
    table = (ROOT / "examples/growth/failure-times.csv").read_text(encoding="utf-8")
    bench.import_file("times.csv", table.encode())
    for label, value in (("End of testing", "300"), ("Target failure rate", "0.001"), ("Times ahead", "7")):
        bench.type_in(label, value)
    bench.field("Model").select_option("goel-okumoto")
    left = bench.figure("Defects left")
    chosen = bench.exported()
    result = faultcast.solve_growth(chosen)
    assert (result.model, result.duration, result.forecast[0].time) == ("goel-okumoto", 300, 7)
    assert result.defects_left.value == pytest.approx(left, rel=1e-3)

    bench.button("Choose the columns").click()
    bench.button("Read the table").click()
    bench.apply_text(table.rstrip().rpartition("\n")[0])
    assert bench.exported() == chosen | {"failure_times": chosen["failure_times"][:-1]}

    bench.field("Model").select_option("musa-okumoto")
    expect(bench.results.locator(".headlines > div").first).to_contain_text("Defects leftno limit")
    expect(bench.results).to_contain_text("defects never run out, so it cannot count")
    bench.apply_text("week,failures\n1,21\n2,12\n3,5\n4,1")
    expect(bench.results).to_contain_text("does not apply to this table: end = 300.")

    # As an earlier release saved it.
    document = {"counts": [21, 12, 5, 1], "layout": {"version": 1, "model": "s-shaped"}}
    bench.import_file("old.json", document)
    expect(bench.results).to_contain_text("Model: S-shaped")


def test_a_stable_network_keeps_its_target_under_a_pasted_table(bench):
    bench.open_editor("example/network/ring.graphml")
    bench.field("Method").select_option("factoring")
    bench.apply_text("from,to,probability\na,b,0.999\nb,c,0.999\nc,d,0.999\nd,a,0.999")
    expect(bench.results.locator(".verdict")).to_contain_text("Every pair meets the target of 0.9999")
    expect(bench.card("The best new link")).not_to_contain_text("would be stable")
    assert faultcast.solve_network(bench.exported()).method == "factoring"


def test_a_new_drawing_has_no_repair_and_a_file_states_the_one_assumed(bench):
    bench.open_editor("new/blocks")
    bench.drag("Input in", "Output out")
    bench.button("Add in parallel").click()
    assert bench.figure("Mean time") == 1.5 / 0.005
    expect(bench.results).to_contain_text(
        "Assumed, since none is given: Failure rate λ = 0.005 (every block)."
    )
    bench.import_file("pair.csv", b"name,from,to,failure_rate\nA,in,out,0.001\nB,in,out,0.001")
    expect(bench.results).to_contain_text(
        "Repair rate μ = 0.05 (every block); Repairs allowed = 1 (every block)"
    )
