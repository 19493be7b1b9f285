"""`scan`, `check` and `fleet` with no POSIX-only call and no fork, in any of their processes."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from faultcast.code.reports.formats import format_names
from tests.processes import loading, posix_only
from tests.support import faultcast_json

pytestmark = posix_only


@pytest.fixture
def windows(tmp_path, cache_folder):
    code = (Path(__file__).parent / "without_posix.py").read_text()
    return {**loading(code, tmp_path), "DISGUISED_PROCESSES": str(tmp_path / "processes")}


def test_the_disguise_catches_what_windows_lacks(windows):
    calls = [
        "import fcntl",
        "from os import getuid",
        "import signal; signal.SIGKILL",
        "import subprocess; subprocess.run(['git'], start_new_session=True)",
        "import multiprocessing as m; m.get_context('fork').Process().start()",
        "import sys; assert sys.platform != 'win32'",
        "import os; os.getpid()",
    ]
    program = (
        "import sys\nfor call in sys.argv[1:]:\n"
        "  try: exec(call, {'__name__': 'faultcast.trial'}); print('ran')\n"
        "  except Exception: print('refused')"
    )
    said = subprocess.check_output([sys.executable, "-c", program, *calls], env={**os.environ, **windows})
    assert said.split() == [b"refused"] * 6 + [b"ran"]


@pytest.mark.parametrize("name", ["scan", "check"])
def test_cold_and_warm_and_in_every_format(project, windows, tmp_path, name):
    command = getattr(project, name)
    project.assert_true(command, env=windows)
    assert "faultcast.code.source.worker" in (tmp_path / "processes").read_text()
    also = [f"--also={each}={tmp_path}/reports/{each}" for each in format_names(name)]
    project.assert_true(command, *also, env=windows)
    assert sorted(os.listdir(tmp_path / "reports")) == sorted(format_names(name))


def test_a_fleets_workers_are_spawned(project, windows, tmp_path):
    (tmp_path / "list").write_text(str(project.path))
    assert faultcast_json("fleet", tmp_path / "list", env=windows)["repositories"][0]["functions"] == 7
    assert "main('')" in (tmp_path / "processes").read_text()
