import json
import os
import shutil
import subprocess
import sys
import textwrap
from collections import Counter

import pytest

from faultcast.code.traces import counts
from faultcast.code.traces.launch import record
from faultcast.code.traces.reading import read_traces
from faultcast.errors import FaultcastError
from tests.support import faultcast

# Name other interpreters here, separated as in PATH, to run these tests under them as well.
PYTHONS = [sys.executable, *filter(None, os.environ.get("FAULTCAST_TEST_PYTHONS", "").split(os.pathsep))]
LIBRARY = {
    "db.py": "def read(n=0):\n    return n\n\ndef broken():\n    raise KeyError\n",
    "web.py": "import db\n\ndef serve(n=0):\n    return db.read(n)\n",
    "batch.py": "import db\n\ndef run(n=0):\n    return db.read(n)\n",
}
PAUSE = "import asyncio\n\nasync def briefly():\n    for _ in range(5):\n        await asyncio.sleep(0)\n"


@pytest.fixture(params=PYTHONS)
def python(request):
    return request.param


@pytest.fixture
def project(tmp_path, monkeypatch):
    def write(files):
        for name, text in {**LIBRARY, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(textwrap.dedent(text))
        return tmp_path

    monkeypatch.chdir(tmp_path)
    return write


def passes(trace):
    """How many visits ran each function, by the module before."""
    found = Counter()
    for state in trace.states:
        caller = trace.modules[state.history[1]] if state.history[1:] > (-1,) else None
        for function, count in state.ran:
            if not (name := trace.functions[function][1]).startswith("<"):
                found[name, caller] += count
    return found


def transfers(trace):
    found = Counter()
    for state in trace.states:
        for target, count in state.next:
            found[trace.modules[state.history[0]], trace.modules[trace.states[target].history[0]]] += count
    return found


def test_calls_returns_and_exceptions_are_counted_exactly(project, python):
    main = """
        import batch, db, web
        for n in range(30):
            web.serve()
        try:
            db.broken()
        except KeyError:
            batch.run()
        raise SystemExit(7)
    """
    recording = record([python, "main.py"], project({"main.py": main}))
    assert (recording.exit_code, recording.notices, recording.trace.runs) == (7, [], 1)
    assert passes(recording.trace) == {
        ("serve", "main.py"): 30,
        ("read", "web.py"): 30,
        ("broken", "main.py"): 1,
        ("run", "main.py"): 1,
        ("read", "batch.py"): 1,
    }
    assert transfers(recording.trace)["db.py", "web.py"] == 30


def test_threads_and_subprocesses_are_followed_and_counted_once(project, python):
    main = """
        import multiprocessing, subprocess, sys, threading
        import batch, web

        if __name__ == "__main__":
            threads = [threading.Thread(target=web.serve) for _ in range(5)]
            [thread.start() for thread in threads]
            [thread.join() for thread in threads]
            subprocess.run([sys.executable, "-c", "import web; web.serve()"], check=True)
            for method in multiprocessing.get_all_start_methods()[:2]:
                pool = multiprocessing.get_context(method).Pool(1)
                pool.map(batch.run, range(4))
                pool.close() if sys.platform == "win32" else pool.terminate()
                pool.join()
    """
    found = passes(record([python, "main.py"], project({"main.py": main})).trace)
    assert found["read", "web.py"] == 6
    assert found["read", "batch.py"] == (4 if sys.platform == "win32" else 8)


def test_tasks_that_take_turns_do_not_seem_to_call_each_other(project, python):
    task = """
        import db, pause

        async def work():
            for _ in range(10):
                await pause.briefly()
                db.read()
    """
    files = {
        "pause.py": PAUSE,
        "left.py": task,
        "right.py": task,
        "main.py": """
            import asyncio, left, right

            async def both():
                await asyncio.gather(left.work(), right.work())

            asyncio.run(both())
        """,
    }
    trace = record([python, "main.py"], project(files)).trace
    assert passes(trace) == {
        ("both", None): 1,
        ("work", None): 2,
        **{(name, caller): 10 for name in ("briefly", "read") for caller in ("left.py", "right.py")},
    }
    assert transfers(trace)["pause.py", "right.py"] == 10
    assert ("left.py", "right.py") not in transfers(trace)


def test_a_cancelled_task_goes_on_in_the_module_that_catches_it(project, python):
    main = """
        import asyncio, db, pause

        async def careful():
            try:
                await pause.briefly()
            except asyncio.CancelledError:
                db.read()

        async def cancel():
            task = asyncio.ensure_future(careful())
            await asyncio.sleep(0)
            task.cancel()
            await task

        asyncio.run(cancel())
    """
    trace = record([python, "main.py"], project({"main.py": main, "pause.py": PAUSE})).trace
    assert passes(trace)["read", "main.py"] == 1


@pytest.mark.parametrize("runner", [["pytest", "-q", "-p", "no:cacheprovider"], ["unittest", "test_web"]])
def test_each_test_is_a_run_and_no_module(project, runner, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    tests = "import unittest, web\n\nclass T(unittest.TestCase):\n" + "".join(
        f"    def test_{number}(self): web.serve(); web.serve()\n" for number in range(3)
    )
    trace = record([sys.executable, "-m", *runner], project({"test_web.py": tests})).trace
    assert (trace.runs, sorted(trace.modules)) == (3, ["db.py", "web.py"])
    assert passes(trace)["serve", None] == 6


def test_another_environment_with_an_installed_copy_and_its_own_sitecustomize(project, monkeypatch):
    root = project({"src/shop/__init__.py": "def sell():\n    pass\n"})
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", root / "env"], check=True)
    shutil.copytree(root / "src" / "shop", next(root.glob("env/**/site-packages")) / "shop")
    (root / ".own").mkdir()
    (root / ".own" / "sitecustomize.py").write_text("import builtins; builtins.CODE = 3")
    monkeypatch.setenv("PYTHONPATH", str(root / ".own"))
    python = shutil.which("python", path=root / "env" / ("Scripts" if os.name == "nt" else "bin"))
    recording = record([python, "-c", "import shop; shop.sell(); raise SystemExit(CODE)"], root)
    assert (recording.exit_code, recording.trace.modules) == (3, ["src/shop/__init__.py"])


def test_the_number_of_histories_is_bounded(project, monkeypatch):
    monkeypatch.setattr(counts, "MAX_STATES", 6)
    main = "import batch, random, web\nfor _ in range(500):\n    random.choice([web.serve, batch.run])()\n"
    recording = record([sys.executable, "main.py"], project({"main.py": main}), order=8)
    assert len(recording.trace.states) <= 6 + 4
    assert sum(passes(recording.trace).values()) == 1000
    assert "kept at order 1" in recording.notices[0]


def test_the_command_passes_output_and_exit_code_on(project):
    project({"main.py": "import sys, web\nprint(web.serve(sys.argv[1:]))\nsys.exit(1)\n"})
    done = faultcast("trace", "--output", "out/t.json", "--", sys.executable, "main.py", "-o", expect=1)
    assert done.stdout == "['-o']\n"
    assert passes(read_traces(["out/t.json"], 4)[0])["read", "web.py"] == 1
    assert "Cannot run" in faultcast("trace", "--", "no-such-program", expect=2).stderr
    assert "No product code" in faultcast("trace", "--", sys.executable, "-c", "").stderr


def small_trace(**changes):
    state = {"history": [0, -1], "starts": 1, "seconds": 0.1, "ran": [[0, 1]], "next": []}
    outer = {key: changes.pop(key) for key in ("version", "runs") if key in changes}
    trace = {"format": "faultcast-trace", "version": 1, "order": 2, "runs": 1, "modules": ["a.py"]}
    return json.dumps({**trace, "functions": [[0, "f", 1]], "states": [{**state, **changes}], **outer})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (small_trace()[:-9], r"t\.json, line 1, column \d+: the trace is damaged"),
        (small_trace(version=3), "format 3.*Upgrade"),
        (small_trace(starts=-1), r"states\[0\]\.starts"),
        (small_trace(history=[5]), r"states\[0\]\.history"),
        (small_trace(next=[[1, 1]]), r"states\[0\]\.next"),
        (small_trace(ran=[[-1, 1]]), r"states\[0\]\.ran"),
        ('{"a": 1}', "neither"),
        ("", "holds no trace"),
    ],
)
def test_a_damaged_trace_names_the_place(tmp_path, text, words):
    (tmp_path / "t.json").write_text(text)
    with pytest.raises(FaultcastError, match=words):
        read_traces([tmp_path / "t.json"], 4)


@pytest.mark.parametrize("spoiler", ["cProfile.Profile().runcall(int)", "raises(RecursionError, spin)"])
def test_a_test_that_removes_the_hook_costs_no_later_test(project, spoiler):
    tests = f"""
        import cProfile
        from pytest import raises
        import web

        def spin(): spin()
        def test_spoiler(): {spoiler}
        def test_one(): web.serve()
        def test_two(): web.serve()
    """
    root = project({"tests/test_web.py": tests})
    recording = record([sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"], root)
    assert (recording.exit_code, recording.trace.runs) == (0, 3)
    assert sum(passes(recording.trace).values()) == 4
    assert bool(recording.notices) == (sys.version_info < (3, 12))
