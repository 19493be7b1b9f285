"""The reports in a real Chromium, opened from a file."""

# ruff: noqa: F811

import re

import msgspec
import pytest

from faultcast.code.check.run import CheckOptions, check_change
from faultcast.code.reports.html import check_to_html, fleet_to_html, scan_to_html
from faultcast.code.reports.html.check import MOST_ROWS
from faultcast.code.results.fleet import FailedRepository, FleetFunction, FleetResult, RepositoryRisk
from faultcast.code.scanning.scan import scan_repository
from faultcast.output.terminal import percent
from tests.browser import browser, page  # noqa: F401
from tests.code_samples import plain, tangled
from tests.support import Repo

MARKUP = "</script><img src=x onerror=alert(1)>&amp;"
ODD_PATH = "web/<b>größe & 数.py"
replace = msgspec.structs.replace


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    repo = Repo(tmp_path_factory.mktemp("shop"))
    main = (
        "from shop.cart import total\ndef main():\n    total(1, 2)\nif __name__ == '__main__':\n    main()\n"
    )
    helpers = "".join(plain(f"helper_{n:02}") for n in range(20))
    files = {
        "shop/cart.py": tangled("total"),
        "shop/util.py": helpers,
        "main.py": main,
        ODD_PATH: plain("odd"),
    }
    repo.commit("Start", {**files, "binary.py": b"\0\1\2" * 99})
    repo.commit(f"Fix crash in {MARKUP}", {"shop/cart.py": tangled("total", 41)}, author="Other")
    return repo


@pytest.fixture(scope="module")
def result(shop):
    return scan_repository(shop.path)


def names(page):
    return page.locator("#functions tbody b").all_inner_texts()


def test_the_table_sorts_searches_and_pages(page, show, result):
    show(scan_to_html(result))
    assert names(page) == [function.name for function in result.functions[:15]]
    page.click("#next")
    assert page.inner_text("#count") == "16–23 of 23" and page.is_disabled("#next")
    page.get_by_role("button", name="Function", exact=True).click()
    assert names(page)[:2] == ["helper_00", "helper_01"]
    page.get_by_role("button", name="Function ↑").click()
    assert names(page)[:3] == ["total", "odd", "main"]
    page.keyboard.press("/")
    page.keyboard.type("UTIL _19")
    assert names(page) == ["helper_19"]
    page.check("#only-flagged")
    assert page.inner_text("#count") == "No function matches"
    page.fill("#search", "")
    assert names(page) == ["total"]


def test_a_function_shows_its_reasons_and_history_as_text(page, show, result):
    show(scan_to_html(result, title=MARKUP))
    total = result.functions[0]
    assert page.locator("#detail .reasons li").all_inner_texts() == total.reasons
    assert page.inner_text("#detail .badge") == percent(total.risk)
    assert f"Fix crash in {MARKUP}" in page.inner_text("#detail")
    assert page.inner_text("h1").startswith(MARKUP)
    page.fill("#search", "größe")
    page.locator("#functions tbody tr").press("Enter")
    assert f"{ODD_PATH}:1" in page.inner_text("#detail")
    assert page.locator("img").count() == 0
    assert "binary.py" in page.text_content("details")


def test_the_map_zooms_and_the_address_remembers_it(page, show, result):
    show(scan_to_html(result))
    page.hover("#treemap", position={"x": 100, "y": 200})
    assert "shop/cart.py:1" in page.inner_text("#tip")
    page.click("#treemap", position={"x": 30, "y": 8})
    assert page.inner_text("#count") == "1–15 of 21 in shop"
    page.dblclick("#treemap", position={"x": 100, "y": 200})
    page.reload()
    assert (page.inner_text("#trail b"), names(page)) == ("cart.py", ["total"])
    page.keyboard.press("Escape")
    page.select_option("#trail select", "util.py")
    assert page.inner_text("#count") == "1–15 of 20 in shop/util.py"
    page.get_by_role("button", name="All code").click()
    assert page.inner_text("#count") == "1–15 of 23"


def test_tiles_fill_the_map_in_proportion_to_their_lines(page, show, result):
    show(scan_to_html(result))
    sizes = [900, 400, 400, 77, 30, 9, 1, 1]
    tiles = page.evaluate(
        """(sizes) => {
          const tiles = [];
          squarify(sizes.map((size) => ({ size })), 0, 0, 600, 400, (node, ...box) => tiles.push(box));
          return tiles;
        }""",
        sizes,
    )
    assert [w * h for _, _, w, h in tiles] == pytest.approx([600 * 400 * size / sum(sizes) for size in sizes])
    for number, (x, y, w, h) in enumerate(tiles):
        assert x + w < 600.001 and y + h < 400.001
        for left, top, across, down in tiles[:number]:
            assert min(x + w - left, left + across - x, y + h - top, top + down - y) < 1e-6


