"""The Action and the GitLab job: linted, and their steps run here as a runner would run them."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest
import yaml

from tests.code.check.samples import tangled
from tests.code.forges.forge import TOKEN
from tests.code.probe import shop
from tests.support import ROOT, Repo

pytestmark = [
    pytest.mark.skipif(os.name == "nt", reason="the steps are run with a POSIX shell and paths"),
    pytest.mark.usefixtures("offline_pip"),
]


def succeed(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr


def shell(script, folder, variables):
    command = ["bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", script]
    variables = os.environ | {name: str(value) for name, value in variables.items()}
    return subprocess.run(command, cwd=folder, env=variables, text=True, capture_output=True)


@pytest.fixture
def pull(legacy, tmp_path):
    """A checkout one commit deep of a pull request's merge commit, which is on no branch."""
    legacy.git("switch", "-qc", "topic")
    legacy.commit("Ship", {"ship.py": tangled("ship", word="box")})
    legacy.git("switch", "-q", "main")
    legacy.commit("Pack", {"pack.py": tangled("pack", word="bag")})
    legacy.git("switch", "-q", "--detach")
    legacy.git("merge", "-q", "topic", "-m", "Merge")
    legacy.git("update-ref", "refs/pull/7/merge", "HEAD")
    legacy.git("switch", "-q", "main")
    checkout = Repo(tmp_path / "checkout")
    checkout.git("remote", "add", "origin", legacy.path.as_uri())
    checkout.git("fetch", "-q", "--depth=1", "origin", "refs/pull/7/merge")
    checkout.git("switch", "-q", "--detach", "FETCH_HEAD")
    return checkout


@pytest.fixture
def written(repo, cli):
    """What `init` writes for each platform."""
    for platform in ("github", "gitlab"):
        cli(
            repo.path,
            "init",
            "--ci",
            platform,
            "--source",
            "https://example.org/faultcast.git",
            "--rev",
            "v1",
            *("--review", "codex", "--test-command", "pytest -q && echo '$HOME: done'", "--min-lines", "20"),
        )
    return sorted(repo.path.glob(".github/workflows/*")), repo.path / ".gitlab-ci.yml"


OWN_WORKFLOWS, TEMPLATE = sorted(ROOT.glob(".github/workflows/*.yml")), ROOT / "ci/gitlab/faultcast.yml"
ACTIONS, PROBE_TEMPLATE = sorted(ROOT.glob("ci/github*/action.yml")), ROOT / "ci/gitlab/probe.yml"


def test_the_schemas_accept_every_file(written):
    succeed("check-jsonschema", "--builtin-schema", "github-workflows", *OWN_WORKFLOWS, *written[0])
    succeed("check-jsonschema", "--builtin-schema", "github-actions", *ACTIONS)
    succeed("check-jsonschema", "--builtin-schema", "gitlab-ci", TEMPLATE, PROBE_TEMPLATE, written[1])


@pytest.mark.skipif(not shutil.which("actionlint"), reason="actionlint is not installed")
def test_actionlint_accepts_the_workflows(written):
    succeed("actionlint", *OWN_WORKFLOWS, *written[0], cwd=ROOT)


