"""Drawing in a real Chromium."""

import math

import pytest
from playwright.sync_api import expect

from tests.browser import browser  # noqa: F401
from tests.web.serving import BRIDGE, DENSE, until


def test_the_bridge_network_drawn_with_the_mouse(bench):
    bench.open("")
    bench.page.get_by_role("link", name="Network Nodes and").click()
    bench.type_in("Default link probability", "0.5")
    bench.type_in("Target for every pair", "60%")
    for spot in [(0.15, 0.5), (0.5, 0.25), (0.5, 0.75), (0.85, 0.5)]:
        bench.click(spot)
    for a, b in ("12", "13", "23"):
        bench.drag(f"Node {a}", f"Node {b}")
    expect(bench.element("Node 4")).to_have_accessible_name(
        "Node 4: No path joins it to the rest of the network."
    )
    for a in "23":
        bench.drag(f"Node {a}", "Node 4", from_knob=True)

    assert (bench.figure("Weakest pair, 1 – 4"), bench.figure("Vertex connectivity")) == (0.5, 2)
    expect(bench.results.locator(".verdict")).to_contain_text("Not stable")
    bench.tab("Pairs")
    pairs = {a + b: float(chance) for a, b, chance, _ in bench.rows("Pairs, the weakest first")}
    assert pairs == {"14": 0.5, "23": 0.71875} | dict.fromkeys(["12", "13", "24", "34"], 0.65625)
    expect(bench.card("The chance that each pair is connected").locator(".below")).to_have_count(2)
    bench.tab("Verdict")
    bench.button("Add it").click()
    assert bench.figure("Weakest pair") == 0.75
    expect(bench.results.locator(".verdict h3")).to_have_text("Stable")


def test_a_bridge_of_blocks_drawn_with_the_mouse(bench):
    bench.open_editor("new/blocks")
    bench.type_in("Times to report", "10 100 500")
    bench.type_in("Repairs allowed", "1")
    bench.drag("Input in", (0.5, 0.25), from_knob=True)
    bench.click((0.5, 0.75))
    expect(bench.page.locator(".canvas :is(.selected, .junction)")).to_have_count(1)
    bench.click((0.5, 0.75))
    bench.drag("Input in", "Junction 2")
    bench.drag("Junction 1", "Junction 2")
    bench.field("Works both ways").check()
    expect(bench.results).to_contain_text("No path leads here from the input yet.")
    bench.drag("Junction 1", "Output out")
    bench.drag("Output out", "Junction 2")

    assert bench.figure("Mean time to failure") == 262.292
    rows = [(float(row[1]), float(row[3])) for row in bench.rows("At the chosen times")]
    assert rows == [(0.996935, 0.995783), (0.962836, 0.850562), (0.198315, 0.0777525)]
    bench.tab("States")
    assert (bench.figure("Working states"), bench.figure("Down, repairable")) == (512, 370)
    bench.tab("Equations")
    expect(bench.results.locator(".equations li").first).to_have_text("dP0/dt = −0.025·P0")
    bench.tab("Fault tree")
    assert {row[0] for row in bench.rows("Minimal cut sets")} == {"A · B", "D · E", "A · C · E", "B · C · D"}
    expect(bench.card("Fault tree").locator(".gate")).to_have_count(5)


def test_editing_deleting_and_undoing_blocks(bench):
    bench.open_editor("new/blocks")
    bench.drag("Input in", "Output out")
    bench.button("Add in series").click()
    bench.button("Add in parallel").click()
    expect(bench.card("Operability function")).to_contain_text("A and (B or C)")
    assert bench.figure("Mean time") == pytest.approx(200 * (2 / 2 - 1 / 3), rel=1e-5)
    a, b, c = (bench.spot(f"Block {name}")[0] for name in "ABC")
    assert b == pytest.approx(c, abs=0.5) and b > a + 1

    bench.click("Block A")
    bench.type_in("Failure rate λ", "-1")
    expect(bench.element("Block A")).to_contain_class("error")
    expect(bench.field("Failure rate λ")).to_have_accessible_description(
        "Give a number from 0 up, such as 0.005 or 1e-6."
    )
    bench.press("Control+z")
    bench.type_in("Spare for", "nobody")
    expect(bench.element("Block A")).to_contain_class("error")
    expect(bench.page.locator(".inspector")).to_contain_text("there is no block 'nobody'")
    bench.press("Control+z")
    bench.click("Block C")
    bench.press("Delete")
    assert bench.figure("Mean time") == 100
    bench.button("Undo").click()
    expect(bench.element("Block C")).to_be_visible()
    bench.button("Redo").click()
    expect(bench.element("Block C")).to_have_count(0)


