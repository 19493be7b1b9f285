import pytest

import faultcast
from faultcast.cache import default_folder
from faultcast.code.training.corpus.manifest import read_manifest
from faultcast.code.training.scoreboard import FOLDS
from tests.code.training.projects import function, troubled_project
from tests.support import faultcast as run
from tests.support import faultcast_json


def test_adapting_wins_where_the_default_is_wrong(tmp_path):
    repo = troubled_project(tmp_path / "odd", commits=600, proneness=lambda size: 40 if size < 6 else 1)
    model = tmp_path / "team.npz"
    result = faultcast_json("train", "--repo", repo.path, "-o", model)
    assert result["recommended"] and result["gain_over_base"]["auc"]["low"] > 0
    assert all(period.split(" to ")[1] <= result["tested_on"][:10] for period in result["learned_from"])
    assert faultcast.scan(repo.path, model=model).model == "adapted"
    seen = faultcast.backtest(repo.path, model=model)
    assert seen.trained_on and not seen.conclusive and "trained on this repository" in seen.notices[0]


def test_adapting_is_not_recommended_without_a_win(tmp_path):
    repo = troubled_project(tmp_path / "random", proneness=lambda size: 1)
    assert "Keep the default model" in run("train", "--repo", repo.path, "-o", tmp_path / "team.npz").stdout


def test_adapting_needs_history_with_fixes(repo):
    repo.commit("Start", {"a.py": function("a", 3)})
    assert "too short" in run("train", "--repo", ".", cwd=repo.path, expect=2).stderr
    repo.commit("Fix a", {"a.py": function("a", 3, 1)}, days=900)
    assert "Too few fixes" in run("train", "--repo", ".", cwd=repo.path, expect=2).stderr
    assert repo.git("status", "--porcelain") == ""


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Give one of"),
        (["--repo", ".", "--data", "x.csv"], "Give one of"),
        (["--repo", ".", "--label", "bug"], "--label does not go with --repo"),
        (["--corpus", "."], "needs 4 usable repositories"),
        (["--corpus", ".", "--manifest", "absent.toml"], "Cannot read the manifest"),
    ],
)
def test_bad_arguments(tmp_path, arguments, message):
    assert message in run("train", *arguments, cwd=tmp_path, expect=2).stderr


def test_the_manifest_pins_every_repository():
    assert all(len(commit) == 40 for commit in read_manifest().repositories.values())


def test_a_corpus_trains_and_resumes(tmp_path, cache_folder):
    from faultcast.code.reports.training.runs import corpus_text
    from faultcast.code.training.corpus.training import CorpusOptions, train_on_corpus

    pins = {
        f"team/shop{n}": troubled_project(tmp_path / f"shop{n}", seed=n, commits=160) for n in range(FOLDS)
    }
    lines = [f'"{name}" = "{repo.git("rev-parse", "HEAD")}"' for name, repo in pins.items()]
    manifest = tmp_path / "corpus.toml"
    manifest.write_text(
        "\n".join(["cut_offs = [2019-01-01, 2021-01-01]", "[repositories]", *lines, 'gone = "0"'])
    )
    result = train_on_corpus(tmp_path, str(tmp_path / "first"), CorpusOptions(str(manifest), jobs=1))
    assert result.repositories == list(pins) and list(result.left_out) == ["gone"]
    figures = {model.name: model.auc for model in result.models}
    assert figures["history"] > figures["code_only"] + 0.1 > figures["chance"]
    assert "LSTM network alone" in corpus_text(result)
    assert faultcast.scan(tmp_path / "shop0", model=tmp_path / "first/history.npz").model == "history"

    stored = {path: path.stat().st_mtime_ns for path in (default_folder() / "corpus").rglob("*.result")}
    lost = min(stored)
    lost.unlink()
    train_on_corpus(tmp_path, str(tmp_path / "second"), CorpusOptions(str(manifest), jobs=1, evaluate=False))
    assert [path for path, written in stored.items() if path.stat().st_mtime_ns != written] == [lost]
    for model in (tmp_path / "first").iterdir():
        assert model.read_bytes() == (tmp_path / "second" / model.name).read_bytes()
