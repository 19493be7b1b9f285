"""Slips of the hand, in a real browser."""

from playwright.sync_api import expect

from tests.browser import browser  # noqa: F401
from tests.web.serving import BRIDGE


def test_a_double_click_deletes_one_model_and_the_bin_gives_it_back(bench):
    for digit, name in (("b", "Neighbour"), ("c", "Slip")):
        model = {"kind": "network", "name": name, "revision": 0, "document": BRIDGE}
        bench.server.http.put(f"/workbench/models/{digit * 24}", json=model)
    bench.open("")
    slip = bench.page.get_by_role("link", name="Slip")
    bench.button("Delete Slip").click()
    expect(slip).to_have_count(0)
    # The second click of a double-click, which arrives once the neighbour has moved under the pointer.
    bench.page.mouse.down(click_count=2)
    bench.page.mouse.up(click_count=2)
    bench.page.reload()
    expect(bench.page.get_by_role("link", name="Neighbour")).to_be_visible()

    bench.button("Delete Neighbour").click()
    bench.page.locator(".bin summary").click()
    bench.button("Delete Neighbour for good").click()
    bench.button("Delete for good").click()
    expect(bench.button("Restore Neighbour")).to_have_count(0)
    bench.button("Restore Slip").click()
    slip.click()
    assert bench.figure("Weakest pair") == 0.5


def test_typing_that_was_not_applied_is_kept(bench):
    bench.open_editor("example/blocks/bridge.csv")
    text = bench.page.get_by_role("textbox", name="Model file")
    bench.button("Edit as text").click()
    model = text.input_value()
    text.fill("half a thought")
    bench.page.mouse.click(3, 3)
    expect(text).to_be_visible()
    bench.press("Escape")
    bench.page.reload()
    bench.button("Edit as text").click()
    expect(text).to_have_value("half a thought")
    bench.button("Discard the typing").click()
    expect(text).to_have_value(model)


def test_a_block_takes_the_name_and_rates_of_another_only_when_told_to(bench):
    bench.open_editor("example/blocks/bridge.csv")
    bench.click("Block A")
    bench.type_in("Failure rate λ", "0.07")
    bench.type_in("Name", "B")
    expect(bench.page.locator(".inspector")).to_contain_text("would lose its own rates")
    expect(bench.element("Block A")).to_contain_text("λ 0.07")
    bench.button("Make it the same block").click()
    expect(bench.element("Block B").filter(has_text="λ 0.005")).to_have_count(2)


def test_a_second_enter_does_not_act_on_the_old_results(bench):
    bench.import_file("bridge.json", BRIDGE)
    bench.wait_until_solved()
    bench.button("Add it").evaluate("button => { button.click(); button.click(); }")
    assert len(bench.exported()["edges"]) == len(BRIDGE["edges"]) + 1