@pytest.mark.skipif(not shutil.which("zizmor"), reason="zizmor is not installed")
def test_zizmor_finds_nothing_and_a_merge_queue_is_served(written):
    succeed("zizmor", "--offline", *OWN_WORKFLOWS, *written[0], *ACTIONS)
    assert "merge_group" in yaml.load(written[0][1].read_text(), yaml.BaseLoader)["on"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs the path")
@pytest.mark.parametrize("script", ["install.sh", "check.sh"])
def test_the_actions_python_is_told_where_its_library_is(script, tmp_path):
    for program in (tmp_path / "x64/bin/python", tmp_path / "faultcast-env/bin/faultcast"):
        program.parent.mkdir(parents=True)
        program.write_text('#!/bin/sh\necho "$LD_LIBRARY_PATH"\n')
        program.chmod(0o755)
    folder, python = ROOT / "ci/github", tmp_path / "x64/bin/python"
    variables = {"GITHUB_ACTION_PATH": folder, "RUNNER_TEMP": tmp_path, "PYTHON": python}
    done = shell(f"bash '{folder / script}'", tmp_path, variables | {"LD_LIBRARY_PATH": "/theirs"})
    assert set(done.stdout.splitlines()) == {f"{tmp_path}/x64/lib:/theirs"}, done


@pytest.mark.skipif(not shutil.which("shellcheck"), reason="ShellCheck is not installed")
def test_shellcheck_accepts_the_scripts(written):
    succeed("shellcheck", *(ROOT / "ci/github").glob("*.sh"), ROOT / ".ci/run", cwd=ROOT)
    for job, name in (
        (TEMPLATE, "faultcast"),
        (written[1], "faultcast"),
        (PROBE_TEMPLATE, "faultcast-probe"),
    ):
        script = "\n".join(yaml.safe_load(job.read_text())[name]["script"])
        succeed("shellcheck", "--shell=sh", "-", input=script)


def on_github(pull, forge, tmp_path):
    return forge.variables | {
        "GITHUB_ACTIONS": "true",
        "GITHUB_BASE_REF": "main",
        "GITHUB_SHA": pull.git("rev-parse", "HEAD"),
        "GITHUB_WORKSPACE": pull.path,
        "GITHUB_STEP_SUMMARY": tmp_path / "summary.md",
        "GITHUB_OUTPUT": tmp_path / "outputs",
        "GITHUB_TOKEN": "",
    }


def run_step(step, folder, variables, context):
    """Expressions are looked up whole in `context`."""
    own = {
        name: re.sub(r"\$\{\{ (.*?) \}\}", lambda found: context[found[1]], value)
        for name, value in step.get("env", {}).items()
    }
    return shell(step["run"], folder, variables | own)


def test_the_action_on_a_shallow_checkout(pull, release, start_forge, tmp_path):
    forge, folder, temporary = start_forge("github"), release.path / "ci/github", tmp_path / "runner temp"
    temporary.mkdir()
    variables = on_github(pull, forge, tmp_path) | {"GITHUB_ACTION_PATH": folder, "RUNNER_TEMP": temporary}
    context = {
        "steps.python.outputs.python-path": sys.executable,
        "inputs.args": "",
        "inputs.sarif": "found it.sarif",
        "inputs.token": TOKEN,
        "inputs.post == 'true' && github.event.pull_request != null": "true",
    }
    steps = [
        step for step in yaml.safe_load((folder / "action.yml").read_text())["runs"]["steps"] if "run" in step
    ]
    runs = [run_step(step, pull.path, variables, context) for step in steps]
    assert [run.returncode for run in runs] == [0, 0, 1], runs
    assert re.findall("^::error file=([^,]*)", runs[-1].stdout, re.MULTILINE) == ["ship.py"]
    outputs = dict(line.split("=", 1) for line in (tmp_path / "outputs").read_text().splitlines())
    assert (outputs["verdict"], len(outputs["stamp"])) == ("fail", 40)
    assert json.loads((temporary / outputs["report"]).read_bytes())["history"] == "full"
    assert "`ship`" in (tmp_path / "summary.md").read_text("utf-8")
    assert (pull.path / "found it.sarif").exists()
    assert any((temporary / "faultcast-cache").iterdir())

    context["inputs.args"] = "--top 3\n--warn-only"
    assert run_step(steps[-1], pull.path, variables, context).returncode == 0
    (comment,) = forge.comments
    assert "passed with 1 warning" in comment["body"]


def test_the_action_in_a_container_whose_user_does_not_own_the_checkout(legacy, tmp_path):
    variables = {
        "GIT_TEST_ASSUME_DIFFERENT_OWNER": 1,
        "GIT_CONFIG_GLOBAL": tmp_path / "gitconfig",
        "GITHUB_ACTION_PATH": ROOT / "ci/github",
        "GITHUB_OUTPUT": tmp_path / "outputs",
        "RUNNER_TEMP": tmp_path,
        "PYTHON": sys.executable,
    }
    (tmp_path / "faultcast-env").symlink_to(sys.prefix)
    scripts = [f'bash "$GITHUB_ACTION_PATH/{name}.sh"' for name in ("check", "prepare", "check")]
    assert [shell(script, legacy.path / "shop", variables).returncode for script in scripts] == [2, 0, 0]


def test_the_workflow_that_init_writes(pull, written, start_forge, tmp_path):
    forge = start_forge("github")
    pull.git("fetch", "-q", "--unshallow", "origin", "refs/pull/7/merge")
    step = yaml.safe_load(written[0][1].read_text())["jobs"]["faultcast"]["steps"][-1]
    done = run_step(step, pull.path, on_github(pull, forge, tmp_path), {"github.token": TOKEN})
    assert (done.returncode, len(forge.comments)) == (1, 1), done


def test_the_gitlab_jobs_on_a_shallow_clone(pull, legacy, release, written, start_forge, tmp_path):
    forge, image = start_forge("gitlab"), tmp_path / "image"
    succeed(sys.executable, "-m", "venv", "--without-pip", image)
    variables = forge.variables | {
        "GITLAB_CI": "true",
        "CI_PROJECT_DIR": pull.path,
        "CI_MERGE_REQUEST_TARGET_BRANCH_SHA": legacy.git("rev-parse", "main"),
        "FAULTCAST_SOURCE": f"git+{release.path.as_uri()}@main",
        "PIP_PYTHON": image / "bin/python",
        "PATH": f"{image / 'bin'}:{os.environ['PATH']}",
    }
    for path in (ROOT / "ci/gitlab/faultcast.yml", written[1]):
        job = yaml.safe_load(path.read_text())["faultcast"]
        own = {
            name: text.replace("$CI_PROJECT_DIR", str(pull.path)) for name, text in job["variables"].items()
        }
        done = shell("\n".join(job["script"]), pull.path, own | variables)
        assert (done.returncode, len(forge.comments)) == (1, 1), done
        assert (image / "bin/faultcast").exists()
        issues = json.loads((pull.path / job["artifacts"]["reports"]["codequality"]).read_bytes())
        assert "ship.py" in [issue["location"]["path"] for issue in issues]
        assert all((pull.path / name).exists() for name in job["artifacts"].get("paths", []))
        shutil.rmtree(pull.path / job["cache"]["paths"][0])
        (pull.path / job["artifacts"]["reports"]["codequality"]).unlink()
    without_token = shell("\n".join(job["script"][-2:]), pull.path, own | variables | {"FAULTCAST_TOKEN": ""})
    assert "untick `Protect variable`" in without_token.stderr


@pytest.fixture
def weakly_tested(repo):
    repo.commit("Start", shop.FILES)
    repo.git("update-ref", "refs/remotes/origin/main", "HEAD")
    repo.commit("Add the cart", {"shop/cart.py": shop.CART})
    return repo


def test_the_probes_action_hands_its_survivors_to_the_check(weakly_tested, start_forge, tmp_path):
    forge, folder = start_forge("github"), ROOT / "ci/github-probe"
    (tmp_path / "faultcast-env").symlink_to(sys.prefix)
    variables = on_github(weakly_tested, forge, tmp_path) | {
        "RUNNER_TEMP": tmp_path,
        "PYTHON": sys.executable,
    }
    context = {"steps.python.outputs.python-path": sys.executable, "inputs.args": "--jobs 1"}
    context["inputs.command"] = " ".join(shop.COMMAND)
    action = (folder / "action.yml").read_text()
    step = yaml.safe_load(action)["runs"]["steps"][-2]
    done = run_step(step, weakly_tested.path, variables | {"GITHUB_ACTION_PATH": folder}, context)
    assert done.returncode == 0, done
    assert ".token" not in action
    (tmp_path / "faultcast-probe").mkdir()
    shutil.move(tmp_path / "faultcast-probe.json", tmp_path / "faultcast-probe")
    variables |= {"GITHUB_ACTION_PATH": ROOT / "ci/github", "POST": "true", "FAULTCAST_TOKEN": TOKEN}
    shell('bash "$GITHUB_ACTION_PATH/check.sh"', weakly_tested.path, variables)
    assert "if total >= 100:" in forge.comments[0]["body"]


def test_the_gitlab_probe_runs_only_where_it_sees_no_token(weakly_tested, release, tmp_path):
    script = "\n".join(yaml.safe_load(PROBE_TEMPLATE.read_text())["faultcast-probe"]["script"])
    variables = {
        "CI_MERGE_REQUEST_DIFF_BASE_SHA": weakly_tested.git("rev-parse", "HEAD^"),
        "FAULTCAST_SOURCE": release.path,
        "FAULTCAST_PROBE_COMMAND": " ".join(shop.COMMAND),
        "TMPDIR": tmp_path,
    }
    refused = shell(script, weakly_tested.path, variables | {"FAULTCAST_TOKEN": TOKEN})
    assert (refused.returncode, "environment scope" in refused.stderr) == (2, True)
    done = shell(script, weakly_tested.path, variables)
    assert done.returncode == 0, done
    assert (
        shop.outcomes(json.loads((weakly_tested.path / "faultcast-probe.json").read_bytes())) == shop.OUTCOMES
    )


def test_the_job_that_reviews_can_write_nothing_and_is_not_for_forks(written):
    jobs = yaml.safe_load(written[0][0].read_text())["jobs"]
    assert jobs["review"]["permissions"] == {"contents": "read"}
    assert "head.repo.full_name == github.repository" in jobs["review"]["if"]
    assert "github.token" not in str(jobs["review"]) and "secrets." not in str(jobs["findings"])
    assert "--agent codex --min-lines 20" in str(jobs["review"])
    pipeline = yaml.safe_load(written[1].read_text())
    environments = [pipeline[name]["environment"]["name"] for name in pipeline]
    assert environments == ["faultcast", "faultcast-review", "faultcast"]
    assert (
        "SOURCE_PROJECT_ID == $CI_MERGE_REQUEST_PROJECT_ID" in pipeline["faultcast-review"]["rules"][0]["if"]
    )
