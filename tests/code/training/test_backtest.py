import shutil
from xml.etree import ElementTree

import pytest

import faultcast
from faultcast.code.training.verdict import forecast
from tests.code.training.projects import function, troubled_project
from tests.support import Repo, faultcast_json
from tests.support import faultcast as run


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return troubled_project(tmp_path_factory.mktemp("troubled"))


def risks(result):
    return {(item.path, item.name): item.risk for item in result.functions}


def fixed_names(repo):
    return {item.name for item in faultcast.backtest(repo.path, since="2020-01-10").functions if item.fixed}


def test_finds_the_functions_that_keep_being_fixed(project):
    result = faultcast_json("backtest", project.path)
    measures = {ranking["name"]: ranking["measures"] for ranking in result["rankings"]}
    assert list(measures) == ["risk", "loc", "cyclomatic", "hotspot", "recent_fixes", "shortest", "chance"]
    assert measures["risk"]["auc"]["low"] > measures["loc"]["auc"]["high"]
    assert [figure["value"] for figure in measures["chance"].values()] == [0.5, 0.1, 0.2]
    assert result["conclusive"] and result["gain_over_loc"]["top_tenth"]["low"] > 0
    assert (result["since"], result["until"]) == ("2021-12-30", "2023-12-30")

    def share(path, key):
        return sum(f[key] for f in functions if f["path"] == path) / sum(f[key] for f in functions)

    functions, overlap = result["functions"], result["overlap"]
    for name, key in (("sum_of_risk", "risk"), ("loc", "loc")):
        smaller = [min(share(path, key), share(path, "fixed")) for path in {f["path"] for f in functions}]
        assert overlap[name] == pytest.approx(sum(smaller), abs=1e-4)
    # No function here calls another, so each runs as often as any other.
    assert overlap["levelled"] == overlap["per_call"] == overlap["sum_of_risk"]


def test_labels_agree_with_git(project):
    result = faultcast.backtest(project.path, since="2020-01-01", until="2021-01-01")
    log = project.git(
        "log", "-p", "-U0", "--grep=^Fix", "--since=2020-01-01T00:00Z", "--until=2020-12-31T23:59Z"
    )
    changed = {line.split("def ")[1].split("(")[0] for line in log.splitlines() if line.startswith("@@")}
    assert {item.name for item in result.functions if item.fixed} == changed != set()


def test_text_and_chart(project, tmp_path):
    text = run("backtest", project.path, "--since", "2021", "--plot", tmp_path / "chart.svg").stdout
    assert "Rewound to 2021-01-01" in text and "█" in text and "complexity × commits" in text
    drawn = " ".join(ElementTree.parse(tmp_path / "chart.svg").getroot().itertext())
    assert "recent fixes" in drawn
    for words in (f"In {project.path.name}, Faultcast ", "It predicted"):
        assert words in drawn and words in " ".join(text.split())


def test_the_verdict_is_against_the_strongest_baseline(project):
    result = faultcast.backtest(project.path)
    assert result.rival in ("recent_fixes", "hotspot")
    assert result.gain_over_rival.top_tenth.value < result.gain_over_loc.top_tenth.value
    assert (result.verdict == "won") == (result.gain_over_rival.top_tenth.low > 0)
    half = faultcast.backtest(project.path, since=result.since, until="2022-12-30")
    assert half.expected_fixed_count / 2 < half.predicted_fixed_count < 0.7 * half.expected_fixed_count


@pytest.mark.parametrize(
    ("predicted", "actual", "judgement"),
    [
        (150, 87, "too high"),
        (40, 87, "too low"),
        (95, 87, "about right"),
        (3, 0, "too few"),
        (0, 0, "too few"),
    ],
)
def test_a_forecast_that_misses_says_so(predicted, actual, judgement):
    assert judgement in forecast(predicted, actual, "functions")


def test_commits_after_the_cut_off_cannot_change_a_score(project, tmp_path):
    before = faultcast.backtest(project.path, since="2020-01-01")
    shutil.copytree(project.path, tmp_path / "other")
    other = Repo(tmp_path / "other")
    other.now = project.now
    other.git("reset", "-q", "--hard", before.revision)
    earlier_commits = other.git("rev-list", "HEAD") + "\n"
    other.git("mv", "shop/part1.py", "shop/renamed.py")
    other.commit("Fix everything", {"shop/part2.py": function("f2_0", 3), "shop/part3.py": None})
    other.commit(
        "Tidy", {".git-blame-ignore-revs": earlier_commits, ".mailmap": "<b@x.org> <a@example.org>\n"}
    )
    other.git("branch", "side", before.revision)
    after = faultcast.backtest(other.path, since="2020-01-01", until="2030-01-01")
    assert risks(after) == risks(before) == risks(faultcast.scan(other.path, rev=before.revision))
    assert after.fixed_count != before.fixed_count


