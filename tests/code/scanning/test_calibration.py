"""Risks follow a repository's own track record, and nothing that a team has set moves."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

import faultcast
import faultcast_models
from faultcast.code.history.replay import reader
from faultcast.code.trend.replay import TrendOptions, trend
from faultcast_models.catalogue import WEIGHTS
from faultcast_models.tangle import SETTLED
from tests.code.check.samples import check
from tests.code.training.projects import function, tangled, troubled_project

PLAIN = faultcast_models.load("history")


@pytest.fixture
def sore(tmp_path):
    return troubled_project(tmp_path / "sore", years=2, commits=120)


def risks(result):
    return {(item.path, item.name): item.risk for item in result.functions}


def odds(chance):
    return chance / (1 - chance)


def test_all_odds_change_by_one_factor_and_flags_stay(sore):
    sore.write({"knot.py": tangled("knot")})
    scaled = faultcast.scan(sore.path)
    sore.write({"faultcast.toml": "calibrate = false\n"})
    plain = faultcast.scan(sore.path)
    factor = scaled.calibration
    assert factor > 2 and plain.calibration == 1 and plain.threshold == PLAIN.threshold
    expected = {place: factor * odds(risk) for place, risk in risks(plain).items()}
    assert {place: odds(risk) for place, risk in risks(scaled).items()} == pytest.approx(expected, rel=1e-3)
    flagged = [{item.name for item in result.functions if item.flagged} for result in (scaled, plain)]
    assert flagged[0] == flagged[1] != set()
    assert all(item.scores["history"] == item.risk for item in scaled.functions)


def test_few_fixes_lower_the_risks_and_a_short_past_leaves_them(tmp_path):
    calm = troubled_project(tmp_path / "calm", years=2, commits=120, fix_share=0.02)
    assert faultcast.scan(calm.path).threshold < PLAIN.threshold
    assert faultcast.scan(calm.path, rev="HEAD~80").threshold == PLAIN.threshold


def test_a_teams_limits_and_models_keep_their_scale(sore, tmp_path):
    scaled = risks(faultcast.scan(sore.path))
    plain = risks(faultcast.scan(sore.path, model=shutil.copy(WEIGHTS / "history.npz", tmp_path)))
    assert plain != scaled
    for settings, expected in (
        ("threshold = 0.5", plain),
        ("check.max_risk = 0.5", plain),
        ("threshold = 0.5\ncalibrate = true", scaled),
    ):
        sore.write({"faultcast.toml": settings})
        result = faultcast.scan(sore.path)
        assert risks(result) == expected
    assert result.threshold == 0.5


def test_a_cold_check_agrees_with_a_scan(sore, monkeypatch):
    for module in ("history.replay.reader", "changes.record"):
        monkeypatch.setattr(f"faultcast.code.{module}.RECENT_STEPS", 55)
    assert 2 * reader.RECENT_STEPS < 120
    sore.write({"shop/new.py": function("fresh", 9)})
    sore.git("add", "-A")
    checked = check(sore, overrides={"max_risk": 0.99}, staged=True)
    scanned = faultcast.scan(sore.path)
    assert checked.threshold == scanned.threshold != PLAIN.threshold
    assert [item.risk for item in checked.functions] == [risks(scanned)["shop/new.py", "fresh"]]


def test_following_tests_too_changes_no_risk(tmp_path):
    calm = troubled_project(tmp_path, years=2, commits=60, fix_share=0.2)
    for n in range(6):
        calm.commit("Fix a total", {"tests/test_a.py": function("test_a", 3, n), f"new{n}.py": "a = 1\n"})
    before = faultcast.scan(calm.path).threshold
    calm.write({"faultcast.toml": 'include = ["tests/"]\n'})
    assert faultcast.scan(calm.path).threshold == before != PLAIN.threshold


def test_the_past_is_judged_without_the_future(sore):
    backtest = faultcast.backtest(sore.path)
    then = faultcast.scan(sore.path, rev=backtest.revision)
    assert {(item.path, item.name): item.risk for item in backtest.functions} == risks(then)
    sore.git("reset", "-q", "--hard", backtest.revision)
    assert risks(faultcast.scan(sore.path)) == risks(then) and then.threshold != PLAIN.threshold


def test_a_trend_ends_at_the_scan_and_owns_up_to_a_bad_forecast(sore):
    last = trend(sore.path, TrendOptions(points=2)).points[-1]
    total = sum(risks(faultcast.scan(sore.path)).values())
    assert last.expected_fixed == pytest.approx(total, abs=1e-3)
    sore.write({"faultcast.toml": 'fix_pattern = "^Behebe"\n'})
    assert "far too high" in trend(sore.path, TrendOptions(points=2)).forecast_summary


@pytest.mark.parametrize("name", ["history", "code_only"])
def test_the_floor_alone_flags_from_a_complexity_of_about_40(name):
    model = faultcast_models.load(name)
    model = replace(model, stack=np.array([0, 0, 0, 0, -9.0]))
    halves = np.array([19.0, 21.0])
    table = dict.fromkeys([*model.features, SETTLED], np.zeros(2)) | {
        "cyclomatic": halves,
        "cognitive": halves,
    }
    assert (model.predict(table) > model.threshold).tolist() == [False, True]
