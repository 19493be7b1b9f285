"""The scan's page as a place to work: its address, its lists and a phone's screen, in a real Chromium."""

# ruff: noqa: F811

from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect

from faultcast.code.plan import planning
from faultcast.code.reports.html import scan_to_html
from faultcast.code.reports.html.gathering import scan_with_extras
from faultcast.code.scanning.scan import ScanOptions, scan_repository
from faultcast.code.trend.replay import TrendOptions, trend
from faultcast.output.terminal import percent
from faultcast.progress import silent
from tests.browser import browser, page  # noqa: F401
from tests.code.check import samples
from tests.code_samples import plain, tangled
from tests.support import Repo, faultcast

METHOD = "AnExtraordinarilyLongNameForAClass.process_the_request"


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    repo = Repo(tmp_path_factory.mktemp("shop"))
    long = "class {}:\n    def {}(self):\n        return 1\n".format(*METHOD.split("."))
    files = {
        "shop/cart.py": tangled("total", 8),
        "shop/util.py": "".join(plain(f"helper_{n:02}") for n in range(20)),
        "web/views.py": tangled("render", 5) + plain("helper_web") + long,
        "CODEOWNERS": "/shop/ @tills\n",
    }
    repo.commit("Start", files)
    for number in range(9, 14):
        title = f"Fix crash number {number} of" + " the cart," * 15
        repo.commit(title, {"shop/cart.py": tangled("total", number)}, days=30)
    repo.commit("Greet", {"main.py": plain("main")}, days=100)
    hits = "".join(f"DA:{line},{int(line < 11)}\n" for line in range(2, 56))
    repo.write({"lcov.info": f"SF:shop/cart.py\n{hits}end_of_record\n", "main.py": plain("start")})
    return repo


@pytest.fixture(scope="module")
def scanned(shop):
    return scan_with_extras(shop.path, ScanOptions(coverage=(str(shop.path / "lcov.info"),)), silent)


@pytest.fixture(scope="module")
def report(scanned):
    return scan_to_html(scanned[0], extras=scanned[1])


def names(page):
    return page.locator("#functions tbody b").all_inner_texts()


def on_screen(page):
    return (
        names(page),
        page.input_value("#search"),
        page.is_checked("#only-flagged"),
        page.input_value("#owner"),
        page.inner_text("#trail b"),
        page.inner_text("#side"),
    )


def test_back_forward_and_reload_restore_every_step(page, show, report):
    show(report)
    steps = [
        lambda: page.select_option("#trail select", "shop"),
        lambda: page.click("#next"),
        lambda: page.locator("#search").press_sequentially("helper_1"),
        lambda: page.get_by_role("button", name="Function", exact=True).click(),
        lambda: page.locator("#functions tbody tr").nth(2).click(),
        lambda: page.get_by_role("tab", name="Owners").click(),
        lambda: page.check("#only-flagged"),
        lambda: page.select_option("#owner", "@tills"),
    ]
    seen = [on_screen(page)]
    for step in steps:
        step()
        seen.append(on_screen(page))
    for move, expected in ((page.go_back, seen[-2::-1]), (page.go_forward, seen[1:])):
        for each in expected:
            move()
            page.evaluate("new Promise((done) => setTimeout(done))")
            assert on_screen(page) == each
    page.reload()
    assert on_screen(page) == seen[-1]


def test_a_link_finds_its_function_after_lines_move_or_says_that_it_is_gone(page, show, report):
    show(report, "#in=shop&show=shop%2Futil.py%3A999%3A%3Ahelper_07")
    assert page.inner_text("#detail h2") == "helper_07" and page.is_hidden("#remark")
    show(report, "#show=shop/util.py:3::vanished")
    assert page.inner_text("#detail h2") == "util.py" and "vanished" in page.inner_text("#remark")
    show(report, "#show=old.py:3::render")
    assert page.inner_text("#detail h2") == "render" and "web/views.py" in page.inner_text("#remark")


def test_a_place_can_be_searched_and_a_zoomed_search_offers_the_rest(page, show, report):
    show(report, "#in=web")
    page.fill("#search", "shop/util.py:4")
    assert names(page) == []
    page.get_by_role("button", name="Show 1 match elsewhere").click()
    assert names(page) == ["helper_01"]


