"""A name in the user's files must not give a terminal orders."""

import contextlib
import json
import os
import subprocess
import sys

import pytest

from faultcast.output.csv_text import to_csv
from tests.code_samples import plain
from tests.support import faultcast

pty = pytest.importorskip("pty", reason="needs a POSIX terminal")
NAME = "a\x1b[2J\x9b\x07b"


def on_a_terminal(*arguments, cwd):
    near, far = pty.openpty()
    shown = b""
    with subprocess.Popen([sys.executable, "-m", "faultcast", *arguments], cwd=cwd, stdout=far) as process:
        os.close(far)
        with contextlib.suppress(OSError):
            while data := os.read(near, 65536):
                shown += data
    os.close(near)
    assert process.returncode == 0
    return shown.decode()


@pytest.mark.parametrize(
    "command", ["metrics .", "scan", "estimate . --type service", "solve network net.json"]
)
def test_csv_is_escaped_for_a_terminal_and_a_pipe(repo, cache_folder, command):
    network = {"edges": [{"source": NAME, "target": "c", "probability": 0.9}]}
    repo.commit("Start", {f"{NAME}.py": plain("f"), "net.json": json.dumps(network)})
    arguments = *command.split(), "--format", "csv"
    shown = on_a_terminal(*arguments, cwd=repo.path)
    assert r"a\u001b[2J\u009b\u0007b" in shown and "\x1b" not in shown
    assert r"a\u001b[2J\u009b\u0007b" in faultcast(*arguments, cwd=repo.path).stdout


@pytest.mark.parametrize("command", ["scan", "plan", "explain a.py", "reliability", "trend"])
def test_notes_and_errors_are_escaped(repo, cache_folder, command):
    folder = f"{NAME}##[error]"
    repo.commit("Start", {"a.py": plain("f"), f"{folder}/b.py": plain("g")})
    repo.commit("Settle", {f"{folder}/faultcast.toml": "fix_pattern = 'bug'"})
    said = faultcast(*command.split(), cwd=repo.path).stderr
    said += faultcast(*command.split(), "--rev", folder, cwd=repo.path, expect=2).stderr
    assert "[2J" in said and "\x1b" not in said and "##[" not in said


def test_csv_escapes_control_characters_but_keeps_tabs_and_line_breaks():
    assert to_csv(["a\0"], [["\x1b[2J\x9b\x07\té\nb"]]) == 'a\\u0000\n"\\u001b[2J\\u009b\\u0007\té\nb"\n'