def test_the_graph_and_the_curve(page, show, result):
    show(scan_to_html(result))
    assert "shop/cart.py" in page.inner_text("#reliability li")
    assert page.locator("#curve").count() == 0
    show(
        scan_to_html(
            replace(result, reliability=replace(result.reliability, per_run=0.99, gamma_source="given"))
        )
    )
    assert page.locator("#graph text").all_text_contents() == ["main.py", "shop/cart.py"]
    page.locator("#graph circle").last.click()
    assert page.locator("#graph .callers").count() == 1
    assert re.search(r"Called by\s*\S+\s*main\.py", page.inner_text("#detail"), re.IGNORECASE)
    assert page.text_content("#curve .reading") == f"{0.99**69:.0%} after 69 runs"


CONTRASTS = """() => {
  const light = (colour) => {
    const linear = (v) => (v > 10.3 ? ((v / 255 + 0.055) / 1.055) ** 2.4 : v / 3294.6);
    const [r, g, b] = colour.match(/[\\d.]+/g).map(linear);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const behind = (element) => {
    const colour = getComputedStyle(element).backgroundColor;
    return colour === "rgba(0, 0, 0, 0)" ? behind(element.parentElement) : colour;
  };
  const worded = [...document.querySelectorAll("body *:not(script, svg *)")].filter((element) =>
    [...element.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && node.data.trim()));
  return worded.map((element) => {
    const ratio = light(getComputedStyle(element).color) / light(behind(element));
    return [Math.max(ratio, 1 / ratio), element.textContent];
  });
}"""
MAP_PIXEL = "() => [...byId('treemap').getContext('2d').getImageData(100, 200, 1, 1).data]"


def test_light_and_dark_both_meet_wcag_aa_and_a_phone_needs_no_sideways_scroll(page, show, result):
    show(scan_to_html(replace(result, notices=["A notice."])))
    assert min(page.evaluate(CONTRASTS))[0] >= 4.5
    light = page.evaluate(MAP_PIXEL)
    page.emulate_media(color_scheme="dark")
    page.wait_for_function(f"() => String(({MAP_PIXEL})()) !== '{','.join(map(str, light))}'")
    assert min(page.evaluate(CONTRASTS))[0] >= 4.5
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_50_000_functions_put_no_more_in_the_document(page, show, result):
    paths = [f"part{n % 40}/file{n}.py" for n in range(2500)]
    modules = [replace(result.modules[0], path=path) for path in paths]
    functions = [replace(result.functions[0], path=paths[n % 2500], name=f"f{n}") for n in range(50_000)]
    html = scan_to_html(replace(result, functions=functions, modules=modules))
    show(html)
    assert len(html) < 5_000_000 and page.locator("*").count() < 1000
    page.fill("#search", "f49999")
    assert names(page) == ["f49999"]


def test_a_shallow_clone_claims_no_history(page, show, result):
    show(scan_to_html(replace(result, history="shallow")))
    assert "Fixes" not in page.inner_text("#functions") and "HISTORY" not in page.inner_text("#detail")


def test_a_project_with_no_code_says_so(page, show, tmp_path):
    (tmp_path / "empty").mkdir()
    show(scan_to_html(scan_repository(tmp_path / "empty")))
    assert "No product code was found" in page.inner_text("main")


def test_without_scripts_the_riskiest_are_still_listed(browser, result):
    with browser.new_context(java_script_enabled=False) as context:
        tab = context.new_page()
        tab.set_content(scan_to_html(result))
        assert "shop/cart.py:1" in tab.inner_text("#without-script")


def test_a_check_gives_its_verdict_and_each_change(page, show, shop, result):
    shop.write({ODD_PATH: tangled("odd"), "shop/cart.py": plain("total")})
    checked = check_change(shop.path, CheckOptions())
    shop.git("restore", ".")
    show(check_to_html(checked))
    assert page.inner_text(".figure") == "Failed: 1 problem"
    assert ODD_PATH in page.inner_text(".finding.blocking") and "total" in page.inner_text(".finding.better")
    assert page.locator("#changes tbody tr").count() == 2
    long = check_to_html(replace(checked, functions=checked.functions[:1] * (MOST_ROWS + 3)))
    assert long.count("<tr>") == MOST_ROWS + 1 and "Not listed: 3 functions" in long


def test_a_fleet_lists_repositories_failures_and_functions(page, show, result):
    found = RepositoryRisk(MARKUP, None, "none", "m", 0.2, "it breaks", 1, 9, 23, 1, 2.3, None, 0, [])
    function = FleetFunction(**msgspec.structs.asdict(result.functions[0]), repository=MARKUP)
    show(fleet_to_html(FleetResult(1, [found], [function], [FailedRepository("lost", MARKUP)], [])))
    cells = page.locator("#repositories td").all_inner_texts()
    assert cells == [f"{MARKUP} (no history)", "1", "", "23", "10.0%", "2.3"]
    assert MARKUP in page.inner_text("#riskiest") and MARKUP in page.inner_text(".finding")