def test_dates_uncommitted_code_and_the_number_of_fixes(page, show, report):
    show(report, "#show=shop/cart.py::total")
    assert "of 2020-09-08 · with uncommitted changes in 1 file" in page.inner_text(".masthead")
    detail = page.text_content("#detail")
    assert "last changed2020-05-31" in detail and detail.count("Fix crash number") == 5
    assert "number 13 of the cart, the cart" in detail and "the cart, the...2020-05-31" in detail


def test_the_lists_follow_the_owner(page, show, report, scanned):
    result, extras = scanned
    show(report)
    assert page.locator(".steps p").all_inner_texts() == [step.message for step in extras.plans.whole]
    page.get_by_role("tab", name="Untested").click()
    assert "45 of 54 lines never run: 11–55" in page.inner_text("#panel")
    page.get_by_role("tab", name="Owners").click()
    owners = page.locator("#panel li").all_inner_texts()
    assert [text.split()[:2] for text in owners] == [
        [f"{o.expected_fixes:.1f}", o.name] for o in result.owners
    ]
    page.get_by_role("button", name="unowned").click()
    assert set(names(page)) == {"render", "helper_web", METHOD, "start"}
    page.get_by_role("tab", name="Plan").click()
    assert set(page.locator(".steps button").all_inner_texts()) == {"render"}
    page.get_by_role("tab", name="Files").click()
    views = next(module for module in result.modules if module.path == "web/views.py")
    assert page.inner_text("#panel .badge") == f"{views.expected_fixed:.1f}"


@pytest.mark.parametrize("width", [390, 320])
def test_on_a_phone_the_panel_leaves_the_row_in_sight(page, show, report, width):
    page.set_viewport_size({"width": width, "height": 700})
    show(report, "#sort=name")
    rows, detail = page.locator("#functions tbody tr"), page.locator("#detail")
    assert rows.first.locator("b").evaluate("name => name.scrollWidth <= name.parentNode.clientWidth")
    rows.first.focus()
    for key in ("ArrowDown",) * 9 + ("Enter",):
        page.keyboard.press(key)
    row = rows.nth(9).bounding_box()
    assert 0 < row["y"] < row["y"] + row["height"] < detail.bounding_box()["y"]
    expect(detail).to_be_focused()
    page.keyboard.press("Escape")
    expect(detail).to_be_hidden()
    expect(rows.nth(9)).to_be_focused()
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_only_a_full_report_looks_back(page, show, report, shop):
    show(report, "#tab=backtest")
    assert "--full" in page.inner_text("#panel")
    show(faultcast("scan", shop.path, "--format", "html", "--full").stdout, "#tab=backtest")
    assert "--full" not in page.inner_text("#panel")
    page.get_by_role("tab", name="Trend").click()
    assert trend(shop.path).summary in page.inner_text("#panel")
    assert "--format html" in faultcast("scan", shop.path, "--full", expect=2).stderr


def test_the_table_keeps_its_page_whichever_function_is_chosen(page, show, report):
    show(report)
    page.click("#next")
    page.locator("#functions tbody tr").first.click()
    page.click("#previous")
    page.reload()
    assert page.inner_text("#count").startswith("1–15")
    page.go_back()
    expect(page.locator("#count")).to_contain_text("16–25")
    show(report, "#page=99")
    assert page.inner_text("#count").startswith("16–25")


def test_keys_move_in_the_zoom_list_and_only_enter_zooms(page, show, report):
    show(report)
    page.focus("#trail select")
    for key in ("ArrowDown", "w", "ArrowUp"):
        page.keyboard.press(key)
        assert page.inner_text("#trail b") == "All code"
    page.keyboard.press("Enter")
    assert page.inner_text("#trail b") == "shop"
    expect(page.locator("#trail select")).to_be_focused()


def tiles(page):
    return {tile.split("\n")[0]: tile for tile in page.locator(".tile").all_inner_texts()}


