"""Files, languages, the repository view and the API docs, in a real Chromium."""

import csv
import io
import json
import re
from xml.etree import ElementTree

import matplotlib.image
import pytest
from playwright.sync_api import expect

from faultcast.progress import silent
from faultcast.systems import kinds
from faultcast.web.examples import read_examples
from tests.browser import browser  # noqa: F401
from tests.support import ROOT
from tests.systems.support import faultcast_json

STATIC = ROOT / "analyzer/faultcast/web/static"
ROUND_TRIP = """async ([kind, document]) => {
  const { readModel, writeModel } = await import("/static/kinds/index.js");
  const once = JSON.stringify(writeModel(readModel(kind, document)));
  return [once, JSON.stringify(writeModel(readModel(kind, JSON.parse(once))))];
}"""


def test_every_example_means_the_same_after_a_trip_through_its_editor(bench):
    examples = json.loads(read_examples(silent))
    bench.open("")
    expect(bench.page.locator("a[href^='#/example/']")).to_have_count(len(examples))
    for example in examples:
        kind, document = example["kind"], example["document"]
        once, twice = bench.page.evaluate(ROUND_TRIP, [kind, document])
        assert once == twice
        if kind in ("tree", "growth"):
            assert json.loads(once).items() >= document.items()
            continue
        given, drawn = (
            bench.server.solve(kind, model).json()["result"] for model in (document, json.loads(once))
        )
        key = "mean_failure_probability" if kind == "network" else "mttf"
        assert drawn[key] == pytest.approx(given[key], rel=1e-9), example["file"]


def test_an_exported_model_is_a_file_that_solve_reads(bench, tmp_path):
    bench.open("")
    bench.page.get_by_role("link", name="Attitude sensing").first.click()
    bench.wait_until_solved()
    bench.click("Block gyro1")
    bench.type_in("Name", "first gyro")
    shown = bench.figure("Mean time")
    path = tmp_path / "model.json"
    path.write_bytes(bench.download("Export", "Model file (JSON)"))
    assert faultcast_json("solve", "blocks", path)["mttf"] == pytest.approx(shown, rel=1e-5)

    bench.button("Edit as text").click()
    bench.page.get_by_role("textbox", name="Model file").fill(
        "works_when: A\nblocks: [{name: A, mttf: 8, repairs: 0}]"
    )
    bench.button("Apply").click()
    expect(bench.element("Block A")).to_be_visible()
    assert bench.figure("Mean time") == 8


def test_names_stay_text_on_the_page_and_in_every_export(bench):
    names = ["<script>", "<img src=x onerror=alert(1)>", "=1+1", "__proto__"]
    blocks = [{"name": name, "from": "__proto__", "to": "</svg>", "repairs": 0} for name in names]
    bench.import_file(
        "odd.json", {"name": "<b>odd</b>", "source": "__proto__", "sink": "</svg>", "blocks": blocks}
    )
    expect(bench.element("Block <script>")).to_contain_text("<script>")
    assert {row[0] for row in bench.rows("The blocks that matter most")} == set(names)
    table = bench.download("Export The blocks that matter most as CSV").decode("utf-8-sig")
    assert "'=1+1" in [row[0] for row in csv.reader(io.StringIO(table))]
    for tab in ("States", "Equations", "Fault tree"):
        bench.tab(tab)
        expect(bench.page.locator("#page :is(script, b, img[src=x])")).to_have_count(0)
    for content in (bench.download("Export Fault tree as SVG"), bench.download("Export", "Drawing (SVG)")):
        parts = list(ElementTree.fromstring(content).iter())
        assert "<script>" in [part.text for part in parts]
        assert not [part for part in parts if part.tag.endswith("script")]
    pixels = matplotlib.image.imread(io.BytesIO(bench.download("Export Fault tree as PNG")))
    assert 0.01 < (pixels[..., :3].mean(axis=2) < 0.7).mean() < 0.5


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{"edges": [', "not valid JSON"),
        ({"edges": [{"source": "a"}]}, "edges[0].target"),
        ({"edges": [], "version": 9}, "Upgrade Faultcast"),
        ({"start": "0", "transitions": [], "states": list(range(1001))}, "draws up to 1,000 nodes"),
    ],
    ids=["broken", "incomplete", "newer", "large"],
)
def test_a_file_that_cannot_be_opened_says_why(bench, content, message):
    bench.import_file("model.json", content)
    expect(bench.page.get_by_role("alert")).to_contain_text(message)


def test_ukrainian(bench):
    bench.import_file("links.csv", "source;target;probability\r\nКиїв;Львів;0,9\r\n".encode("utf-16"))
    bench.wait_until_solved()
    bench.button("Українська").click()
    expect(bench.page.locator("html")).to_have_attribute("lang", "uk")
    bench.click("Зв’язок Київ – Львів")
    bench.type_in("Імовірність роботи", "0,75")
    bench.page.reload()
    expect(bench.results).to_contain_text("Втрата зв’язку Київ – Львів розділяє мережу.")
    expect(bench.results.locator("dd").first).to_have_text("0,75")
    assert not re.search(r"[a-z]{3}", bench.page.locator("main").inner_text())


