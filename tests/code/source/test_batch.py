import os
import signal
import subprocess
import sys
import threading
import time

import pytest

from faultcast.cache import Cache
from faultcast.code.source.analysis import analyse
from faultcast.code.source.batch import Source, analyse_many
from faultcast.code.source.units import Skipped, SkippedThisTime

# Python loads this into every worker. No known file crashes a parser, so some are made to.
FAULTS = """
import os, sys, time
if "-c" in sys.orig_argv:
    from faultcast.code.source import analysis
    real = analysis.analyse
    def analyse(name, content, **options):
        if b"crash" in content:
            os.abort()
        if b"raise" in content:
            raise RuntimeError("oh")
        if b"greedy" in content:
            bytes(3 << 30)
        if b"hang" in content:
            with open(os.environ["HUNG_PID"], "w") as stream:
                stream.write(str(os.getpid()))
            time.sleep(100)
        return real(name, content, **options)
    analysis.analyse = analyse
"""


def sources(**files):
    return [Source(f"{name}.py", code, code.encode) for name, code in files.items()]


@pytest.fixture
def hung_pid(tmp_path, monkeypatch):
    (tmp_path / "faults").mkdir()
    (tmp_path / "faults/sitecustomize.py").write_text(FAULTS)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "faults"), prepend=os.pathsep)
    monkeypatch.setenv("HUNG_PID", str(tmp_path / "pid"))
    return tmp_path / "pid"


def test_workers_give_what_one_process_gives_in_the_order_asked():
    files = sources(**{f"m{n}": f"def f{n}(a): return g(a) or {n}" for n in range(130)}, bad="def (")
    threads = set(threading.enumerate())
    found = analyse_many(files, cache=Cache(None), jobs=2)
    assert list(found.items()) == [(file.path, analyse(file.path, file.load())) for file in files]
    assert "faultcast-worker" not in [thread.name for thread in set(threading.enumerate()) - threads]


def test_the_cache_goes_by_content_language_and_options(tmp_path):
    def unreadable():
        raise PermissionError(13, "Permission denied")

    cache = Cache(tmp_path)
    first = analyse_many(sources(a="def f(): pass", b="def ("), cache=cache)
    moved = [Source("c.py", "def f(): pass", unreadable), Source("d.py", "def (", unreadable)]
    assert analyse_many(moved, cache=cache) == {
        "c.py": first["a.py"],
        "d.py": Skipped("d.py", first["b.py"].reason),
    }
    missed = {"c.py": SkippedThisTime("c.py", "cannot be read: Permission denied")}
    assert analyse_many(moved[:1], cache=cache, engine="lizard") == missed
    unlinked = analyse_many(sources(a="def f(): pass", e="def g(): pass"), cache=cache, links=False)
    assert analyse_many(moved[:1], cache=cache, links=False) == {"c.py": unlinked["a.py"]}
    assert not unlinked["a.py"].links
    assert analyse_many(sources(e="def g(): pass"), cache=cache)["e.py"].links
    assert isinstance(analyse_many([moved[0]._replace(path="c.rb")], cache=cache)["c.rb"], Skipped)


def test_a_crash_or_a_hang_costs_one_file_and_is_not_cached(hung_pid, tmp_path, monkeypatch):
    files = sources(a="a = 1", b="crash", c="c = 1", d="hang", e="raise", f="f = 1")
    found = analyse_many(files, cache=Cache(tmp_path / "cache"), jobs=1, seconds=3)
    assert {path: result.reason for path, result in found.items() if isinstance(result, Skipped)} == {
        "b.py": "the parser crashed",
        "d.py": "the parser ran out of time",
        "e.py": "the parser failed: RuntimeError('oh')",
    }
    monkeypatch.delenv("PYTHONPATH")
    again = analyse_many(files, cache=Cache(tmp_path / "cache"))
    assert not any(isinstance(result, Skipped) for result in again.values())


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the limit")
def test_a_parser_past_its_memory_costs_one_file(hung_pid):
    found = analyse_many(sources(a="greedy = 1", b="def f(): pass"), cache=Cache(None))
    assert "MemoryError" in found["a.py"].reason
    assert len(found["b.py"].functions) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_ends_a_busy_worker(hung_pid, tmp_path):
    (tmp_path / "a.py").write_text("hang")
    with subprocess.Popen(
        [sys.executable, "-m", "faultcast", "metrics", "--no-cache", tmp_path / "a.py"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not (hung_pid.exists() and hung_pid.read_text()):
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert (process.wait(20), process.stderr.read()) == (130, b"")
    with pytest.raises(ProcessLookupError):
        os.kill(int(hung_pid.read_text()), 0)


def test_a_script_needs_no_main_guard_and_a_warm_run_loads_no_parser(tmp_path):
    (tmp_path / "script.py").write_text(
        "import pathlib, sys\n"
        "from faultcast.cache import Cache\n"
        "from faultcast.code.source.batch import Source, analyse_many\n"
        "found = analyse_many([Source('a.py', 'k', b'def f(): 1'.strip)], cache=Cache(pathlib.Path('c')))\n"
        "loaded = {'tree_sitter', 'lizard', 'faultcast.workers.pool'} & set(sys.modules)\n"
        "print(found['a.py'].functions[0].name, *loaded)"
    )
    runs = [subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, text=True) for _ in range(2)]
    assert runs == ["f faultcast.workers.pool\n", "f\n"]


def test_workers_never_import_from_the_scanned_folder(tmp_path, monkeypatch):
    (tmp_path / "tree_sitter_python.py").write_text("raise SystemExit")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", ["", *sys.path])
    assert analyse_many(sources(a="def f(): pass"), cache=Cache(None))["a.py"].functions
