"""What is compared with what, in a clone and in a pipeline."""

import json
import subprocess
import sys

import pytest

from faultcast.code.check.run import CheckOptions, check_change
from faultcast.errors import FaultcastError
from tests.code.check.samples import SIMPLE, check, problems, stage, staged, tangled
from tests.support import Repo

SHIP = tangled("ship", word="box")
SHIP_FAILS = [("flagged", "ship")]


@pytest.fixture
def forked(legacy):
    """`topic`, checked out, adds `ship` and then another commit; `main` has since added `pack`."""
    legacy.git("switch", "-qc", "topic")
    legacy.commit("Ship", {"ship.py": SHIP})
    legacy.commit("Notes", {"notes.txt": "notes"})
    legacy.git("switch", "-q", "main")
    legacy.commit("Pack", {"pack.py": tangled("pack", word="bag"), "shop/billing.py": tangled(blocks=0)})
    legacy.git("update-ref", "refs/remotes/origin/main", "main")
    legacy.git("switch", "-q", "topic")
    return legacy


def test_staged_content_comes_from_the_index(legacy):
    stage(legacy, {"ship.py": SHIP})
    legacy.write({"ship.py": SIMPLE})
    status = legacy.git("status", "--porcelain")
    assert problems(check(legacy, staged=True)) == SHIP_FAILS
    assert check(legacy).verdict == "pass"
    assert legacy.git("status", "--porcelain") == status


def test_by_default_untracked_files_count(legacy):
    legacy.write({"ship.py": SHIP})
    assert problems(check(legacy)) == SHIP_FAILS
    assert check(legacy, staged=True).files == 0
    assert check(legacy, "shop").files == 0


@pytest.mark.parametrize("options", [(), ("--object-format=sha256",)])
def test_the_first_commit(tmp_path, options):
    assert problems(staged(Repo(tmp_path, *options), {"ship.py": SHIP})) == SHIP_FAILS


def test_a_branch_is_compared_with_its_merge_base(forked):
    result = check(forked, base="main")
    assert (problems(result), result.base) == (SHIP_FAILS, forked.git("merge-base", "main", "topic"))
    assert result.reliability is not None
    forked.write({"ship.py": SIMPLE})
    assert "not committed" in check(forked, base="main").notices[0]
    assert check(forked, base="main", work_tree=True).verdict == "pass"


def test_a_bare_repository(forked, tmp_path):
    forked.git("clone", "-q", "--bare", ".", tmp_path / "bare.git")
    assert (
        problems(check_change(tmp_path / "bare.git", CheckOptions(base="main", head="topic"))) == SHIP_FAILS
    )


def test_a_merge_answers_only_for_what_neither_side_had(forked):
    forked.git("merge", "-q", "--no-commit", "main")
    assert check(forked, staged=True).verdict == "pass"
    both = tangled("pack", word="bag") + tangled("wrap", word="foil")
    assert problems(staged(forked, {"pack.py": both})) == [("flagged", "wrap")]


def test_an_unresolved_conflict_is_reported(forked):
    forked.commit("Other", {"pack.py": SIMPLE})
    forked.git("merge", "main", check=False)
    assert "merge conflict" in check(forked, staged=True).skipped[0].reason


def test_a_push_is_not_blamed_for_what_it_merged(forked, monkeypatch):
    monkeypatch.setenv("PRE_COMMIT_FROM_REF", forked.git("rev-parse", "HEAD"))
    forked.git("merge", "-q", "main", "-m", "Merge")
    monkeypatch.setenv("PRE_COMMIT_TO_REF", forked.commit("Wrap", {"wrap.py": tangled("wrap", word="foil")}))
    monkeypatch.setenv("PRE_COMMIT_REMOTE_NAME", "origin")
    assert problems(check(forked)) == [("flagged", "wrap")]


