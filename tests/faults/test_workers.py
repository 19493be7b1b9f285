"""Ctrl-C, and parsers that crash or hang. No known file does that to a parser, so some are made to."""

import json
import os
import shutil
import signal

import pytest

from tests.code_samples import plain
from tests.processes import group_of, loading, posix_only, started, wait_until
from tests.support import faultcast, faultcast_json

pytestmark = [posix_only, pytest.mark.usefixtures("cache_folder")]

FAULTY_PARSER = """
import ctypes, os, sys
from faultcast.code.source import limits
limits.PARSE_SECONDS = float(os.environ["PARSE_SECONDS"])
if "-c" in sys.orig_argv:
    from faultcast.code.source import analysis
    real = analysis.analyse
    def analyse(name, content, **options):
        if b"crash" in content:
            ctypes.string_at(0)
        if b"hang" in content:
            open(os.environ["HUNG"], "w").close()
            ctypes.PyDLL(None).sleep(600)  # In C and holding the interpreter's lock, as a parser would.
        return real(name, content, **options)
    analysis.analyse = analyse
"""


def faulty_parser(folder, seconds):
    return {**loading(FAULTY_PARSER, folder), "HUNG": str(folder / "hung"), "PARSE_SECONDS": str(seconds)}


def test_a_crash_and_a_hang_cost_one_file_each_and_only_this_once(repo, tmp_path):
    repo.commit("Start", {f"{name}.py": plain(name) for name in ("a", "crash", "d", "hang", "z")})
    result = faultcast_json("scan", "--jobs", 1, cwd=repo.path, env=faulty_parser(tmp_path, 4))
    assert sorted(function["name"] for function in result["functions"]) == ["a", "d", "z"]
    assert {item["path"]: item["reason"] for item in result["skipped"]} == {
        "crash.py": "the parser crashed",
        "hang.py": "the parser ran out of time",
    }
    again = faultcast_json("scan", cwd=repo.path)
    assert (len(again["functions"]), again["skipped"]) == (5, [])


def test_the_gate_reports_a_file_that_crashed_its_parser(repo, tmp_path):
    repo.commit("Start", {"a.py": plain("a")})
    repo.write({"crash.py": plain("crash"), "b.py": plain("b")})
    repo.git("add", ".")
    arguments = "check", "--staged", "--fail-on-skipped", "--format", "json"
    result = json.loads(
        faultcast(*arguments, cwd=repo.path, env=faulty_parser(tmp_path, 60), expect=1).stdout
    )
    assert [function["name"] for function in result["functions"]] == ["b"]
    assert result["skipped"] == [{"path": "crash.py", "reason": "the parser crashed"}]


STALLED_GIT = """#!/bin/sh
case "$*" in *diff-tree*) touch "$HUNG.git"; exec sleep 600;; esac
exec "{git}" "$@"
"""


@pytest.mark.parametrize("send", ["killpg", "kill"], ids=["from a terminal", "to the scan alone"])
def test_ctrl_c_ends_a_hung_parser_and_a_stalled_git(repo, tmp_path, send):
    """Both would go on for ten minutes, so that any end at all is the interrupt's doing."""
    repo.commit("Start", {"hang.py": plain("hang")})
    (tmp_path / "git").write_text(STALLED_GIT.format(git=shutil.which("git")))
    (tmp_path / "git").chmod(0o755)
    variables = {**faulty_parser(tmp_path, 600), "PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    with started("faultcast", "scan", "--output", tmp_path / "report", cwd=repo.path, env=variables) as scan:
        wait_until(lambda: (tmp_path / "hung").exists() and (tmp_path / "hung.git").exists())
        getattr(os, send)(scan.pid, signal.SIGINT)
        assert (*scan.communicate(timeout=30), scan.returncode) == ("", "", 130)
        wait_until(lambda: not group_of(scan))
    assert not (tmp_path / "report").exists()
