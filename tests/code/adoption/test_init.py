import importlib.metadata
import json
from types import SimpleNamespace

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from pre_commit.clientlib import load_config

from faultcast.code.adoption.origin import Origin, installed_origin
from faultcast.code.adoption.yaml_edits import CannotEdit, add_item, scalar
from faultcast.settings import Settings, load_settings
from faultcast.version import __version__
from tests.support import ROOT

CONFIG, JOBS, WORKFLOW = ".pre-commit-config.yaml", ".gitlab-ci.yml", ".github/workflows/faultcast.yml"
SOURCE = ("--source", "https://example.org/faultcast.git", "--rev", "1.10")
OTHER = "-   repo: meta  # Theirs.\n    hooks: [{id: identity}]\n"


def settings_of(repo):
    return load_settings({"faultcast.toml": (repo.path / "faultcast.toml").read_bytes()}.get)


def test_three_files_and_a_second_run_changes_nothing(legacy, cli):
    assert "Would add" in cli(legacy.path, "init", "--dry-run", *SOURCE).out
    assert legacy.git("status", "--porcelain") == ""
    cli(legacy.path / "shop", "init", *SOURCE)
    assert legacy.git("ls-files", "--others").split() == [WORKFLOW, CONFIG, "faultcast.toml"]
    assert settings_of(legacy) == Settings()
    assert load_config(legacy.path / CONFIG)["repos"][0]["rev"] == "1.10"
    legacy.commit("Adopt")
    assert cli(legacy.path, "init", *SOURCE).out.count("Kept") == 3
    assert legacy.git("status", "--porcelain") == ""


def test_the_commented_settings_are_real(repo, cli):
    cli(repo.path, "init", "--warn-only", *SOURCE)
    lines = (repo.path / "faultcast.toml").read_text().splitlines()
    repo.write(
        {
            "faultcast.toml": "\n".join(
                line.removeprefix("# ") for line in lines if " = " in line or line == "[check]"
            )
        }
    )
    assert settings_of(repo).check.warn_only
    assert settings_of(repo).check.max_complexity


def test_settings_in_pyproject_are_not_shadowed(repo, cli):
    repo.write({"pyproject.toml": "[tool.faultcast]\norder = 3\n"})
    assert "Kept pyproject.toml" in cli(repo.path, "init", *SOURCE).out
    assert not (repo.path / "faultcast.toml").exists()


@pytest.mark.parametrize(
    "text",
    [
        "",
        "repos:",
        "repos: []  # None yet.\nfail_fast: true\n",
        f"repos:\n{OTHER}".rstrip(),
        f"---\nrepos:\n{OTHER}\n# For the service.\nci: {{}}\n",
        f"\ufeff# Größe\nrepos:\n{OTHER}".replace("\n", "\r\n"),
    ],
)
def test_an_existing_config_keeps_its_lines(repo, cli, text):
    repo.write({CONFIG: text})
    cli(repo.path, "init", *SOURCE)
    edited = (repo.path / CONFIG).read_bytes().decode()
    assert load_config(repo.path / CONFIG)["repos"][-1]["hooks"] == [{"id": "faultcast"}]
    assert set(text.replace(" []", "").split("\n")) <= set(edited.split("\n"))
    assert "\r" not in text or edited.count("\r\n") == edited.count("\n")


@pytest.mark.parametrize(
    "content",
    [b"repos: [{repo: meta}]", b"repos: [", "repos:".encode("utf-16"), b"#" * 1_000_001],
    ids=["one line", "broken", "UTF-16", "huge"],
)
def test_a_config_that_cannot_be_edited_is_left_and_the_entry_printed(repo, cli, content):
    repo.write({CONFIG: content})
    assert "- id: faultcast" in cli(repo.path, "init", *SOURCE).out
    assert (repo.path / CONFIG).read_bytes() == content


@given(
    st.lists(
        st.sampled_from(
            [
                "repos:",
                " []",
                " ~",
                "\n",
                "\n  - a",
                "\n- b: |\n    c",
                " # d",
                "\nci: 1",
                " &x",
                "\n...",
                "---\n",
                " *x",
                "{}",
            ]
        )
    ).map("".join)
)
def test_any_yaml_gains_the_item_or_is_refused(text):
    try:
        edited = add_item(text, "repos", "- new\n")
    except CannotEdit:
        return
    assert yaml.safe_load(edited)["repos"][-1] == "new"


@given(st.text() | st.sampled_from(["1e5", "123", "no", "1.10", "a: b", "2020-01-01", "a#b"]))
def test_any_text_stays_text(text):
    assert yaml.safe_load(f"key: [{scalar(text)}]") == {"key": [text]}


def test_a_gitlab_job_fits_the_pipeline_that_is_there(repo, cli):
    theirs = "stages: [build, ship]\nbuild:\n  stage: build\n  script: !reference [.make, script]\n"
    repo.write({JOBS: theirs})
    cli(repo.path, "init", *SOURCE)
    job = yaml.safe_load((repo.path / JOBS).read_text().removeprefix(theirs))["faultcast"]
    assert (job["stage"], "rules" in job) == ("build", False)
    assert not (repo.path / WORKFLOW).exists()
    assert f"Kept {JOBS}" in cli(repo.path, "init", *SOURCE).out


@pytest.fixture
def installed_from(monkeypatch):
    def pretend(record):
        found = SimpleNamespace(read_text=lambda name: record and json.dumps(record))
        monkeypatch.setattr(importlib.metadata, "distribution", lambda name: found)
        return installed_origin()

    return pretend


def test_the_source_is_where_this_copy_came_from(installed_from, legacy):
    url, checkout = "https://example.org/team/faultcast.git", {"url": legacy.path.as_uri(), "dir_info": {}}
    assert installed_from({"url": url, "vcs_info": {"commit_id": "abc"}}) == Origin(url, "abc")
    assert installed_from(checkout).is_local
    for remote in (url.replace("//", "//me:secret@"), "git@example.org:team/faultcast.git"):
        legacy.git("config", "remote.origin.url", remote)
        assert installed_from(checkout).requirement == f"git+{url}@{legacy.git('rev-parse', 'HEAD')}"


def test_a_copy_from_an_index_gets_a_local_hook(installed_from, repo, cli):
    installed_from(None)
    cli(repo.path, "init")
    (hook,) = load_config(repo.path / CONFIG)["repos"][0]["hooks"]
    assert hook["additional_dependencies"] == [f"faultcast=={__version__}"]


def test_outside_git(tmp_path, cli):
    assert "git init" in cli(tmp_path, "init", expect=2).err


def test_the_project_gates_itself():
    assert load_config(ROOT / CONFIG)["repos"][0]["hooks"][0]["entry"] == "faultcast check"
    assert load_settings({"faultcast.toml": (ROOT / "faultcast.toml").read_bytes()}.get).check.fail_on_skipped
