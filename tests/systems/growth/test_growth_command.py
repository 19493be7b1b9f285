import csv
import io
from datetime import datetime

import pytest

from faultcast.code.trend.fix_record import fix_history
from faultcast.errors import FaultcastError
from faultcast.systems.growth import read_growth, solve_growth
from faultcast.systems.growth.reports.plot import growth_plot
from faultcast.systems.growth.reports.text import growth_text
from tests.support import ROOT, Repo
from tests.systems.support import faultcast, faultcast_json

EXAMPLES = ROOT / "examples" / "growth"
GAPS = [1, 1, 1, 2, 2, 3, 5, 9, 20, 60]


@pytest.fixture(scope="module")
def maturing(tmp_path_factory):
    """Ten fixes, ever further apart and in two files by turns, and then a quiet time."""
    repo = Repo(tmp_path_factory.mktemp("maturing"))
    repo.commit("Start", {"a.py": "def f():\n    return 0\n", "b.py": "def g():\n    return 0\n"})
    for number, days in enumerate(GAPS, 1):
        path, name = ("a.py", "f") if number % 2 else ("b.py", "g")
        repo.commit("Fix a crash", {path: f"def {name}():\n    return {number}\n"}, days=days)
    repo.commit("Add a greeting", {"c.py": "def h():\n    return 'hello'\n"}, days=100)
    return repo


def test_text_and_plot(tmp_path):
    plot = tmp_path / "growth.svg"
    text = faultcast(
        "solve", "growth", EXAMPLES / "failure-times.csv", "--target", "0.02", "--plot", plot
    ).stdout
    for part in ("Reliability is growing", "Defects left", "more hours, for a rate of 0.02", "(baseline)"):
        assert part in text
    assert "Goel-Okumoto" in plot.read_text(encoding="utf-8")


def test_csv_holds_the_result_s_figures():
    path = EXAMPLES / "weekly-counts.csv"
    rows = csv.DictReader(io.StringIO(faultcast("solve", "growth", path, "--format", "csv").stdout))
    row = next(row for row in rows if (row["model"], row["figure"]) == ("s-shaped", "defects_left"))
    left = solve_growth(read_growth(path)).defects_left
    assert [float(row[key]) for key in ("value", "low", "high")] == pytest.approx(
        [left.value, left.low, left.high]
    )


@pytest.mark.parametrize(("name", "figure"), [("shooman", "E = 24, C = 62.5"), ("corcoran", "0.917700")])
def test_the_classic_formulas_have_text_and_a_plot(name, figure):
    result = solve_growth(read_growth(EXAMPLES / f"{name}.csv"))
    assert figure in growth_text(result)
    assert growth_plot(result, "png").startswith(b"\x89PNG")


def test_a_record_without_growth_is_still_drawn():
    assert b"no reliability growth yet" in growth_plot(solve_growth({"counts": [1, 2, 9]}), "svg")


def test_a_repository_s_fixes_are_its_failures(maturing):
    result = faultcast_json("solve", "growth", maturing.path)
    assert (result["growth"], result["failures"], result["duration"], result["unit"]) == (
        True,
        10,
        204,
        "day",
    )
    assert fix_history(maturing.path)["failure_times"] == [1, 2, 3, 5, 7, 10, 15, 24, 44, 104]


def test_the_record_can_be_narrowed(maturing):
    assert fix_history(maturing.path / "a.py")["failure_times"] == [1, 3, 7, 15, 44]
    assert fix_history(maturing.path, rev="HEAD~3")["end"] == 24
    assert fix_history(maturing.path, since=datetime(2020, 2, 1))["failure_times"] == [14.5, 74.5]
    assert fix_history(maturing.path, clock="commits") == {
        "failure_times": [*range(1, 11)],
        "end": 11,
        "unit": "commit",
    }


def test_a_history_that_cannot_serve_says_why(maturing, repo, tmp_path):
    repo.commit("Start", {"a.py": "x = 1\n"})
    repo.git("clone", "-q", "--depth", "1", maturing.path.as_uri(), tmp_path / "shallow")
    (tmp_path / "plain").mkdir()
    for folder, message in (
        ("repo", "No bug fixes"),
        ("shallow", "fetch-depth: 0"),
        ("plain", "no git history"),
    ):
        with pytest.raises(FaultcastError, match=message):
            fix_history(tmp_path / folder)
