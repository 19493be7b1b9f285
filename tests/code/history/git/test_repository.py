"""Git as other systems and versions have it."""

import os
import shutil
import threading

import pytest

from faultcast.code.history.git.repository import find_repository
from tests.code.history.samples import module, pasts
from tests.support import faultcast

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the stand-ins are shell scripts")


def launcher(folder, first_line=""):
    """A PATH whose git runs the real one as its child, as on Windows."""
    folder.mkdir()
    (folder / "git").write_text(f'#!/bin/sh\n{first_line}\n"{shutil.which("git")}" "$@"\nexit $?\n')
    (folder / "git").chmod(0o755)
    return f"{folder}{os.pathsep}{os.environ['PATH']}"


def test_abandoning_a_stream_ends_the_git_behind_a_launcher(repo, tmp_path, monkeypatch):
    repo.commit("Start", {"big.txt": "line\n" * 1_000_000})
    monkeypatch.setenv("PATH", launcher(tmp_path / "bin"))

    def abandon():
        with pytest.raises(KeyError), find_repository(repo.path).stream("show", feed=b"") as output:
            raise KeyError(output.read(1))

    thread = threading.Thread(target=abandon, daemon=True)
    thread.start()
    thread.join(60)
    assert not thread.is_alive()


def test_an_old_git_is_refused(repo, tmp_path):
    path = launcher(tmp_path / "bin", 'case "$*" in *" version") echo "git version 2.24.4"; exit;; esac')
    refusal = faultcast("scan", repo.path, env={"PATH": path}, expect=2).stderr
    assert "version 2.24, and Faultcast needs 2.30" in refusal


def test_the_encoding_of_logs_changes_nothing(repo):
    for value in (1, 2):
        repo.commit("Fix größe", {"m.py": module(alpha=value)})
    expected = pasts(repo, cache=False)
    repo.git("config", "i18n.logOutputEncoding", "UTF-16")
    assert pasts(repo, cache=False) == expected
