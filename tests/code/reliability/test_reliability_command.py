import json
import subprocess
import sys

import pytest

from tests.support import faultcast, faultcast_json

BRANCHES = "".join(f"    if n == {number}:\n        n += {number}\n" for number in range(25))
SHOP = {
    "main.py": (
        "import batch\nimport web\n\n\ndef main():\n    for n in range(20):\n        web.serve(n)\n"
        "    if n > 99:\n        batch.run(n)\n\n\nif __name__ == '__main__':\n    main()\n"
    ),
    "web.py": "import db\n\n\ndef serve(n):\n    return db.Table().read(n)\n",
    "batch.py": "import db\n\n\ndef run(n):\n    return db.migrate(n)\n",
    "db.py": f"class Table:\n    def read(self, n):\n        return n\n\n\ndef migrate(n):\n{BRANCHES}",
}


@pytest.fixture
def shop(repo):
    repo.commit("Add the shop", SHOP)
    return repo.path


def test_it_gives_the_scans_figures_under_the_same_settings(shop):
    (shop / "faultcast.toml").write_text('order = 3\ngamma = 0.02\nentries = ["main.py::main"]\n')
    summary, report = faultcast_json("scan", shop)["reliability"], faultcast_json("reliability", shop)
    assert {key: report[key] for key in summary} == summary
    assert (report["order"], report["gamma"], report["entries"]) == (3, 0.02, ["main.py::main"])
    assert 0 < report["per_run"] < 1


def test_a_trace_replaces_guessed_usage(shop, tmp_path):
    trace = tmp_path / "trace.json"
    faultcast("trace", "--output", trace, "--", sys.executable, "-B", "main.py", cwd=shop)
    report = faultcast_json("reliability", shop, "--trace", trace, "--trace", trace, "--order", "auto")
    assert (report["source"], report["traced_runs"]) == ("trace", 2)
    assert passes(report) == pytest.approx({"main": 1, "serve": 20, "Table.read": 20})
    assert report["order"] >= 2
    assert (
        "trace --order 5" in faultcast("reliability", shop, "--trace", trace, "--order", 5, expect=2).stderr
    )


def test_the_exported_model_is_solved_to_the_same_answer(shop, tmp_path):
    asked = "reliability", "--entry", shop / "batch.py::run", "--failures", 1, "--runs", 500, "--duration", 2
    faultcast(*asked, "--format", "model", "--output", tmp_path / "model.json", cwd=shop)
    assert list(json.loads((tmp_path / "model.json").read_text())["start"]) == ["batch.py<-(start)"]
    assert faultcast_json("solve", "markov", tmp_path / "model.json")["mttf"] == pytest.approx(1000, rel=0.01)


def passes(report):
    return {item["function"]: item["passes"] for item in report["functions"]}


def test_coverage_that_counts_gives_each_functions_calls(shop, tmp_path):
    hits = {
        "main.py": {5: 1, 6: 1, 7: 20, 8: 1, 9: 0},
        "web.py": {4: 1, 5: 20},
        "batch.py": {4: 1, 5: 0},
        "db.py": {2: 1, 3: 20, 6: 1, 7: 0},
    }
    records = [
        f"SF:{path}\n" + "".join(f"DA:{line},{count}\n" for line, count in lines.items()) + "end_of_record\n"
        for path, lines in hits.items()
    ]
    (tmp_path / "lcov.info").write_text("".join(records))
    report = faultcast_json("reliability", shop, "--coverage", tmp_path / "lcov.info")
    assert passes(report) == pytest.approx({"main": 1, "serve": 20, "Table.read": 20})
    assert (report["source"], report["entries"]) == ("coverage", ["main.py::<module>"])
    assert report["mttf"] == pytest.approx(1 / (1 - report["per_run"]), rel=0.02)


def test_coverage_that_only_tells_what_ran_rules_out_the_rest(shop, tmp_path):
    data = tmp_path / ".coverage"
    subprocess.run(
        [sys.executable, "-B", "-m", "coverage", "run", f"--data-file={data}", "main.py"],
        cwd=shop,
        check=True,
    )
    report = faultcast_json("reliability", shop, "--coverage", data)
    assert passes(report) == pytest.approx({"main": 1, "serve": 3, "Table.read": 3})
    assert "not how often" in report["notices"][0]


def test_a_probe_gives_gamma(shop, tmp_path):
    probe = tmp_path / "probe.json"
    probe.write_text('{"schema": 1, "faults": [], "gamma": 0.03}')
    text = faultcast("reliability", shop, "--probe", probe).stdout
    assert "is 0.03, as the probe measured it" in text
    assert "Mean time" not in text
    probe.write_text('{"schema": 1, "faults": []}')
    assert "cannot tell how often" in faultcast("reliability", shop, "--probe", probe, expect=2).stderr
