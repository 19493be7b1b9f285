"""The hooks, installed from a git URL by the real pre-commit and run by the real git."""

import subprocess
import sys

import pytest

from tests.code.check.samples import SIMPLE, stage, tangled

SHIP = SIMPLE + tangled("ship", word="box")
SUMS = "shop/sums.py"


@pytest.fixture
def hooked(legacy, release, offline_pip, cli, monkeypatch, tmp_path_factory):
    monkeypatch.setenv("PRE_COMMIT_HOME", str(tmp_path_factory.getbasetemp() / "pre-commit"))
    for role in ("AUTHOR", "COMMITTER"):
        monkeypatch.setenv(f"GIT_{role}_NAME", "Author")
        monkeypatch.setenv(f"GIT_{role}_EMAIL", "author@example.org")
    cli(legacy.path, "init", "--ci", "none", "--source", release.path)
    with open(legacy.path / ".pre-commit-config.yaml", "a") as config:
        config.write("      - id: faultcast-push\n")
    legacy.commit("Adopt Faultcast")
    install = [sys.executable, "-m", "pre_commit", "install", "-t", "pre-commit", "-t", "pre-push"]
    subprocess.run(install, cwd=legacy.path, check=True, capture_output=True)
    return legacy


def git(folder, command, *, blocked):
    done = subprocess.run(["git", *command.split()], cwd=folder, capture_output=True, text=True)
    output = done.stdout + done.stderr
    assert done.returncode == blocked, output
    assert ("Failed: 1 problem" if blocked else "\nPassed") in output, output
    return output


def test_commit_all_and_commit_of_a_path(hooked):
    hooked.write({SUMS: SHIP, "shop/billing.py": tangled(blocks=0)})
    assert "shop/sums.py:3  ship" in git(hooked.path, "commit -am Ship", blocked=True)
    hooked.git("add", SUMS)
    assert "settle: risk fell" in git(hooked.path, "commit -m Simplify shop/billing.py", blocked=False)


def test_only_the_staged_part_of_a_file_counts(hooked):
    harmless = SIMPLE.replace("+", "-")
    stage(hooked, {SUMS: SHIP})
    hooked.write({SUMS: SHIP + "# Not staged.\n"})
    git(hooked.path, "commit -m Ship", blocked=True)
    stage(hooked, {SUMS: harmless})
    hooked.write({SUMS: harmless + tangled("ship", word="box")})
    git(hooked.path, "commit -m Subtract", blocked=False)
    assert "def ship" in (hooked.path / SUMS).read_text()


def test_a_linked_worktree(hooked, tmp_path):
    linked = tmp_path / "linked"
    hooked.git("worktree", "add", "-q", "-b", "topic", linked)
    (linked / SUMS).write_text(SHIP)
    git(linked, "commit -am Ship", blocked=True)
    subprocess.run(["git", "mv", "shop/billing.py", "shop/money.py"], cwd=linked, check=True)
    assert "1 moved" in git(linked, "commit -m Move", blocked=False)


def test_a_push_catches_what_skipped_the_commit_hook(hooked, tmp_path):
    hooked.git("clone", "-q", "--bare", ".", tmp_path / "origin.git")
    hooked.git("remote", "add", "-f", "origin", tmp_path / "origin.git")
    hooked.write({SUMS: SHIP})
    hooked.git("commit", "-qam", "Ship", "--no-verify")
    git(hooked.path, "push origin main", blocked=True)
    hooked.write({SUMS: SIMPLE + tangled("ship", 0)})
    hooked.git("commit", "-qam", "Simplify", "--no-verify")
    git(hooked.path, "push origin main:topic", blocked=False)
