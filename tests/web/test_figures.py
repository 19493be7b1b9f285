"""Figures, marks and exports that mean what they say, in a real browser."""

from playwright.sync_api import expect

from tests.browser import browser  # noqa: F401


def diagram(*blocks, **settings):
    listed = [{"name": name, "from": start, "to": end} for name, start, end in blocks]
    return {"source": "in", "sink": "out", "blocks": listed, **settings}


def test_a_worse_design_shows_worse_figures_at_the_same_time(bench):
    bench.open_editor("example/blocks/bridge.csv")
    before = bench.figure("Reliability at 100")
    bench.click("Block A")
    bench.type_in("or MTTF", "20")
    expect(bench.field("Failure rate λ")).to_have_attribute("placeholder", "0.05")
    assert bench.figure("Reliability at 100") < before
    expect(bench.results.locator(".change.bad")).to_have_count(3)
    bench.button("Refit the times").click()
    assert bench.figure("Reliability at 40") > before


def test_a_comma_in_the_times_is_never_guessed(bench):
    bench.open_editor("example/blocks/two-pumps.yaml")
    for doubtful in ("8,760", "1 000"):
        bench.type_in("Times to report", doubtful)
        expect(bench.results).to_contain_text(f"“{doubtful}” can be read in two ways")
    bench.type_in("Times to report", "0,5 10, 20; 8760")
    assert [row[0] for row in bench.rows("At the chosen times")] == ["0.5", "10", "20", "8760"]


def test_rewiring_blocks(bench):
    function = bench.card("Operability function").locator(".formula")
    bench.import_file("pair.json", diagram(("A", "in", "out"), ("B", "in", "out"), defaults={"repairs": 0}))
    bench.click("Input in")
    bench.button("Add a block after").click()
    expect(function).to_have_text("(A or B) and C")
    bench.type_in("Failure rate λ", "0.0005")
    # C ends the run unless both others fail first: 1 − 10/10.5 × 5/5.5.
    assert ["C", "13.4%"] in bench.rows("The blocks that matter most")
    bench.click("Block B")
    bench.button("Reverse").click()
    expect(bench.element("Block B")).to_have_accessible_name(
        "Block B: It points backwards, so no path uses it. Reverse it."
    )
    bench.button("Reverse").click()
    bench.click("Block C")
    bench.button("Take out").click()
    expect(function).to_have_text("A or B")

    lanes = diagram(("A", "in", "1"), ("B", "in", "2"), ("C", "1", "out"), ("D", "2", "out"))
    bench.import_file("lanes.json", lanes)
    bench.click("Junction 2")
    bench.field("Merge with").select_option(label="1")
    expect(function).to_have_text("(A or B) and (C or D)")


def test_a_star_shows_every_weak_point_and_honest_advice(bench):
    names = [f"regional distribution centre number {n} of the north" for n in range(5)]
    links = [{"source": "hub", "target": name} for name in names]
    bench.import_file("star.json", {"edges": links, "link_probability": 0.9})
    expect(bench.card("The best new link")).to_contain_text("The weakest pair would stay at 0.81.")
    expect(bench.page.locator(".canvas .blamed")).to_have_count(6)
    assert len(set(bench.page.locator(".canvas .name").all_text_contents())) == 6
    bench.field("Method").select_option("sampling")
    bench.tab("Pairs")
    matrix = bench.card("The chance that each pair is connected")
    expect(matrix).to_contain_text("estimates")
    assert len(set(matrix.locator(".heading").all_text_contents())) == 6


def test_the_larger_piece_of_a_split_network_is_the_main_one(bench):
    links = [{"source": a, "target": b} for a, b in ("xy", "ab", "bc")]
    bench.import_file("split.json", {"edges": links, "link_probability": 0.9})
    expect(bench.page.locator(".canvas .gap .name")).to_have_text(["x", "y"])


def test_a_csv_file_is_whole_and_a_picture_says_what_it_leaves_out(bench):
    blocks = [(f"B{n}", "in", "out") for n in range(10)]
    bench.import_file("wide.json", diagram(*blocks, defaults={"repairs": 0}))
    bench.wait_until_solved()
    bench.tab("States")
    assert b"The first 32 of 1,024." in bench.download("Export State graph as SVG")
    assert len(bench.download("Export State table as CSV").splitlines()) == 1 + 1024
