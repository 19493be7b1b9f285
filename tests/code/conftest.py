import contextlib
import gc
import os
import shutil
import sysconfig
from types import SimpleNamespace

import pytest

from faultcast.cli.main import run
from tests.code.check.samples import SIMPLE, tangled
from tests.code.forges.forge import Forge
from tests.support import ROOT, Repo


@pytest.fixture
def legacy(repo):
    """A repository that already holds a flagged function."""
    repo.commit("Start", {"shop/billing.py": tangled(), "shop/sums.py": SIMPLE})
    return repo


@pytest.fixture
def cli(monkeypatch, capsys):
    """Runs the command line in this process, which spares a start-up for each case."""

    def call(folder, *arguments, expect=0, **variables):
        with monkeypatch.context() as patch:
            patch.chdir(folder)
            for name, value in {"FAULTCAST_DEBUG": 1, **variables}.items():
                patch.setenv(name, str(value))
            status = run(list(map(str, arguments)))
        gc.enable()
        out, err = capsys.readouterr()
        assert status == expect, out + err
        return SimpleNamespace(out=out, err=err)

    return call


@pytest.fixture
def start_forge(monkeypatch):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with contextlib.ExitStack() as stack:
        yield lambda kind: stack.enter_context(contextlib.closing(Forge(kind)))


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    """This checkout as a git repository of its own, as hooks and pipelines fetch it."""
    copy = Repo(tmp_path_factory.mktemp("release"))
    unneeded = shutil.ignore_patterns(".*", "__pycache__", "venv", "tests", "docs", "editors")
    shutil.copytree(ROOT, copy.path, ignore=unneeded, dirs_exist_ok=True)
    shutil.copy(ROOT / ".pre-commit-hooks.yaml", copy.path)
    copy.commit("Release")
    return copy


@pytest.fixture
def offline_pip(monkeypatch):
    """pip builds and installs Faultcast itself; its dependencies are borrowed from this environment."""
    for name, value in {
        "PYTHONPATH": sysconfig.get_path("purelib"),
        "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"],
        "PIP_NO_INDEX": "1",
        "PIP_NO_DEPS": "1",
        "PIP_IGNORE_INSTALLED": "1",
        "PIP_NO_BUILD_ISOLATION": "0",  # pip reads this one backwards.
        "PIP_DISABLE_PIP_VERSION_CHECK": "1",
        "VIRTUALENV_NO_PERIODIC_UPDATE": "1",
    }.items():
        monkeypatch.setenv(name, value)