def test_a_fix_is_followed_through_a_rename_and_a_move(repo):
    moved, kept, idle = function("moved", 8), function("kept", 8), function("idle", 8)
    repo.commit("Start", {"a.py": f"{moved}\n\n{kept}\n\n{idle}"})
    repo.commit("Add b", {"b.py": function("other", 3)})
    repo.commit(
        "Move one", {"a.py": f"{kept}\n\n{idle}", "b.py": f"{function('other', 3)}\n\n{moved}"}, days=30
    )
    repo.commit("Rename", {"a.py": None, "c.py": f"{kept}\n\n{idle}"})
    assert fixed_names(repo) == set()
    repo.commit("Fix the sum", {"b.py": f"{function('other', 3)}\n\n{function('moved', 8, 1)}"})
    repo.commit("Fix a crash", {"c.py": f"{function('kept', 8, 1)}\n\n{idle}"})
    repo.commit("Fix typo", {"c.py": f"{function('kept', 8, 1)}\n\n{function('idle', 8, 1)}"})
    assert fixed_names(repo) == {"moved", "kept"}


def test_users_name_their_own_fixes(repo):
    repo.commit("Start", {f"{name}.py": function(name, 4) for name in "abc"})
    repo.commit("BUGZ-1 totals", {"a.py": function("a", 4, 1)}, days=30)
    listed = repo.commit("Totals again", {"b.py": function("b", 4, 1)})
    repo.commit("Fix totals", {"c.py": function("c", 4, 1)})
    assert fixed_names(repo) == {"c"}
    repo.write({"faultcast.toml": 'fix_pattern = "^BUGZ-"\n'})
    assert fixed_names(repo) == {"a"}
    repo.write({"faultcast.toml": f'fix_commits = ["{listed[:10]}"]\n'})
    assert fixed_names(repo) == {"b"}


def test_a_commit_with_a_wrong_clock_does_not_move_the_cut_off(repo):
    last = [repo.commit(f"Step {n}", {"a.py": function("a", 3, n)}) for n in range(4)][-1]
    for days in (30, 1, -4000, 4001):
        repo.commit("Later", {"a.py": function("a", 3, days)}, days=days)
    assert faultcast.backtest(repo.path, since="2020-01-10").revision == last


def test_too_few_fixes_are_no_verdict(repo):
    repo.commit("Start", {"a.py": function("a", 4), "b.py": function("b", 4)})
    assert "Too few fixes" in run("backtest", repo.path, expect=None).stdout
    repo.commit("Fix a", {"a.py": function("a", 4, 1)}, days=100)
    result = faultcast_json("backtest", repo.path)
    assert not result["conclusive"] and result["summary"].startswith("Too few fixes")
    assert result["fixed_count"] == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--since", "yesterday"], "is not a date"),
        (["--since", "2001-01-01"], "no commit before 2001-01-01"),
        (["--since", "2031-01-01"], "nothing followed"),
        (["--since", "2020-01-01", "--until", "2019-01-01"], "must be later"),
        (["--plot", "chart.gif"], ".svg or .png"),
    ],
)
def test_bad_arguments(project, arguments, message):
    assert message in run("backtest", project.path, *arguments, expect=2).stderr


def test_needs_the_whole_history(project, tmp_path):
    assert "no git history" in run("backtest", tmp_path, expect=2).stderr
    project.git("clone", "-q", "--depth=3", project.path.as_uri(), tmp_path / "shallow")
    assert "--unshallow" in run("backtest", tmp_path / "shallow", expect=2).stderr


def test_a_cut_off_has_the_gitattributes_of_its_own_day(repo):
    files = {f"{name}.py": function(name, 3) for name in ("made", "kept")}
    repo.commit("Start", files | {".gitattributes": "made.py linguist-generated\n"})
    repo.commit("Go on", {"kept.py": function("kept", 4)})
    repo.commit("Swap the marks", {".gitattributes": "kept.py linguist-generated\n"}, days=100)
    assert [item.name for item in faultcast.backtest(repo.path, since="2020-01-10").functions] == ["kept"]
