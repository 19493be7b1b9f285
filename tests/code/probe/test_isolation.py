"""The tests see the mutated code, and the user's files and processes are as they were."""

import json
import os
import shutil
import signal
import venv

import psutil
import pytest

from tests.code.probe.shop import CART, CHECKS, COMMAND, OUTCOMES, outcomes, probe, state_of
from tests.processes import posix_only, started, wait_until

FINDER = """\
import importlib.util, sys
class Finder:
    def find_spec(name, path=None, target=None):
        return importlib.util.spec_from_file_location(name, {init!r}) if name == "shop" else None
sys.meta_path.append(Finder)
"""


@posix_only
@pytest.mark.parametrize("install", ["path", "finder"])
def test_a_package_in_editable_mode_loads_the_seeded_code(shop, cli, install):
    """These are the two things that build backends put into site-packages."""
    (shop.path / "src").mkdir()
    (shop.path / "shop").rename(shop.path / "src/shop")
    venv.create(shop.path / ".venv", symlinks=True)
    [packages] = shop.path.glob(".venv/lib/*/site-packages")
    (packages / "finder.py").write_text(FINDER.format(init=str(shop.path / "src/shop/__init__.py")))
    (packages / "shop.pth").write_text(str(shop.path / "src") if install == "path" else "import finder")
    shop.write({"tests/run.py": CHECKS + "open('out.log', 'w')\n", "out.log": "mine"})
    before = state_of(shop.path)
    assert outcomes(probe(cli, shop, command=(".venv/bin/python", "tests/run.py"))) == OUTCOMES
    assert state_of(shop.path) == before


@posix_only
@pytest.mark.skipif(not shutil.which("node"), reason="needs Node")
def test_a_workspace_package_is_seeded_and_node_modules_is_not_written(repo, cli):
    test = (
        "require('assert')(require('@shop/cart')(require('two')) === 4);"
        "require('fs').mkdirSync('node_modules/.cache/x', {recursive: true});"
    )
    repo.commit("Start", {".gitignore": "node_modules", "test/run.js": test})
    repo.write(
        {"cart/index.js": "module.exports = (n) => n + n;", "node_modules/two/index.js": "module.exports = 2"}
    )
    for folder in ("@shop", ".cache"):
        (repo.path / "node_modules" / folder).mkdir()
    (repo.path / "node_modules/@shop/cart").symlink_to("../../cart")
    before = state_of(repo.path)
    assert outcomes(probe(cli, repo, command=("node", "test/run.js"))) == {1: "caught"}
    assert state_of(repo.path) == before


@posix_only
def test_a_build_folder_that_names_the_project_builds_in_the_copy(shop, cli):
    script = f"cd {shop.path} && git rev-parse HEAD > build/made && {' '.join(COMMAND)}"
    shop.write({"build/CMakeCache.txt": "", "build/deep/make.sh": script})
    assert outcomes(probe(cli, shop, command=("sh", "build/deep/make.sh"))) == OUTCOMES
    assert not (shop.path / "build/made").exists()


@posix_only
def test_what_lies_beside_the_project_is_found_from_the_copy(shop, cli, tmp_path):
    (tmp_path / "library").mkdir()
    (tmp_path / "run.sh").write_text("cd ../library && cd - && " + " ".join(COMMAND))
    assert outcomes(probe(cli, shop, command=("sh", "../run.sh"))) == OUTCOMES
    assert (tmp_path / "library").is_dir()


def test_the_tests_get_no_token_but_one_that_is_passed(shop, cli):
    check = "from os import getenv; assert getenv('MY_TOKEN') and not getenv('CI_JOB_TOKEN')"
    shop.write({"tests/run.py": f"{check}\n{CHECKS}"})
    assert outcomes(probe(cli, shop, "--pass-env", "MY_TOKEN", CI_JOB_TOKEN="a", MY_TOKEN="b")) == OUTCOMES


@pytest.fixture
def hanging(shop):
    """The last mutant that runs never ends, and starts a process outside its group. Gives the two ids."""
    (ids := shop.path / "ids.log").touch()
    hang = f"""
import os, subprocess, time
from shop.cart import discount
if discount(1):
    child = subprocess.Popen(["sleep", "600"], start_new_session=True)
    print(os.getpid(), child.pid, file=open({str(ids)!r}, "w"), flush=True)
    time.sleep(600)
"""
    shop.write({"tests/run.py": hang + CHECKS, "shop/cart.py": CART.partition("\n\n")[0] + "\n"})
    return lambda: [int(word) for word in ids.read_text().split()]


@posix_only
def test_an_endless_loop_is_a_timeout_and_leaves_no_process(shop, cli, hanging):
    assert outcomes(probe(cli, shop, "--link", "ids.log"))[4] == "timeout"
    assert hanging() and not any(map(psutil.pid_exists, hanging()))


@posix_only
def test_the_budget_ends_a_run_and_counts_what_is_left(shop, cli):
    result = probe(cli, shop, "--budget", 0.5, command=("sleep", "600"))
    assert (result["stopped"], result["faults"], result["not_tried"]) == ("budget", [], 4)


@posix_only
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupt_reports_and_even_a_kill_leaves_nothing(shop, hanging, tmp_path, number):
    (scratch := tmp_path / "scratch").mkdir()
    before = state_of(shop.path)
    arguments = ("probe", "--link", "ids.log", "--format", "json", "--", *COMMAND)
    with started("faultcast", *arguments, cwd=shop.path, env={"TMPDIR": str(scratch)}) as process:
        ids = wait_until(hanging)
        os.killpg(process.pid, number)
        output, _ = process.communicate()
    wait_until(lambda: not any(map(psutil.pid_exists, ids)) and not any(scratch.iterdir()))
    assert {path.name for path, _ in state_of(shop.path).items() ^ before.items()} == {"ids.log"}
    if number == signal.SIGINT:
        result = json.loads(output)
        assert (process.returncode, result["stopped"], outcomes(result)[2]) == (
            130,
            "interrupted",
            "survived",
        )
