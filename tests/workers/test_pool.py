import os
import time

import psutil
import pytest

from faultcast.errors import FaultcastError
from faultcast.workers.pool import Lost, Pool, Task


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    """Workers import nothing from the current folder, and must find these tests."""
    monkeypatch.chdir(tmp_path)


def act(what, path=None):
    if what == "crash":
        os._exit(1)
    if what == "hang":
        time.sleep(300)
    if what == "refuse":
        raise FaultcastError("Not today.")
    if what == "signal":
        path.touch()
    while what == "wait" and not path.exists():
        time.sleep(0.01)
    print("This must not reach the pipe.", flush=True)
    return os.getpid() if what == "pid" else what


def test_a_crash_or_a_hang_costs_its_own_task_of_a_batch():
    tasks = [
        Task(what, (what,), seconds=0.3 if what == "hang" else 100, weight=0.1)
        for what in ("a", "crash", "b", "hang", "c")
    ]
    with Pool(1) as pool:
        results = dict(pool.run(act, tasks))
    assert results == {"a": "a", "crash": Lost.CRASHED, "b": "b", "hang": Lost.TIMED_OUT, "c": "c"}


def test_ordered_results_wait_for_an_earlier_task(tmp_path):
    tasks = [Task(what, (what, tmp_path / "flag")) for what in ("wait", "a", "signal")]
    with Pool(2) as pool:
        assert [key for key, _ in pool.run(act, tasks, ordered=True)] == ["wait", "a", "signal"]


def test_workers_stay_warm_until_an_error_which_is_raised_here():
    with Pool(1) as pool:
        first, second = (dict(pool.run(act, [Task(0, ("pid",))]))[0] for _ in range(2))
        assert first == second != os.getpid()
        with pytest.raises(FaultcastError, match="Not today"):
            list(pool.run(act, [Task(0, ("refuse",))]))
        assert not psutil.pid_exists(first)


def test_the_caller_can_give_up_while_it_waits():
    def give_up():
        raise TimeoutError

    with Pool(1) as pool, pytest.raises(TimeoutError):
        list(pool.run(act, [Task(0, ("hang",))], on_wait=give_up))