def test_every_text_has_a_translation_with_the_same_values():
    source = (STATIC / "language/uk.js").read_text(encoding="utf-8")
    own = dict(re.findall(r'"(.+?)":\s+"(.+?)",\n', source.partition("// From the server")[0]))
    scripts = "".join(path.read_text(encoding="utf-8") for path in STATIC.rglob("*.js"))
    assert set(own) == set(re.findall(r'\bt\("(.+?)"[,)]', scripts))
    for english, ukrainian in own.items():
        assert set(re.findall(r"{\w+}", english)) == set(re.findall(r"{\w+}", ukrainian))


def test_what_the_server_names_has_a_translation():
    source = (STATIC / "language/uk.js").read_text(encoding="utf-8")
    readers = (kinds.blocks, kinds.network, kinds.markov, kinds.growth)
    texts = [role.meaning for reader in readers for role in reader.ROLES.values()]
    texts += [example["document"]["name"] for example in json.loads(read_examples(silent))]
    assert [text for text in texts if f'"{text}":' not in source] == []


def test_the_repository_view_and_a_what_if(bench, shop):
    bench.open("")
    bench.page.get_by_role("link", name="The risk report of").click()
    expect(bench.page.frame_locator("iframe").locator("body")).to_contain_text("discounted")
    report = bench.page.frame_locator("iframe")
    report.get_by_label("Search names").fill("cart")
    report.locator("#functions tbody tr").click()
    assert "#/repository?show=shop/cart.py:4::total&search=cart" in bench.page.url
    bench.page.reload()
    expect(report.locator("#detail h2")).to_have_text("total")
    bench.page.go_back()
    bench.page.go_back()
    expect(report.locator("#functions tbody tr")).to_have_count(3)
    bench.button("Open the chain in the editor").click()
    built = faultcast_json("reliability", shop)
    before = bench.figure("Reliability per run")
    assert 1 - before == pytest.approx(1 - built["per_run"], rel=0.01)
    expect(bench.page.locator(".canvas .heat-3")).to_contain_text(built["shares"][0]["path"])
    expect(bench.page.locator(".colour-key")).to_contain_text("the largest")
    bench.button("shop/cart.py").click()
    bench.button("× ½").click()
    expect(bench.results.locator(".change")).to_have_text(f"▲ was {before:g}")
    expect(bench.page.locator(".saved")).to_have_attribute("data-state", "saved")

    # As another browser would open the link.
    link = bench.page.url
    bench.page.goto(f"{bench.server.url}/api/v1/docs")
    bench.page.evaluate("sessionStorage.clear(), localStorage.clear()")
    bench.page.goto(link)
    expect(bench.results.locator(".change")).to_have_text(f"▲ was {before:g}")
    rows = list(csv.reader(bench.download("Export Now and before as CSV").decode("utf-8-sig").splitlines()))
    cart = next(share["share"] for share in built["shares"] if share["path"] == "shop/cart.py")
    assert (float(rows[1][2]), float(rows[2][1])) == pytest.approx((built["per_run"], 1 - cart / 2), rel=1e-4)

    bench.field("Build anew at").select_option("1")
    expect(bench.page.get_by_label("Name of the model")).to_have_value(re.compile("shop, order 1"))
    expect(bench.results).to_contain_text(f"Order 1, with {built['orders'][0]['states']} states")
    assert 1 - bench.figure("Reliability per run") == pytest.approx(
        1 - built["orders"][0]["per_run"], rel=0.01
    )


def test_the_repository_view_works_out_its_past_on_demand(bench):
    bench.open("repository?tab=trend")
    panel = bench.page.frame_locator("iframe").locator("#panel")
    panel.get_by_role("button", name="Work it out").click()
    expect(panel).to_contain_text("commit")
    expect(panel.get_by_role("button", name="Work it out")).to_have_count(0)

    def still_has_its_trend():
        expect(bench.page.locator("iframe:not(.old)")).to_be_visible()
        expect(panel).to_contain_text("commit")
        expect(panel.get_by_role("button", name="Work it out")).to_have_count(0)

    bench.page.reload()
    bench.page.locator("iframe").evaluate("frame => frame.className = 'old'")
    bench.button("Scan again").click()
    still_has_its_trend()

    # The shop is scanned before anyone could press Cancel, so the server's answer to that is played here.
    cancelled = json.dumps({"error": {"code": "cancelled", "message": "The work was cancelled."}}) + "\x1e"
    bench.page.route("**/repository/scan?again=true*", lambda route: route.fulfill(body=cancelled))
    bench.button("Scan again").click()
    expect(bench.page.locator("#toast")).to_contain_text("cancelled")
    still_has_its_trend()


def test_the_examples_in_the_api_docs_solve_offline(bench):
    bench.page.goto(f"{bench.server.url}/api/v1/docs")
    for kind, answer in (("network", '"stable": true'), ("tree", '"top": "dry"')):
        route = bench.page.locator(f"#operations-solve-solve_{kind}")
        route.locator(".opblock-summary-path").click()
        route.locator("button.execute").click()
        expect(route.locator(".live-responses-table")).to_contain_text(answer)
