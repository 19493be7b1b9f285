"""Pipelines in `act` and `gitlab-ci-local`, on this machine and with no container. See .ci/runners."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

from tests.code.forges.forge import TOKEN

# GitHub's own actions cannot be fetched. Each stand-in is a script that does the part on which we rely.
_RESTORE = """
saved="$STORE/cache-$(printf %s "$KEY" | cksum | cut -d' ' -f1)"
echo "cache-primary-key=$KEY" >>"$GITHUB_OUTPUT"
if [ -d "$saved" ]; then cp -a "$saved" "$PLACE"; echo cache-hit=true >>"$GITHUB_OUTPUT"; fi
"""
_STAND_INS = {
    "actions/checkout": """
        git init -q . && git remote add origin "$ORIGIN"
        wanted=(--depth "${DEPTH:-1}")
        [ "$DEPTH" != 0 ] || wanted=('+refs/heads/*:refs/remotes/origin/*')
        git fetch -q origin "${wanted[@]}" "+$GITHUB_REF:refs/remotes/wanted"
        git switch -q --detach wanted
    """,
    "actions/setup-python": """
        home=$(mktemp -d -p "$STORE") && "$REAL_PYTHON" -m venv "$home"
        echo "python-path=$home/bin/python" >>"$GITHUB_OUTPUT"
        [ "$UPDATE" = false ] || echo "$home/bin" >>"$GITHUB_PATH"
    """,
    "actions/cache": "true",
    "actions/cache/restore": _RESTORE,
    "actions/cache/save": 'cp -aT "$PLACE" "$STORE/cache-$(printf %s "$KEY" | cksum | cut -d" " -f1)"',
    "actions/upload-artifact": 'mkdir -p "$STORE/$NAME" && cp -a "$PLACE" "$STORE/$NAME"',
    "actions/download-artifact": 'mkdir -p "$PLACE" && cp -a "$STORE/$NAME/." "$PLACE"',
}
_INPUTS = {
    "DEPTH": "fetch-depth",
    "UPDATE": "update-environment",
    "KEY": "key",
    "PLACE": "path",
    "NAME": "name",
}
_OUTPUTS = ("python-path", "cache-hit", "cache-primary-key")


def run_act(origin, forge, scratch, *, event="pull_request", actions=None, secrets=None):
    """Runs the workflows in `origin`, a Repo with refs/pull/7/merge.

    `actions` maps more names, such as `acme/faultcast@v1`, to folders. Runs with one `scratch` share caches.
    """
    folders = {**_stand_ins(scratch / "actions", [origin.path, *(actions or {}).values()]), **(actions or {})}
    ref = "refs/pull/7/merge" if event == "pull_request" else "refs/heads/main"
    base, head = (origin.git("rev-parse", name) for name in ("main", ref))
    payload = {"repository": {"default_branch": "main"}, "ref": ref}
    if event == "pull_request":
        sides = {
            "base": {"ref": "main", "sha": base},
            "head": {
                "ref": "topic",
                "sha": origin.git("rev-parse", "topic"),
                "repo": {"full_name": "acme/shop"},
            },
        }
        payload |= {"number": 7, "pull_request": {"number": 7, **sides}}
    else:
        payload |= {"before": origin.git("rev-parse", "main~"), "after": head}
    (scratch / "event.json").write_text(json.dumps(payload))
    (scratch / "store").mkdir(exist_ok=True)
    variables = {
        **{name: value for name, value in forge.variables.items() if name != "GITHUB_TOKEN"},
        "GITHUB_REF": ref,
        "SHA_REF": head,
        "ORIGIN": origin.path.as_uri(),
        "STORE": scratch / "store",
        "REAL_PYTHON": sys.executable,
    }
    options = [
        *("--platform=ubuntu-latest=-self-hosted", "--container-daemon-socket=-", "--no-cache-server"),
        *("--action-offline-mode", "--no-skip-checkout", f"--eventpath={scratch / 'event.json'}"),
        *(f"--local-repository={name}={folder}" for name, folder in folders.items()),
        *(f"--env={name}={value}" for name, value in variables.items()),
        *(f"--secret={name}={value}" for name, value in {"GITHUB_TOKEN": TOKEN, **(secrets or {})}.items()),
    ]
    own = {"ACT_DISABLE_VERSION_CHECK": "1", "DOCKER_HOST": f"unix://{scratch}/no-docker"}
    return _run(["act", event, *options], origin.path, scratch, own)


def _stand_ins(folder, users):
    """Under each name by which a workflow or an action in `users` asks for one."""
    for name, script in _STAND_INS.items():
        variables = {key: f"${{{{ inputs.{value} }}}}" for key, value in _INPUTS.items()}
        action = {
            "name": name,
            "inputs": {each: {"default": ""} for each in _INPUTS.values()},
            "outputs": {each: {"value": f"${{{{ steps.only.outputs.{each} }}}}"} for each in _OUTPUTS},
            "runs": {
                "using": "composite",
                "steps": [{"id": "only", "shell": "bash", "env": variables, "run": script}],
            },
        }
        (folder / name).mkdir(parents=True, exist_ok=True)
        (folder / name / "action.yml").write_text(yaml.safe_dump(action))
    texts = "".join(path.read_text() for user in users for path in Path(user).rglob("*.yml"))
    used = re.findall(r"uses: (actions/[\w-]+)[\w/]*(@\w+)", texts)
    return {name + version: folder / name for name, version in used}


def run_gitlab(origin, forge, scratch, *, source="merge_request_event", variables=None, scoped=None):
    """Runs the pipeline of `origin`'s branch `topic`. Artifacts are left in `scratch / "clone"`.

    `scoped` has, for each environment, the variables that only its jobs get.
    """
    clone = scratch / "clone"
    shutil.rmtree(clone, ignore_errors=True)
    origin.git("clone", "-q", "--branch", "topic", origin.path, clone)
    origin.git("-C", clone, "remote", "set-head", "origin", "main")
    origin.git("-C", clone, "remote", "set-url", "origin", f"{forge.url}/acme/shop.git")
    image = scratch / "image"  # Stands for python:3.13.
    subprocess.run([sys.executable, "-m", "venv", image], check=True)
    given = {**forge.variables, "CI_PIPELINE_SOURCE": source, "CI_PROJECT_PATH": "acme/shop"}
    # It names a folder of the image, even where the job runs without it.
    given["CI_PROJECT_DIR"] = f"{clone}/.gitlab-ci-local/builds/$CI_JOB_NAME_SLUG"
    if source == "merge_request_event":
        given["CI_MERGE_REQUEST_DIFF_BASE_SHA"] = origin.git("merge-base", "main", "topic")
        given |= dict.fromkeys(("CI_MERGE_REQUEST_PROJECT_ID", "CI_MERGE_REQUEST_SOURCE_PROJECT_ID"), "5")
    else:
        given["CI_OPEN_MERGE_REQUESTS"] = f"acme/shop!{given.pop('CI_MERGE_REQUEST_IID')}"
    limited = {
        name: {"values": {scope: value}}
        for scope, own in (scoped or {}).items()
        for name, value in own.items()
    }
    (clone / ".gitlab-ci-local-variables.yml").write_text(yaml.safe_dump(limited))
    given |= variables or {}
    options = [f"--variable={name}={value}" for name, value in given.items() if name not in limited]
    command = ["gitlab-ci-local", "--force-shell-executor", "--shell-isolation", *options]
    return _run(command, clone, scratch, {"PATH": f"{image / 'bin'}:{os.environ['PATH']}"})


def _run(command, folder, scratch, variables):
    home = {"HOME": tempfile.mkdtemp(dir=scratch), "NO_COLOR": "1"}
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "stdin": subprocess.DEVNULL}
    return subprocess.run(command, cwd=folder, env=inherited | home | variables, text=True, **output)