def test_a_chain_made_with_the_keyboard_alone_and_edited_as_a_matrix(bench):
    bench.open_editor("new/markov")
    bench.press("n", "n", "Enter", "Tab")
    bench.page.keyboard.type("0.5")
    bench.press("Enter", "Shift+Tab", "c", "Tab", "Enter")
    expect(bench.element("Transition A → B")).to_be_focused()
    assert bench.figure("Mean time") == pytest.approx((1 + 2) / 1.001, rel=1e-5)

    bench.tab("Matrix")
    bench.page.get_by_label("Rate from B to A").fill("2")
    bench.press("ArrowUp", "Enter")
    expect(bench.page.get_by_label("Rate from B to A")).to_be_focused()
    bench.page.get_by_label("Failure rate of A").fill("0")
    # From A: 1 until B, then 1/2.5 there, and back with chance 0.8.
    assert bench.figure("Mean time") == pytest.approx((1 + 0.4) / 0.2)
    assert bench.rows("The states that matter most") == [["B", "100%"], ["A", "0%"]]
    bench.tab("Drawing")
    expect(bench.element("Transition B → A")).to_be_attached()
    bench.tab("Expanded chain")
    bench.button("Raise the order").click()
    assert [row[1] for row in bench.rows("State table")] == ["A", "B ← A", "A ← B"]


def test_renaming_a_state_renames_its_histories(bench):
    bench.open_editor("example/markov/return-to-caller.json")
    assert bench.figure("Mean time") == 432.083
    bench.click("State batch")
    bench.type_in("Name", "web")
    expect(bench.field("Name")).to_have_accessible_description("This name is taken.")
    bench.type_in("Name", "nightly")
    assert bench.exported()["failure_rates"]["db<-nightly"] == 0.005
    assert bench.figure("Mean time") == 432.083


def test_a_reload_loses_nothing_even_if_the_server_is_not_reached(bench):
    bench.import_file("bridge.json", BRIDGE)
    bench.wait_until_solved()
    bench.page.route("**/workbench/models/*", lambda route: route.abort())
    bench.drag("Node 2", (0.1, 0.1))
    bench.click("Link 2 – 3")
    bench.type_in("Probability that it works", "oops")
    expect(bench.page.locator(".saved")).to_have_text("Not saved on the server")
    before = bench.exported()
    bench.click("Node 4")
    bench.field("Name").fill("half-typed")
    bench.page.reload()
    expect(bench.element("Node half-typed")).to_be_visible()
    bench.press("Control+z")
    assert bench.exported() == before
    bench.page.unroute_all()
    expect(bench.page.locator(".saved")).to_have_text("Saved")
    stored = bench.server.http.get(f"/workbench/models/{bench.page.url[-24:]}").json()
    assert stored["document"] == before


def test_a_change_made_in_another_window_is_not_overwritten(bench):
    bench.import_file("bridge.json", BRIDGE)
    bench.wait_until_solved()
    address = f"/workbench/models/{bench.page.url[-24:]}"
    bench.server.http.put(address, json={"kind": "network", "name": "", "revision": 1, "document": DENSE})
    bench.page.get_by_label("Name of the model").fill("Mine")
    expect(bench.page.locator("#toast")).to_contain_text("saved as “Mine, copy”")
    expect(bench.page.locator(".saved")).to_have_text("Saved")
    assert bench.server.http.get(address).json()["document"] == DENSE

    bench.open("")
    bench.button("Delete Mine, copy").click()
    expect(bench.page.get_by_role("link", name="Mine")).to_have_count(0)
    bench.button("Undo").click()
    bench.page.get_by_role("link", name="Mine").click()
    assert bench.figure("Weakest pair") == 0.5


def test_long_work_shows_progress_and_can_be_cancelled(bench):
    blocks = [
        {
            "name": f"B{n}",
            "from": "a",
            "to": "b",
            "failure_rate": math.sqrt(n + 2),
            "repair_rate": 1000,
            "repairs": 7,
        }
        for n in range(5)
    ]
    bench.import_file("heavy.json", {"source": "a", "sink": "b", "blocks": blocks, "times": [1, 1000]})
    expect(bench.results.get_by_role("progressbar")).to_be_visible()
    until(bench.server.slow_workers)
    bench.button("Cancel").click()
    expect(bench.results).to_contain_text("Cancelled.")
    until(lambda: not bench.server.slow_workers())
    expect(bench.button("Solve")).to_be_visible()
