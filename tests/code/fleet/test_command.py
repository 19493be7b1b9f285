import csv
import http.server
import os
import signal
import threading

import pytest

from tests.code_samples import plain, tangled
from tests.processes import group_of, loading, posix_only, started, wait_until
from tests.support import Repo, faultcast, faultcast_json

STALLS_ON_WILD = """
import sys, time
def watch(event, details):
    if event == "open" and str(details[0]).endswith("b.py") and "-c" in sys.orig_argv:
        time.sleep(300)
sys.addaudithook(watch)
"""


def stored(cache_folder):
    """Each stored result's repository, and the identity of its file, which a new scan replaces."""
    paths = cache_folder.glob("fleet-1/*.result")
    return {path.name.split("-")[-2]: (path.stat().st_ino, path.stat().st_mtime_ns) for path in paths}


def test_one_ranking_whose_rerun_scans_only_what_changed(listing, cache_folder):
    report = faultcast_json("fleet", listing, "--jobs", 1)
    scan = faultcast_json("scan", listing.parent / "wild")
    assert [(found["name"], found["flagged"]) for found in report["repositories"]] == [
        ("wild", 1),
        ("calm", 0),
    ]
    assert report["functions"][0] == {**scan["functions"][0], "repository": "wild"}
    assert [failure["name"] for failure in report["failed"]] == ["broken"]

    before = stored(cache_folder)
    (listing.parent / "calm/a.py").write_text(tangled("f") + tangled("k"))
    rows = list(csv.DictReader(faultcast("fleet", listing, "--format", "csv").stdout.splitlines()))
    assert [(row["name"], row["flagged"]) for row in rows] == [
        ("calm", "2"),
        ("wild", "1"),
        ("broken", ""),
    ]
    after = stored(cache_folder)
    assert after["wild"] == before["wild"] and after["calm"] != before["calm"]

    for name in ("text", "markdown", "html"):
        done = faultcast("fleet", listing, "--format", name)
        assert done.stdout.index("calm") < done.stdout.index("wild") < done.stdout.index("Not scanned")
        assert "1 repository could not be scanned" in done.stderr
    assert stored(cache_folder) == after


@posix_only
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_an_interrupted_run_keeps_its_results_and_leaves_no_worker(listing, cache_folder, tmp_path, ending):
    with started("faultcast", "fleet", listing, "--jobs", 1, env=loading(STALLS_ON_WILD, tmp_path)) as run:
        before = wait_until(lambda: stored(cache_folder))
        (os.killpg if ending == "SIGINT" else os.kill)(run.pid, getattr(signal, ending))
        assert run.communicate(timeout=60) == ("", "")
        wait_until(lambda: not group_of(run))
    assert list(before) == ["calm"]
    assert len(faultcast_json("fleet", listing)["repositories"]) == 2
    assert stored(cache_folder)["calm"] == before["calm"]


class Refuses(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_error(403)

    def log_message(self, *details):
        pass


def test_urls_are_fetched_and_passwords_kept_nowhere(tmp_path, cache_folder):
    origin = Repo(tmp_path / "origin")
    origin.commit("Start", {"a.py": plain("f")})
    with http.server.HTTPServer(("127.0.0.1", 0), Refuses) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        private = f"http://me:hunter2@127.0.0.1:{server.server_port}/private.git"
        (tmp_path / "list").write_text(f"{origin.path.as_uri()}\n{private}\n")
        first = faultcast("fleet", tmp_path / "list", "--no-cache", env={"no_proxy": "127.0.0.1"})
        server.shutdown()
    assert "1 function in 1 repository" in first.stdout and "403" in first.stdout
    assert "hunter2" not in first.stdout + first.stderr
    assert not cache_folder.exists()

    (tmp_path / "list").write_text(origin.path.as_uri())
    faultcast("fleet", tmp_path / "list")
    (clone,) = cache_folder.glob("clones-1/*")
    (clone / "HEAD.lock").touch()  # As a killed git leaves it.
    head = origin.commit("Fix a crash", {"a.py": plain("f").replace("1", "2")})
    report = faultcast_json("fleet", tmp_path / "list")
    assert report["repositories"][0]["revision"] == head
    assert report["functions"][0]["history"]["fixes"] == 1


def test_a_list_with_nothing_to_scan_is_an_error(tmp_path):
    (tmp_path / "list").write_text("absent\n")
    done = faultcast("fleet", tmp_path / "list", expect=2)
    assert "does not exist" in done.stdout and "No repository" in done.stderr


@pytest.mark.parametrize("options", [(), ("--no-cache",)])
def test_clones_are_read_where_git_finds_no_bare_repository_and_inside_a_hook(
    tmp_path, cache_folder, options
):
    origin, hooked = Repo(tmp_path / "origin"), Repo(tmp_path / "hooked")
    head = origin.commit("Start", {"a.py": plain("f")})
    (tmp_path / "list").write_text(origin.path.as_uri())
    (tmp_path / "gitconfig").write_text("[safe]\nbareRepository = explicit\n")
    variables = {
        "GIT_CONFIG_GLOBAL": str(tmp_path / "gitconfig"),
        "GIT_DIR": str(hooked.path / ".git"),
        "GIT_WORK_TREE": str(hooked.path),
        "GIT_OBJECT_DIRECTORY": str(hooked.path / ".git/objects"),
    }
    report = faultcast_json("fleet", tmp_path / "list", *options, env=variables)
    assert [found["revision"] for found in report["repositories"]] == [head]
    assert hooked.git("count-objects").startswith("0 objects")
