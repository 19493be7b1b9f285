import contextlib
import signal
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import msgspec
import pytest

from faultcast.errors import FaultcastError
from faultcast.web.jobs.tasks import Solve
from faultcast.web.problems import Refusal
from faultcast.web.store.database import MIGRATIONS, Database
from faultcast.web.store.drawings import Drawing, Drawings
from faultcast.web.store.results import Results
from tests.web.serving import BRIDGE, DENSE, ENDLESS, SLOW, Server, is_alive, until

TASK = Solve("network", b"{}", ".json", {})

# Kills itself from inside the statement that stores a result, after SQLite has spilled pages to disk.
KILLED_IN_MID_WRITE = """
import os, pathlib, sys
from faultcast.web.store.database import Database
from faultcast.web.store.results import Results
database = Database(pathlib.Path(sys.argv[1]))
with database.connection() as connection:
    connection.create_function("die", 0, lambda: os.kill(os.getpid(), 9))
    connection.execute("CREATE TEMP TRIGGER cut AFTER UPDATE ON results BEGIN SELECT die(); END")
Results(database).finish("second", b'"%s"' % (b"x" * 10_000_000), 1)
"""


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "store.sqlite"
    with contextlib.closing(Database(path)) as database:
        results = Results(database)
        results.add("first", TASK)
        results.finish("first", b"[1]", 1)
        results.add("second", TASK)
    return path


def ask(path, statement):
    with contextlib.closing(sqlite3.connect(path)) as connection:
        return connection.execute(statement).fetchone()[0]


def test_a_kill_in_mid_write_leaves_whole_results_only(path):
    assert subprocess.run([sys.executable, "-c", KILLED_IN_MID_WRITE, path]).returncode == -signal.SIGKILL
    assert path.with_name("store.sqlite-wal").stat().st_size > 1_000_000
    with contextlib.closing(Database(path)) as database:
        assert bytes(Results(database).get("first").result) == b"[1]"
        assert list(Results(database).unfinished()) == [("second", TASK)]
    assert ask(path, "PRAGMA integrity_check") == "ok"


def test_results_and_accepted_work_survive_a_kill_and_a_restart(tmp_path):
    database = tmp_path / "store.sqlite"
    with Server(database) as server:
        finished = server.solve("network", BRIDGE).json()
        accepted = server.solve("network", DENSE, **SLOW, wait=0).json()["id"]
        workers = server.descendants()
        server.stop(signal.SIGKILL)
    until(lambda: not any(map(is_alive, workers)))
    assert ask(database, f"SELECT status FROM results WHERE id = '{accepted}'") == "queued"

    with Server(database) as server, ThreadPoolExecutor() as clients:
        assert server.result(finished["id"]) == finished
        assert server.result(accepted, wait=100)["status"] == "done"
        until(lambda: not server.slow_workers())
        waiting = clients.submit(server.solve, "network", DENSE, **ENDLESS)
        until(server.slow_workers)
        server.process.send_signal(signal.SIGINT)
        assert waiting.result().status_code == 202
        server.process.wait(60)
    assert (
        ask(database, f"SELECT status FROM results WHERE id = '{waiting.result().json()['id']}'") == "queued"
    )


def test_a_migration_keeps_the_rows_and_runs_once(path):
    later = [*MIGRATIONS, ["ALTER TABLE results ADD COLUMN label TEXT DEFAULT 'old'"]]
    for _ in range(2):
        Database(path, later).close()
    assert ask(path, "PRAGMA user_version") == len(later)
    assert ask(path, "SELECT label FROM results WHERE id = 'first'") == "old"
    with pytest.raises(FaultcastError, match="Upgrade Faultcast"):
        Database(path)


def test_models_saved_before_there_was_a_bin_stay_and_can_go_in_it(tmp_path):
    path = tmp_path / "first.sqlite"
    with contextlib.closing(Database(path, MIGRATIONS[:1])) as database, database.connection() as connection:
        connection.execute(
            "INSERT INTO drawings VALUES ('a', 'network', 'Ring', 7, '2026-01-02', ?)", [b"{}"]
        )
    saved = Drawing("network", "Ring", 7, msgspec.Raw(b"{}"))
    listed = [{"id": "a", "kind": "network", "name": "Ring", "updated": "2026-01-02"}]

    with contextlib.closing(Database(path)) as database:
        drawings = Drawings(database)
        drawings.erase("a")
        assert (drawings.listing(), drawings.listing(in_bin=True), drawings.get("a")) == (listed, [], saved)
        drawings.put_in_bin("a")
        assert (drawings.listing(), len(drawings.listing(in_bin=True))) == ([], 1)
        drawings.restore("a")
        assert (drawings.listing(), drawings.get("a")) == (listed, saved)
        drawings.put_in_bin("a")
        drawings.save("a", saved)
        assert drawings.get("a").revision == 8
        drawings.put_in_bin("a")
        drawings.erase("a")
        with pytest.raises(Refusal, match="for good"):
            drawings.restore("a")


def test_a_migration_that_fails_changes_nothing(path):
    with pytest.raises(FaultcastError):
        Database(path, [*MIGRATIONS, ["DELETE FROM results"], ["ALTER TABLE nowhere ADD COLUMN x"]])
    assert ask(path, "PRAGMA user_version") == len(MIGRATIONS)
    assert ask(path, "SELECT count(*) FROM results") == 2


def test_a_file_that_is_not_ours_is_left_alone(tmp_path):
    text, other = tmp_path / "notes.txt", tmp_path / "other.sqlite"
    text.write_text("Some notes. " * 100)
    with contextlib.closing(sqlite3.connect(other)) as connection:
        connection.execute("CREATE TABLE orders (id)")
    for path in (text, other):
        before = path.read_bytes()
        with pytest.raises(FaultcastError, match="--database"):
            Database(path)
        assert path.read_bytes() == before


def test_a_full_disk_is_named_and_loses_nothing(path):
    with contextlib.closing(Database(path)) as database:
        with database.connection() as connection:
            connection.execute("PRAGMA max_page_count = 20")
        with pytest.raises(Refusal, match="full"):
            Results(database).finish("second", b"1" * 1_000_000, 1)
        assert list(Results(database).unfinished()) == [("second", TASK)]
