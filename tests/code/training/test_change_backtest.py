import shutil
from xml.etree import ElementTree

import pytest

import faultcast
from tests.code.history.samples import merge_branch
from tests.code.training.projects import function, tangled, troubled_project
from tests.support import Repo, faultcast_json
from tests.support import faultcast as run

SAID = ("risk", "percentile", "level", "mechanical", "reasons", "spots")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return troubled_project(tmp_path_factory.mktemp("troubled"), years=4, commits=240)


@pytest.fixture(scope="module")
def varied(tmp_path_factory):
    """A merge, a rename, tests, docs, and files that later change how history is read."""
    repo = Repo(tmp_path_factory.mktemp("varied"))
    repo.commit("Start", {"a.py": function("a", 12), "b.py": function("b", 12), "old.py": function("old", 3)})
    repo.commit("Fix old", {"old.py": function("old", 3, 1)})
    repo.commit("Tune a", {"a.py": function("a", 12, 1), "tests/test_a.py": "x = 1\n"}, days=900)
    sweep = repo.commit("Fix a", {"a.py": function("a", 12, 2)}, days=20)
    repo.commit("Explain", {"README.md": "Hello\n"})
    commits = [("Add c", {"c.py": tangled("c")}), ("Fix a again", {"a.py": function("a", 12, 3)})]
    merge_branch(repo, "work", commits)
    repo.commit("Move b", {"b.py": None, "lib/b.py": function("b", 12, 5), "old.py": function("old", 3, 2)})
    repo.commit("Ignore", {".git-blame-ignore-revs": sweep, ".gitattributes": "c.py linguist-generated\n"})
    repo.commit("Tune a and c", {"a.py": function("a", 13, 4), "c.py": tangled("c", 4)})
    return repo


def said(result):
    return {change["commit"]: {key: change[key] for key in SAID} for change in result["changes"]}


def test_each_score_is_what_check_said_then(varied, tmp_path):
    replayed = said(faultcast_json("backtest", varied.path, "--changes", "--since", "2021-01-01"))
    assert len(replayed) == 5
    then = Repo(shutil.copytree(varied.path, tmp_path / "then"))
    for commit, scores in replayed.items():
        then.git("checkout", "-q", commit)
        change = faultcast_json("check", "--base", "HEAD^", cwd=then.path, expect=None)["change"]
        assert {key: change[key] for key in SAID} == scores


def test_later_commits_change_no_earlier_score(project, tmp_path):
    period = ("--changes", "--since", "2018-01-01", "--until", "2018-07-01")
    before = faultcast_json("backtest", project.path, *period)
    other = Repo(shutil.copytree(project.path, tmp_path / "other"))
    other.git("reset", "-q", "--hard", before["changes"][-1]["commit"])
    other.commit("Fix everything", {"shop/part1.py": tangled("x"), ".gitattributes": "* linguist-vendored\n"})
    other.commit("Ignore", {".git-blame-ignore-revs": other.git("rev-list", "HEAD")})
    after = faultcast_json("backtest", other.path, *period)
    assert said(after) == said(before) != {}
    assert before["fixed_count"] > after["fixed_count"]


def test_fixed_by_agrees_with_git_blame(project):
    result = faultcast.backtest(project.path, changes=True, since="2016-02-01", until="2017-02-01")
    expected = {change.commit: [] for change in result.changes}
    log = project.git(
        "log", "--reverse", "--grep=^Fix", "--until=2018-03-01", "-p", "-U0", "--format=%x00%H %ct"
    )
    for entry in log.split("\0")[1:]:
        fix, time = entry.split()[:2]
        path, line = entry.split("+++ b/")[1].split()[0], entry.split("@@ -")[1].split()[0]
        blame = project.git("blame", "--porcelain", f"-L{line},{line}", f"{fix}^", "--", path)
        if int(time) - int(blame.split("committer-time ")[1].split()[0]) <= 365 * 86_400:
            expected.get(blame[:40], []).append(fix)
    assert {change.commit: change.fixed_by for change in result.changes} == expected
    assert 10 < result.fixed_count < len(result.changes)


def test_a_fix_that_names_its_cause_blames_that_change_alone(repo):
    repo.commit("Start", {"a.py": function("a", 3)})
    cause = repo.commit("Add b", {"b.py": function("b", 3)})
    repo.commit("Tune a", {"a.py": function("a", 3, 1)})
    fix = repo.commit(f"Fix a\n\nRegression from {cause[:10]}", {"a.py": function("a", 3, 2)})
    result = faultcast.backtest(repo.path, changes=True)
    assert [change.fixed_by for change in result.changes] == [[], [fix], [], []]
    assert result.verdict == "unclear" and "less than a year" in result.notices[0]
    assert result.predicted_fixed_count < sum(change.risk for change in result.changes) / 2


def test_the_text_and_the_picture_give_one_verdict(project, tmp_path):
    text = run("backtest", project.path, "--changes", "--plot", tmp_path / "chart.svg").stdout
    drawn = " ".join(ElementTree.parse(tmp_path / "chart.svg").getroot().itertext())
    verdict = " ".join(text.split()).partition(":")[0]
    assert verdict.startswith(f"In {project.path.name}, Faultcast") and verdict.endswith("ranking by size")
    assert verdict in drawn and "smallest first" in drawn and "Predicted" in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["--model", "history"], "does not go with --changes"), (["--since", "2031-01-01"], "nothing followed")],
)
def test_bad_arguments(project, arguments, message):
    assert message in run("backtest", project.path, "--changes", *arguments, expect=2).stderr


def test_a_period_without_changes_says_so(project):
    assert "0 of 0" in run("backtest", project.path, "--changes", "--until", "2001-01-01").stdout


def test_a_corpus_trains_a_model_of_changes(tmp_path):
    from faultcast.code.reports.training.runs import change_training_text
    from faultcast.code.training.changes.training import train_changes
    from faultcast.code.training.corpus.clones import CorpusOptions
    from faultcast_models.changes import load_change_model

    repos = {
        f"shop{n}": troubled_project(tmp_path / f"shop{n}", seed=n, years=3, commits=150) for n in range(4)
    }
    pins = [f'{name} = "{repo.git("rev-parse", "HEAD")}"' for name, repo in repos.items()]
    (tmp_path / "corpus.toml").write_text("\n".join(["cut_offs = [2019-01-01]", "[repositories]", *pins]))
    result = train_changes(
        tmp_path, str(tmp_path / "out"), CorpusOptions(str(tmp_path / "corpus.toml"), jobs=1)
    )
    figures = {model.name: model.auc for model in result.models}
    assert figures["the model"] > figures["size"] + 0.05
    assert "+ history" in change_training_text(result)
    model = load_change_model(with_history=True, folder=tmp_path / "out" / "changes")
    assert model.lines.coefficients[model.lines.features.index("function_fixes")] > 0
