import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import faultcast_models
from faultcast.code.changes.reasons import CAUSES
from faultcast.code.source.analysis import analyse
from faultcast_models.changes import HAZARD, WEIGHTS, load_change_model
from tests.code.changes.scored import score
from tests.code.training.projects import function, tangled, troubled_project
from tests.support import Repo, faultcast_json

STATEMENTS = (
    "", "# a remark", "import os", "total = total + 1", "if total > 3 and ready: total -= 1", "pass",
    "name = text.split(',')[0]", "lock.acquire()", "log('é\\\\')", "size: int = 3",
)  # fmt: skip
bodies = st.lists(st.sampled_from(STATEMENTS), max_size=25).map(
    lambda lines: "def work(total):\n" + "".join(f"    {line}\n" for line in [*lines, "return total"])
)


@given(bodies)
@settings(max_examples=40, deadline=None)
def test_spots_cover_each_added_line_of_code_once_and_come_in_order(text):
    result = score({}, {"a.py": text})
    code = [n for n, is_code in enumerate(analyse("a.py", text.encode()).code_lines, 1) if is_code]
    assert sorted(n for spot in result.spots for n in range(spot.start_line, spot.end_line + 1)) == code
    per_line = [spot.risk / (spot.end_line - spot.start_line + 1) for spot in result.spots]
    assert per_line == sorted(per_line, reverse=True)
    assert all(spot.risk <= result.risk < 1 for spot in result.spots)


@given(bodies, bodies)
@settings(max_examples=40, deadline=None)
def test_any_edit_gets_a_probability(before, after):
    result = score({"a.py": before}, {"a.py": after})
    assert 0 <= result.risk < 1 and 0 <= result.percentile <= 1 and not result.calibrated
    assert result.level == "low" or result.spots


def test_more_and_trickier_code_is_riskier():
    small, plain, tricky = (
        score({}, {"a.py": text}) for text in (function("a", 1), function("a", 60), tangled("a", 7))
    )
    assert small.risk < plain.risk < tricky.risk
    assert small.percentile < plain.percentile < tricky.percentile
    assert tricky.reasons[0] == "writes 66 lines of code"


def test_the_first_spot_is_the_intricate_line_and_no_reason_restates_it():
    lines = [
        "count = 0",
        "name = ''",
        "if size >= limit and not cart.is_open(user.id) or force: count = 1",
        "pass",
    ]
    (first, *_) = score({}, {"a.py": "def work():\n" + "".join(f"    {line}\n\n" for line in lines)}).spots
    assert (first.start_line, first.function) == (6, "work")
    assert first.reasons == []


@pytest.mark.parametrize("with_history", [True, False])
def test_whatever_is_given_as_a_reason_raises_the_risk(with_history):
    model = load_change_model(with_history=with_history)
    weights = dict(zip(model.lines.features, model.lines.coefficients, strict=True))
    assert all(weights.get(name, 0) >= 0 for names in CAUSES.values() for name in names)
    assert model.change.coefficients[model.change.features.index(HAZARD)] > 0


def test_the_standing_agrees_with_drawing_changes():
    model, random = load_change_model(with_history=True), np.random.default_rng(0)
    sizes = random.integers(1, 200, size=5000)
    drawn = model.by_size.log_odds({"added": sizes, "level": np.full(5000, 0.3)})
    drawn += random.normal(0, model.spread, size=5000)
    expected = np.mean(drawn < -0.5), np.mean(1 / (1 + np.exp(-drawn)))
    assert model.standing(-0.5, sizes, 0.3) == pytest.approx(expected, abs=0.02)


def test_a_model_of_changes_is_refused_as_a_model_of_functions():
    with pytest.raises(faultcast_models.ForecastError, match="a model of changes"):
        faultcast_models.load(WEIGHTS / "history.npz")


def staged(repo, files):
    repo.write(files)
    repo.git("add", "-A")
    return faultcast_json("check", "--staged", cwd=repo.path, expect=None)["change"]


def test_the_same_change_is_riskier_where_changes_often_need_a_fix(tmp_path):
    often = troubled_project(tmp_path / "often", years=2, commits=150)
    seldom = troubled_project(tmp_path / "seldom", years=2, commits=150, fix_share=0.02)
    high, low = (staged(repo, {"new.py": function("new", 6)}) for repo in (often, seldom))
    assert high["calibrated"] and low["calibrated"]
    assert high["risk"] > 2 * low["risk"] and high["usual_risk"] > 2 * low["usual_risk"]


def test_a_spot_names_the_fix_whose_line_it_rewrites(tmp_path):
    repo = Repo(tmp_path)
    repo.commit("Start", {"a.py": function("a", 30), "b.py": function("b", 30)})
    fix = repo.commit("Fix the total", {"a.py": function("a", 30, 1)}, days=400)
    repo.commit("Add c", {"c.py": function("c", 3)}, days=12)
    first, second = staged(repo, {"a.py": function("a", 30, 2), "b.py": function("b", 30, 2)})["spots"]
    assert (first["path"], second["path"]) == ("a.py", "b.py")
    assert f"rewrites a line fixed 12 days earlier ({fix[:9]})" in first["reasons"]
