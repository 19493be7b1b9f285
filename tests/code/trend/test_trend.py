"""Risk over time, against scans of the same commits."""

import pytest

import faultcast
from faultcast.code.trend.replay import TrendOptions, trend
from faultcast.code.trend.tracks import TrackReading, continue_tracks
from tests.code.history.samples import function, module
from tests.support import faultcast as run
from tests.support import faultcast_json


def branching(name, branches):
    body = "".join(
        f"    if order.kind_{n} > {n}:\n        total += price({n}, order)\n" for n in range(branches)
    )
    return f"def {name}(order):\n    total = start_of(order)\n{body}    return rounded(total)\n"


def test_each_point_is_the_scan_of_its_commit_and_knows_what_followed(repo):
    for value in range(7):
        files = {"m.py": module(alpha=value, beta=value // 3, gamma=1)}
        repo.commit("Fix it" if value in (1, 2, 3) else "Go on", files, days=30)
    found = faultcast_json("trend", repo.path, "--points", "3")["points"]
    assert [point["date"] for point in found] == ["2020-01-31", "2020-04-30", "2020-07-29"]
    assert [(p["commits"], p["fixes"], p["actual"]) for p in found] == [(3, 3, 2), (3, 0, 0), (None,) * 3]
    for point in found[1:]:
        risks = [f.risk for f in faultcast.scan(repo.path, rev=point["commit"]).functions]
        assert point["expected_fixed"] == pytest.approx(sum(risks), abs=1e-3)
        if point["forecast"]:
            assert point["forecast"] == pytest.approx(
                sum(1 - (1 - r) ** (90 / 730) ** 0.9 for r in risks), abs=1e-3
            )
    change = found[2]["expected_fixed"] - found[1]["expected_fixed"]
    assert sum(found[2]["shift"].values()) == pytest.approx(change, abs=2e-3)
    repo.commit("Fix later", {"m.py": module(alpha=9, beta=9, gamma=9)})
    assert faultcast_json("trend", repo.path, "--points", "3", "--rev", "HEAD~")["points"] == found


@pytest.mark.parametrize(
    ("edits", "because", "cause"),
    [
        ([("Grow", {"n.py": branching("total", 25)})], "the code got harder", "code"),
        ([("Fix it", {"m.py": function("alpha", n)}) for n in range(2, 8)], "more activity", "activity"),
        ([("Add", {f"{n}.py": function(f"copy{n}") for n in range(9)})], "there is more code", None),
    ],
)
def test_worse_code_is_told_from_more_activity(repo, edits, because, cause):
    repo.commit("Start", {"m.py": function("alpha"), "n.py": branching("total", 1)})
    repo.commit("Describe", {"README": "Shop"}, days=900)
    since = int(repo.now.timestamp())
    for title, files in edits:
        repo.commit(title, files)
    found = trend(repo.path, TrendOptions(since=since, points=2))
    assert because in found.summary
    assert [mover.cause for mover in found.risers] == [cause] * bool(cause)


def test_a_clean_up_is_followed_through_a_move_and_only_counts_if_it_held(repo):
    repo.commit("Start", {"m.py": branching("total", 20), "n.py": branching("tax", 15)})
    repo.commit("Simplify", {"m.py": branching("total", 4), "n.py": branching("tax", 2)})
    repo.commit("Move", {"m.py": None, "shop/cart.py": branching("amount", 4), "n.py": branching("tax", 14)})
    found = trend(repo.path)
    held = [(c.path, c.name, c.date, c.cyclomatic_before, c.cyclomatic) for c in found.clean_ups]
    assert (held, found.clean_ups_undone) == ([("shop/cart.py", "amount", "2020-01-03", 21, 5)], 1)
    text = run("trend", repo.path, "--plot", repo.path / "trend.svg")
    assert "Clean-ups that held  (1 of 2)" in text.stdout
    assert "only 3 commits" in text.stderr
    assert "Forecast" in (repo.path / "trend.svg").read_text()


def test_a_function_that_moves_is_not_taken_for_what_replaced_its_lines():
    def reading(path, name, complexity):
        return TrackReading("", path, name, 1, complexity, 0.5, 0.5)

    earlier = continue_tracks({}, {0: reading("a.py", "register", 28)}, {})
    later = continue_tracks(
        earlier, {0: reading("a.py", "send", 2), 1: reading("b.py", "register", 23)}, {0: 0}
    )
    assert [[each.name for each in later[n].readings] for n in (0, 1)] == [["send"], ["register"] * 2]


def test_too_little_history_is_refused(repo, tmp_path):
    repo.commit("Start", {"m.py": function("alpha")})
    assert "only one so far" in run("trend", repo.path, expect=2).stderr
    repo.commit("Go on", {"m.py": None})
    assert "earlier --since" in run("trend", repo.path, "--since", "2021", expect=2).stderr
    assert [point.functions for point in trend(repo.path).points] == [1, 0]
