import pytest

from faultcast.code.fleet.jobs import WORKER_DIED
from faultcast.code.fleet.runner import FailedScan, run_jobs
from faultcast.code.fleet.store import SummaryStore
from faultcast.errors import FaultcastError
from tests.code.fleet.work import act, calls, jobs


def test_a_failure_costs_its_own_job_and_only_failures_run_again(tmp_path):
    names = "a", "refuses", "dies-once", "raises", "dies", "b"
    for _ in range(2):
        outcomes = run_jobs(act, jobs(tmp_path, *names), store=tmp_path / "store", workers=2)
        assert list(outcomes.items()) == [
            ("a", b"A"),
            ("refuses", FailedScan("Not today.")),
            ("dies-once", b"DIES-ONCE"),
            ("raises", FailedScan("KeyError: 'k'")),
            ("dies", WORKER_DIED),
            ("b", b"B"),
        ]
    assert [len(calls(tmp_path, name)) for name in names] == [1, 2, 2, 2, 4, 1]


def test_a_result_that_is_stale_or_damaged_is_made_again(tmp_path):
    store = SummaryStore(tmp_path / "store")
    for job in jobs(tmp_path, "kept", "stale", "cut"):
        store.put(job, b"stored")
    (cut,) = (tmp_path / "store").glob("cut-*")
    cut.write_bytes(cut.read_bytes()[:-1])
    wanted = [*jobs(tmp_path, "kept", "cut"), *jobs(tmp_path, "stale", key="2")]
    outcomes = run_jobs(act, wanted, store=tmp_path / "store", workers=1)
    assert outcomes == {"kept": b"stored", "cut": b"CUT", "stale": b"STALE"}


def test_a_store_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(FaultcastError, match=r"Cannot keep results in .*file"):
        run_jobs(act, jobs(tmp_path, "a"), store=tmp_path / "file/store")
