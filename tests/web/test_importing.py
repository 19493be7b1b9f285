"""Files that leave something in doubt, and the kinds that are only looked at, in a real browser."""

import csv
import io

import pytest
from playwright.sync_api import expect

from faultcast import solve_growth
from faultcast.systems.growth.reading.headings import ROLES
from tests.browser import browser  # noqa: F401
from tests.support import ROOT
from tests.systems.support import faultcast_json
from tests.tables.test_libreoffice import SAVED


def test_the_kind_and_a_column_are_asked_for(bench):
    bench.open("")
    bench.pick_files(
        bench.page.locator("header"), {"matrix.csv": b",a,b,c\na,,0.9,0.9\nb,0.9,,0.9\nc,0.9,0.9,\n"}
    )
    bench.button("Network").click()
    assert bench.figure("Weakest pair") == 0.981

    bench.import_file("links.csv", b"from,to,x\na,b,0.001\nb,c,0.001\nc,a,0.001\n")
    bench.page.get_by_label("x", exact=True).select_option("failure_probability")
    bench.button("Read the table").click()
    assert bench.figure("Weakest pair") == 0.999998


def test_what_was_assumed_in_reading_is_shown_and_can_be_changed(bench):
    table = "from,to,probability,winter\nKyiv,Lviv,0.9,0.5\nLviv,kyiv,0.9,0.5\n"
    bench.import_file("links.csv", table.encode())
    expect(bench.results).to_contain_text("The column 'winter' is left out.")
    expect(bench.element("Node kyiv")).to_contain_class("hint")
    bench.button("Choose the columns").click()
    bench.page.get_by_label("probability", exact=True).select_option("ignore")
    bench.page.get_by_label("winter").select_option("probability")
    bench.button("Read the table").click()
    expect(bench.results).not_to_contain_text("left out")
    assert bench.figure("Weakest pair") == 0.25


def test_two_blocks_with_one_name_and_two_rates_are_refused(bench):
    blocks = [{"name": "A", "failure_rate": rate} for rate in (1, 2)]
    bench.import_file("model.json", {"works_when": "A", "blocks": blocks})
    expect(bench.page.get_by_role("alert")).to_contain_text("has another value")


def test_a_fault_tree_shows_its_drawing_cut_sets_and_importance(bench):
    path = ROOT / "examples/tree/cooling.xml"
    expected = faultcast_json("solve", "tree", path, "--at", "100")
    bench.import_file(path.name, path.read_bytes())
    bench.type_in("Times to report", "100")
    assert bench.figure("Probability of overheats at 100") == pytest.approx(expected["probability"], rel=1e-5)
    names = [event["name"] for event in expected["importance"]]
    assert [row[0] for row in bench.rows("The events that matter most")] == names
    bench.button(names[0]).click()
    expect(bench.page.locator(".tree .pointed").first).to_have_attribute("data-name", names[0])
    bench.page.reload()
    bench.tab("Cut sets")
    assert len(bench.rows("Minimal cut sets")) == expected["cut_set_count"]
    assert bench.download("Export", "Model file (XML)").startswith(path.read_bytes())


def test_an_event_tree_shows_its_sequences_and_leads_to_its_fault_trees(bench):
    expected = faultcast_json("solve", "tree", ROOT / "examples/tree/fire.xml")
    bench.open_editor("example/tree/fire.xml")
    shown = [float(row[1]) for row in bench.rows("The probability of each sequence")]
    assert shown == pytest.approx([each["probability"] for each in expected["sequences"]], rel=1e-5)
    top = expected["tops"][0]
    bench.button(top["name"]).click()
    assert bench.figure(f"Probability of {top['name']} at") == pytest.approx(top["probability"], rel=1e-5)
    expect(bench.page.locator(".tree [data-name]").first).to_have_attribute("data-name", top["name"])


def test_a_record_of_failures(bench):
    path = ROOT / "examples/growth/weekly-counts.csv"
    expected = faultcast_json("solve", "growth", path, "--model", "goel-okumoto")
    bench.import_file(path.name, path.read_bytes())
    bench.field("Model").select_option("goel-okumoto")
    assert bench.figure("Defects left") == pytest.approx(expected["defects_left"]["value"], rel=1e-3)
    record = bench.download("Export The record as it was read as CSV").decode("utf-8-sig")
    assert sum(int(row["Failures"]) for row in csv.DictReader(io.StringIO(record))) == expected["failures"]


def test_tables_from_libreoffice_open_after_at_most_one_answer(bench):
    for name, heading, role in [
        ("durations.csv", None, None),
        ("intervals.csv", "Time", "interval"),
        ("unsorted.csv", "Time (h)", "unsorted_time"),
        ("months-us.csv", "Date", "month_first"),
    ]:
        bench.import_file(name, (SAVED / name).read_bytes())
        if heading:
            bench.button(f"{heading}: {ROLES[role].meaning}").click()
        expected = solve_growth(SAVED / name, columns=heading and {heading: role})
        assert bench.figure("Failure rate now") == pytest.approx(expected.failure_rate.value, rel=1e-3)


def test_a_question_about_a_column_comes_to_an_end(bench):
    bench.import_file("log.csv", b"Time,Rig\n5,812\n2,407\n9,311")
    bench.button("Read the table").click()
    expect(bench.page.locator("dialog")).to_contain_text("line 3: 2 is before the time above it.")
    bench.button("Read the table").click()
    expect(bench.page.get_by_role("alert")).to_contain_text("That choice does not settle it.")
    bench.page.get_by_label("Time", exact=True).select_option("interval")
    bench.button("Read the table").click()
    expect(bench.page.locator(".record td:last-child")).to_have_text(["5", "2", "9"])


def test_a_tree_in_several_files(bench):
    whole = (ROOT / "examples/tree/cooling.xml").read_bytes()
    gates, _, events = whole.partition(b"<model-data>")
    data = {"data.xml": ("<opsa-mef><model-data>" + events.decode()).encode("utf-16")}
    bench.import_file("gates.xml", gates + b"</opsa-mef>")
    expect(bench.page.locator("dialog")).to_contain_text("'chiller-a' is not defined")
    bench.pick_files(bench.page.locator("dialog"), data)
    assert bench.figure("Probability of overheats") == 0.0119187

    include = b'<xi:include href="parts/data.xml" xpointer="xpointer(/opsa-mef/*)"/></opsa-mef>'
    bench.import_files(data | {"gates.xml": gates + include})
    assert bench.figure("Probability of overheats") == 0.0119187
    expect(bench.page.get_by_label("Name of the model")).to_have_value("gates (2)")

    bench.import_files(data | {"links.csv": b"a,b,0.9"})
    expect(bench.page.get_by_role("alert")).to_contain_text("links.csv cannot be joined")
