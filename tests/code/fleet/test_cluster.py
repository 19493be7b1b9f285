import contextlib
import json
import os
import signal
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from faultcast.code.fleet import cluster as on_cluster
from faultcast.code.fleet.runner import FailedScan, run_jobs
from faultcast.errors import FaultcastError
from tests.code.fleet.work import act, calls, jobs
from tests.processes import posix_only, started, wait_until
from tests.support import ROOT, faultcast

distributed = pytest.importorskip("distributed")
pytestmark = posix_only


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """`dask scheduler` and two `dask worker`s, on loopback. The tests below use it up, in their order."""
    folder = tmp_path_factory.mktemp("dask")
    loopback = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    with contextlib.ExitStack() as stack:

        def dask(*arguments):
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            path = os.pathsep.join(filter(None, [str(ROOT), os.getenv("PYTHONPATH")]))
            return stack.enter_context(
                started("dask", *arguments, *loopback, env={"PYTHONPATH": path}, **quiet)
            )

        def address():
            with contextlib.suppress(OSError, ValueError):
                return json.loads((folder / "scheduler.json").read_text())["address"]

        scheduler = dask("scheduler", "--port", 0, "--scheduler-file", folder / "scheduler.json")
        place = wait_until(address)
        single = "--nthreads", 1, "--no-nanny", "--local-directory", folder
        workers = [dask("worker", place, *single).pid for _ in range(2)]
        with distributed.Client(place, set_as_default=False) as client:
            wait_until(lambda: len(client.nthreads()) == 2)
        yield SimpleNamespace(address=place, scheduler=scheduler.pid, workers=workers)


def test_a_cluster_gives_the_report_that_local_processes_give(cluster, listing):
    arguments = "fleet", listing, "--format", "json", "--no-cache"
    report = faultcast(*arguments, "--scheduler", cluster.address).stdout
    assert report == faultcast(*arguments).stdout
    assert [found["name"] for found in json.loads(report)["repositories"]] == ["wild", "calm"]


def test_the_job_of_a_killed_worker_moves_to_the_other(cluster, tmp_path):
    wanted = jobs(tmp_path, "a", "stalls-once", "refuses", "b")
    with ThreadPoolExecutor() as threads:
        run = threads.submit(run_jobs, act, wanted, store=tmp_path / "store", scheduler=cluster.address)
        (victim,) = wait_until(lambda: calls(tmp_path, "stalls-once"))
        assert victim in cluster.workers
        os.kill(victim, signal.SIGKILL)
        outcomes = run.result(120)
    assert outcomes == {
        "a": b"A",
        "stalls-once": b"STALLS-ONCE",
        "refuses": FailedScan("Not today."),
        "b": b"B",
    }
    assert sorted(calls(tmp_path, "stalls-once")) == sorted(cluster.workers)


def test_a_lost_scheduler_loses_no_finished_result(cluster, tmp_path):
    wanted, store = jobs(tmp_path, "a", "stalls-once"), tmp_path / "store"
    with ThreadPoolExecutor() as threads:
        run = threads.submit(run_jobs, act, wanted, store=store, workers=1, scheduler=cluster.address)
        wait_until(lambda: calls(tmp_path, "stalls-once"))
        os.kill(cluster.scheduler, signal.SIGKILL)
        with pytest.raises(FaultcastError, match="Lost the Dask scheduler"):
            run.result(120)
    assert run_jobs(act, wanted, store=store) == {"a": b"A", "stalls-once": b"STALLS-ONCE"}
    assert len(calls(tmp_path, "a")) == 1


def test_a_scheduler_with_no_worker_is_not_waited_on_for_ever(tmp_path, monkeypatch):
    monkeypatch.setattr(on_cluster, "WORKERLESS_SECONDS", 0.3)
    empty = distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with empty, pytest.raises(FaultcastError, match="has had no worker"):
        run_jobs(act, jobs(tmp_path, "a"), store=tmp_path, scheduler=empty.scheduler_address)


def test_an_address_with_no_scheduler_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(on_cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(FaultcastError, match=f"Cannot reach a Dask scheduler at {address}"):
            run_jobs(act, jobs(tmp_path, "a"), store=tmp_path, scheduler=address)
