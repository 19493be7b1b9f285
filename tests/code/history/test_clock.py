"""No single commit's date clears the flags."""

import numpy as np
import pytest

import faultcast
from faultcast.code.history.replay.clock import steady_now
from faultcast.dates import DAY
from tests.code.history.samples import module


def risks(repo):
    return {function.name: function.risk for function in faultcast.scan(repo.path).functions}


@pytest.mark.parametrize(("days", "files"), [(150, {}), (15_000, {"README": "From a wrong clock"})])
def test_an_empty_or_misdated_commit_changes_no_risk(repo, days, files):
    for value in range(4):
        repo.commit("Fix it", {"m.py": module(alpha=value, beta=1)})
    before = risks(repo)
    repo.commit("Later", files, days=days)
    assert risks(repo) == before
    assert faultcast.scan(repo.path).functions[0].history.days_since_change == (0 if files else days)


@pytest.mark.parametrize("pause", [180, 3000])
def test_a_pause_is_made_up_step_by_step(pause):
    daily = np.arange(100) * DAY
    resumed = [steady_now(np.append(daily, daily[-1] + (pause + np.arange(n)) * DAY)) for n in range(40)]
    assert resumed[:2] == [99 * DAY, (99 + 14) * DAY]
    assert resumed == sorted(resumed)
    assert max(np.diff(resumed)) < pause * DAY / 5
    assert resumed[10:] == [(99 + pause + n - 1) * DAY for n in range(10, 40)]


def test_a_slow_rhythm_and_a_clock_set_back_cause_no_lag():
    quarterly = np.arange(1, 60) * 90 * DAY
    assert steady_now(quarterly) == steady_now(np.append(quarterly, 0)) == quarterly[-1]
