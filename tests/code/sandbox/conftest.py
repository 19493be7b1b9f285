import contextlib
import sys

import pytest

from faultcast.code.project.files import Project
from faultcast.code.sandbox.sandbox import Command, Sandbox


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    (folder := tmp_path / "home").mkdir()
    monkeypatch.setenv("HOME", str(folder))
    for name in ("XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME"):
        monkeypatch.delenv(name, raising=False)
    return folder


@pytest.fixture
def make_sandbox(repo):
    """Of `repo`, as it is when this is called."""
    repo.commit("Start", {"a.txt": "first", ".gitignore": "build\n.venv\n"})
    with contextlib.ExitStack() as stack:
        yield lambda **options: stack.enter_context(
            Sandbox(stack.enter_context(Project(repo.path)), **options)
        )


def python(code, *arguments, **options):
    return Command([sys.executable, "-S", "-c", code, *map(str, arguments)], 60, **options)


def shell(script, **options):
    return Command(["sh", "-ec", script], 60, **options)
