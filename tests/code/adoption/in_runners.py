"""The pipelines in real runners. Too slow for every change: pytest collects this only from .ci/runners."""

import json
import os
import re
import shlex

import pytest
import yaml

from tests.code.adoption.runners import run_act, run_gitlab
from tests.code.check.samples import tangled
from tests.code.forges.forge import TOKEN
from tests.code.probe import shop
from tests.code.review import shop as reviewed
from tests.support import ROOT

pytestmark = pytest.mark.usefixtures("offline_pip")


def propose(origin, files):
    """Commits what is there, and opens request 7 from the branch `topic`. Then `main` moves on."""
    origin.commit("Set up the pipeline")
    origin.git("switch", "-qc", "topic")
    origin.commit("Ship", files)
    origin.git("switch", "-q", "main")
    origin.commit("Pack", {"pack.py": tangled("pack", word="bag")})
    origin.git("switch", "-q", "--detach")
    origin.git("merge", "-q", "topic", "-m", "Merge")
    origin.git("update-ref", "refs/pull/7/merge", "HEAD")
    origin.git("switch", "-q", "main")


SHIP = {"ship.py": tangled("ship", word="box")}


def assert_blocks_ship(done, forge):
    assert (done.returncode, len(forge.comments)) == (1, 1), done.stdout
    assert "`ship`" in forge.comments[0]["body"]
    assert set(re.findall(r"\[`(\w+\.py):", forge.comments[0]["body"])) == {"ship.py"}


def test_the_workflow_that_init_writes(legacy, release, cli, start_forge, tmp_path):
    forge = start_forge("github")
    cli(legacy.path, "init", "--ci", "github", "--source", release.path)
    propose(legacy, SHIP)
    assert_blocks_ship(run_act(legacy, forge, tmp_path), forge)
    forge.requests.clear()
    pushed = run_act(legacy, forge, tmp_path, event="push")
    assert (pushed.returncode, forge.requests) == (1, []), pushed.stdout
    assert set(re.findall(r"error file=([^,]*)", pushed.stdout)) == {"pack.py"}, pushed.stdout


def test_the_action_on_a_shallow_checkout(legacy, release, start_forge, tmp_path):
    forge = start_forge("github")
    steps = [{"uses": "actions/checkout@v6"}, {"uses": "acme/faultcast/ci/github@v1"}]
    legacy.write(workflow({"faultcast": {"steps": steps}}))
    propose(legacy, SHIP)
    done = run_act(legacy, forge, tmp_path, actions={"acme/faultcast@v1": release.path})
    assert_blocks_ship(done, forge)
    assert "could not be fetched" not in done.stdout


def test_the_probes_action_hands_its_survivors_to_the_check(repo, release, start_forge, tmp_path):
    forge, checkout = start_forge("github"), {"uses": "actions/checkout@v6", "with": {"fetch-depth": 0}}
    probe = {"uses": "acme/faultcast/ci/github-probe@v1", "with": {"command": " ".join(shop.COMMAND)}}
    check = {"uses": "acme/faultcast/ci/github@v1", "with": {"probe": True}}
    repo.write(
        shop.FILES
        | workflow(
            {"probe": {"steps": [checkout, probe]}, "check": {"needs": "probe", "steps": [checkout, check]}}
        )
    )
    propose(repo, {"shop/cart.py": shop.CART})
    done = run_act(repo, forge, tmp_path, actions={"acme/faultcast@v1": release.path})
    assert forge.comments and "if total >= 100:" in forge.comments[0]["body"], done.stdout


def workflow(jobs):
    jobs = {name: {"runs-on": "ubuntu-latest", **job} for name, job in jobs.items()}
    return {".github/workflows/own.yml": yaml.safe_dump({"on": "pull_request", "jobs": jobs})}


@pytest.mark.parametrize(
    ("pipeline", "source"), [(None, "merge_request_event"), ("unit:\n  script: [echo tested]\n", "push")]
)
def test_the_job_that_init_writes(pipeline, source, legacy, release, cli, start_forge, tmp_path):
    forge = start_forge("gitlab")
    legacy.write({".gitlab-ci.yml": pipeline} if pipeline else {})
    cli(legacy.path, "init", "--ci", "gitlab", "--source", release.path)
    propose(legacy, SHIP)
    assert_blocks_ship(run_gitlab(legacy, forge, tmp_path, source=source), forge)


def test_the_gitlab_template(legacy, release, start_forge, tmp_path):
    forge, template = start_forge("gitlab"), (ROOT / "ci/gitlab/faultcast.yml").read_text()
    legacy.write({"template.yml": template, ".gitlab-ci.yml": "include: template.yml\n"})
    propose(legacy, SHIP)
    done = run_gitlab(legacy, forge, tmp_path, variables={"FAULTCAST_SOURCE": release.path})
    assert_blocks_ship(done, forge)
    # This runner collects no Code Quality report, so it is read where the job left it.
    issues = json.loads(
        (tmp_path / "clone/.gitlab-ci-local/builds/faultcast/gl-code-quality-report.json").read_bytes()
    )
    assert "ship.py" in {issue["location"]["path"] for issue in issues}
    assert (tmp_path / "clone/faultcast.html").exists()


MODEL_KEY = {"CODEX_API_KEY": "key-for-the-model"}


@pytest.fixture
def propose_for_review(repo, release, cli, tmp_path, monkeypatch):
    """A regression, with a stand-in for npm that installs an agent which knows of it."""
    witness = f"import os\n\nassert not os.environ.get('CODEX_API_KEY')\n{reviewed.EMPTY_CART}"
    claim, tools = reviewed.claim(tmp_path / "empty-cart", witness), tmp_path / "tools"
    scripts = {
        "agent": f'[ "$CODEX_API_KEY" ] && grep -q "shop/cart.py" && cp -R {claim} "$FAULTCAST_CLAIMS"',
        "npm": f'[ "$5" = @openai/codex ] && install -D {tools}/agent "$4/bin/codex"',
    }
    tools.mkdir()
    for name, script in scripts.items():
        (tools / name).write_text(f"#!/bin/sh\n{script}\n")
        (tools / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tools}:{os.environ['PATH']}")

    def prepare(forge):
        files = {"shop/__init__.py": "", "shop/cart.py": reviewed.BEFORE}
        repo.commit("Start", files | {"tests/test_cart.py": reviewed.TESTS})
        options = "--review", "codex", "--test-command", shlex.join(reviewed.COMMAND)
        cli(repo.path, "init", "--ci", forge, "--source", release.path, *options)
        propose(repo, {"shop/cart.py": reviewed.CART})

    return prepare


def assert_posts_the_regression(done, forge):
    assert (done.returncode, len(forge.comments)) == (0, 1), done.stdout
    assert "An empty cart raises ZeroDivisionError" in forge.comments[0]["body"], done.stdout


def test_the_review_on_github(propose_for_review, repo, start_forge, tmp_path):
    forge = start_forge("github")
    propose_for_review("github")
    assert_posts_the_regression(run_act(repo, forge, tmp_path, secrets=MODEL_KEY), forge)


def test_the_review_on_gitlab(propose_for_review, repo, start_forge, tmp_path):
    forge = start_forge("gitlab")
    propose_for_review("gitlab")
    careless = run_gitlab(repo, forge, tmp_path, variables=MODEL_KEY)
    assert careless.returncode and "Set that variable's environment scope" in careless.stdout
    scoped = {"faultcast": {"FAULTCAST_TOKEN": TOKEN}, "faultcast-review": MODEL_KEY}
    assert_posts_the_regression(run_gitlab(repo, forge, tmp_path, scoped=scoped), forge)