@pytest.mark.parametrize(
    "variables",
    [
        "GITHUB_ACTIONS=true GITHUB_BASE_REF=main",
        "GITHUB_ACTIONS=true GITHUB_REF_NAME=topic GITHUB_EVENT_PATH={push}",
        "GITHUB_ACTIONS=true GITHUB_EVENT_PATH={queue}",
        "GITLAB_CI=true CI_MERGE_REQUEST_DIFF_BASE_SHA={fork}",
        "GITLAB_CI=true CI_COMMIT_BRANCH=topic CI_DEFAULT_BRANCH=main",
        "GITLAB_CI=true CI_COMMIT_BRANCH=topic CI_DEFAULT_BRANCH=topic CI_COMMIT_BEFORE_SHA={fork}",
        "SYSTEM_PULLREQUEST_TARGETBRANCH=refs/heads/main",
    ],
)
def test_a_pipeline_names_the_base(forked, monkeypatch, variables):
    fork = forked.git("merge-base", "main", "topic")
    events = {
        "push": {"repository": {"default_branch": "main"}},
        "queue": {"merge_group": {"base_sha": fork}},
    }
    paths = {name: forked.path.parent / name for name in events}
    for name, event in events.items():
        paths[name].write_text(json.dumps(event))
    for pair in variables.split():
        monkeypatch.setenv(*pair.format(fork=fork, **paths).split("="))
    result = check(forked, reliability=False)
    assert (result.base, problems(result)) == (fork, SHIP_FAILS)


def test_a_shallow_clone_says_what_to_fetch_or_uses_the_code_alone(forked, tmp_path):
    forked.commit("Wrap", {"wrap.py": tangled("wrap", word="foil")})
    for depth in (1, 2):
        forked.git(
            "clone",
            "-q",
            f"--depth={depth}",
            "--no-single-branch",
            forked.path.as_uri(),
            tmp_path / str(depth),
        )
    with pytest.raises(FaultcastError, match="fetch-depth: 0"):
        check_change(tmp_path / "1", CheckOptions(base="main"))
    result = check_change(tmp_path / "2", CheckOptions(base="HEAD~"))
    assert (result.history, problems(result)) == ("shallow", [("flagged", "wrap")])


def test_reviewers_hear_when_a_branch_edits_the_rules(legacy):
    legacy.commit("Package", {"pyproject.toml": "[project]\nname = 'shop'\n"})
    assert check(legacy, base="HEAD~").notices == []
    legacy.commit("Relax", {"pyproject.toml": "[tool.faultcast.check]\nwarn_only = true\n"})
    assert check(legacy, base="HEAD~").notices == ["This change edits the check's own rules: pyproject.toml."]


def test_awkward_file_names_as_pre_commit_passes_them(legacy, cli):
    names = ["-v.py", "größe two.py"]
    stage(legacy, dict.fromkeys(names, SHIP))
    result = json.loads(cli(legacy.path, "check", "--format", "json", *names, expect=1).out)
    assert sorted(finding["path"] for finding in result["findings"]) == names


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--base nowhere", "not a commit"),
        ("main", "write --base main"),
        ("--staged --all", "Choose one"),
        ("--head main", "goes with --base"),
        ("--max-risk nan", "nan"),
        ("--also pdf=x", "FORMAT=FILE"),
        ("..", "outside the repository"),
    ],
)
def test_bad_usage(legacy, cli, arguments, message):
    assert message in cli(legacy.path, "check", *arguments.split(), expect=2).err


def test_a_check_loads_no_library_that_it_does_not_need(legacy):
    def imported():
        command = [sys.executable, "-X", "importtime", "-m", "faultcast", "check", "--staged"]
        lines = subprocess.run(command, cwd=legacy.path, capture_output=True, text=True, check=True).stderr
        return {line.rpartition("|")[2].strip() for line in lines.splitlines()}

    stage(legacy, {"notes.txt": "notes"})
    assert "numpy" not in imported()
    staged(legacy, {"shop/sums.py": SIMPLE.replace("+", "-")})
    loaded = imported()
    assert "faultcast.code.scanning.scorer" in loaded
    assert not loaded & {"scipy", "networkx", "rich", "httpx", "jinja2", "yaml", "lizard", "tree_sitter"}


@pytest.mark.parametrize(
    ("platform", "workspace"), [("GITLAB_CI", "CI_PROJECT_DIR"), ("GITHUB_ACTIONS", "GITHUB_WORKSPACE")]
)
def test_a_checkout_outside_the_workspace_is_told_to_name_its_base(
    platform, workspace, repo, cli, monkeypatch
):
    repo.commit("Start", {"a.py": "A = 1\n"})
    monkeypatch.setenv(platform, "true")
    monkeypatch.setenv(workspace, str(repo.path.parent / "elsewhere"))
    shown = cli(repo.path, "check")
    assert "--base REF" in " ".join((shown.out + shown.err).split())