def test_figures_under_an_owner_are_those_of_that_owners_scan(page, show, report, shop):
    options = ScanOptions(coverage=(str(shop.path / "lcov.info"),), owner="tills")
    own = scan_repository(shop.path, options)
    show(scan_to_html(own))
    expected = tiles(page)
    show(report, "#owner=@tills&tab=untested")
    for title in ("Flagged functions", "Functions", "Expected fixes", "Risky and untested"):
        assert tiles(page)[title] == expected[title]
    assert "of all code" in tiles(page)["Expected failures"] and page.is_visible("#reliability .unfiltered")
    assert page.inner_text("#panel p").startswith(percent(own.coverage.untested_share))
    page.select_option("#owner", "")
    assert tiles(page)["Risky and untested"] != expected["Risky and untested"]
    assert page.is_hidden("#reliability .unfiltered")
    show(report, "#show=web&search=helper")
    assert "of 1 function flagged (the filters hide 2 more)" in page.inner_text("#detail")
    assert "render" not in page.inner_text("#detail")


def test_a_folder_has_the_plan_that_the_command_gives_it(page, show, tmp_path):
    repo = Repo(tmp_path / "large")
    files = {f"core/part{n}.py": tangled(f"work{n}", 9 + n % 2) for n in range(12)}
    repo.commit("Start", files | {"side/small.py": samples.tangled("minor", 3)})
    result, extras = scan_with_extras(repo.path, ScanOptions(), silent)
    assert "minor" not in [step.function for step in extras.plans.whole]
    for folder in ("", "core", "side"):
        steps = planning.make_plan(repo.path / folder, ScanOptions()).steps
        show(scan_to_html(result, extras=extras), f"#in={folder}")
        assert page.locator(".steps p").all_inner_texts() == [step.message for step in steps] != []
        assert f"Why: {steps[0].reasons[0]}" in page.inner_text(".steps li")


@pytest.fixture(scope="module")
def full_report(shop):
    result, extras = scan_with_extras(shop.path, ScanOptions(), silent, full=True)
    return scan_to_html(result, extras=extras)


def test_the_trend_of_a_folder_and_period_is_the_commands(page, show, full_report, shop):
    for folder, since in (("", "2020-03-02"), ("shop", "2020-04-01"), ("web", "2020-01-02")):
        start = int(datetime.fromisoformat(since).replace(tzinfo=UTC).timestamp())
        expected = trend(shop.path / folder, TrendOptions(since=start))
        show(full_report, f"#tab=trend&in={folder}")
        page.select_option("#since", expected.points[0].date)
        page.reload()
        text = page.inner_text("#panel")
        assert expected.summary in text and expected.forecast_summary in text
        moves = [f"{percent(m.risk_before)} to {percent(m.risk)}" for m in expected.risers + expected.fallers]
        assert [
            each.split(" since")[0] for each in page.locator("#panel li small").all_inner_texts()
        ] == moves


def test_a_chart_is_read_by_keys_and_by_a_tap_and_each_tab_keeps_its_place(page, show, full_report, shop):
    dates = [point.date for point in trend(shop.path).points]
    page.set_viewport_size({"width": 1280, "height": 400})
    show(full_report, "#tab=trend")
    chart, reading = page.locator(".chart").first, page.locator(".reading b").first
    chart.press("ArrowLeft")
    assert reading.inner_text() == dates[-2]
    chart.dispatch_event("pointerdown", {"clientX": 0, "pointerType": "touch"})
    assert reading.inner_text() == dates[0]
    page.evaluate("byId('panel').scrollTop = 90")
    for tab, scrolled in (("Plan", 0), ("Details", 0), ("Trend", 90)):
        page.get_by_role("tab", name=tab).click()
        assert page.evaluate("byId('panel').scrollTop") == scrolled


def test_an_owners_report_names_the_owner_and_has_their_trend(page, show, shop):
    result, extras = scan_with_extras(shop.path, ScanOptions(owner="tills"), silent, full=True)
    show(scan_to_html(result, extras=extras), "#tab=trend")
    assert "@tills" in page.inner_text("h1") and "@tills" in page.title()
    assert trend(shop.path / "shop").summary in page.inner_text("#panel")
    assert page.is_visible("#reliability .unfiltered")


def test_on_a_phone_the_riskiest_function_is_on_the_first_screen(page, show, full_report):
    page.set_viewport_size({"width": 390, "height": 700})
    show(full_report)
    expect(page.locator("#functions tbody b").first).to_be_in_viewport()
