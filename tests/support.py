"""Real repositories and the real command line, for tests."""

import json
import os
import re
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


def shared(relative):
    """A path in the folder of reference data beside the checkout; skips the test without it."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"../shared/{relative} is absent")
    return path


def possible_names(*names):
    """Those that a file can have on this system. Only Linux takes bytes that are not UTF-8."""
    refused = {"win32": '["<>:|?*\0-\x1f\udc80-\udcff]', "darwin": "[\udc80-\udcff]"}.get(sys.platform)
    return [name for name in names if not (refused and re.search(refused, name))]


def faultcast(*arguments, cwd=None, env=None, expect=0, **options):
    """Run the command line in its own process and check its exit code."""
    done = subprocess.run(
        [sys.executable, "-m", "faultcast", *map(str, arguments)],
        cwd=cwd,
        env={**os.environ, **(env or {})},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        **options,
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert expect is None or done.returncode == expect, done.stdout + done.stderr
    return done


def faultcast_json(*arguments, **options):
    return json.loads(faultcast(*arguments, "--format", "json", **options).stdout)


class Repo:
    """A git repository whose clock moves one day with each commit."""

    def __init__(self, path, *init_options):
        self.path = Path(path)
        self.now = datetime(2020, 1, 1, 12, tzinfo=UTC)
        self.path.mkdir(parents=True, exist_ok=True)
        self.git("init", "-q", "-b", "main", *init_options)

    def git(self, *arguments, author="Author", check=True):
        identity = {}
        for role in ("AUTHOR", "COMMITTER"):
            identity[f"GIT_{role}_NAME"] = author
            identity[f"GIT_{role}_EMAIL"] = f"{author.lower()}@example.org"
            identity[f"GIT_{role}_DATE"] = self.now.isoformat()
        done = subprocess.run(
            ["git", *map(str, arguments)], cwd=self.path, env={**os.environ, **identity}, capture_output=True
        )
        if b"cannot spawn sh" in done.stderr or b"'submodule' is not a git command" in done.stderr:
            pytest.skip("this git has no shell, which clones and submodules need")
        assert not check or done.returncode == 0, done.stderr.decode(errors="replace")
        return done.stdout.decode(errors="surrogateescape").strip()

    def write(self, files):
        """Write text or bytes under each name; None deletes the file."""
        for name, content in files.items():
            path = self.path / name
            if content is None:
                path.unlink()
                continue
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)

    def commit(self, message, files=None, *, author="Author", days=1):
        self.now += timedelta(days=days)
        self.write(files or {})
        self.git("add", "-A")
        self.git("commit", "-q", "--allow-empty", "-m", message, author=author)
        return self.git("rev-parse", "HEAD")

    def lose_object(self, name):
        """Delete the loose object that `name`, such as `HEAD:a.py`, stands for."""
        found = self.git("rev-parse", name)
        stored = self.path / ".git/objects" / found[:2] / found[2:]
        stored.chmod(0o600)  # Windows deletes no read-only file.
        stored.unlink()
