import pytest

from faultcast import check
from faultcast.code.reports.check.reach import program_facts

SHOP = {
    "main.py": "import web\n\n\ndef main(argv):\n    if argv:\n        web.serve(argv)\n",
    "cron.py": "def main():\n    return 1\n",
    "web.py": "import db\n\n\ndef serve(n):\n    return db.read(n)\n",
    "db.py": "def read(n):\n    return n + 1\n\n\ndef unused(n):\n    return n + 2\n",
}


def checked(repo, path, old, new, files=SHOP):
    repo.commit("Start", files)
    repo.commit("Change", {path: files[path].replace(old, new)})
    result = check(repo.path, base="HEAD~")
    return result, dict(program_facts(result, "->"))


def test_a_small_edit_shows_who_reaches_it_and_no_difference(repo):
    result, facts = checked(repo, "db.py", "n + 1", "n - 1")
    [reach] = result.reached_from
    assert (reach.call_path, reach.share, reach.line) == (
        ["main.py::main", "web.py::serve", "db.py::read"],
        0.5,
        4,
    )
    # Half a pass, of the two passes of one main and the one of the other.
    assert result.reliability.share_of_run == pytest.approx(0.5 / 3, abs=1e-5)
    assert facts == {
        "Reached from": "`main.py::main`; an estimated 17% of a run's calls go through the change",
        "Call path": "`main` -> `serve` -> `read`",
    }


def test_entry_points_of_one_name_are_told_apart(repo):
    job = "import db\n\n\ndef run(n):\n    return db.read(n)\n"
    _, facts = checked(repo, "db.py", "n + 1", "n - 1", {"a.py": job, "b.py": job, "db.py": SHOP["db.py"]})
    assert facts["Reached from"].startswith("`a.py::run`, `b.py::run`;")


def test_code_that_no_run_reaches(repo):
    result, facts = checked(repo, "db.py", "n + 2", "n - 2")
    assert result.reliability.before == result.reliability.after
    assert list(facts.values()) == ["no entry point, as far as the code shows"]


def test_a_new_loop_of_calls_matters(repo):
    result, facts = checked(repo, "web.py", "    return", "    for k in n:\n        db.read(k)\n    return")
    assert result.reliability.after < result.reliability.before
    assert "expected failures rise by" in facts["Reliability"]


def test_a_call_that_takes_an_entry_point_away_is_no_improvement(repo):
    heavy = "def heavy(n):\n" + "    _step(n)\n" * 30
    small = "def light(n):\n    return n\n\n\ndef idle():\n    pass\n"
    library = {"lib.py": f"def _step(n):\n    return n\n\n\n{heavy}\n\n{small}"}
    result, _ = checked(repo, "lib.py", "    pass", "    if 0:\n        heavy(1)", library)
    assert result.reliability.failures_change > 0


def test_a_path_with_a_guessed_step_is_not_printed(repo):
    web = "import atexit, db\n\n\ndef serve(n):\n    atexit.register(db.read)\n"
    result, facts = checked(repo, "db.py", "n + 1", "n - 1", SHOP | {"web.py": web})
    assert [reach.certain for reach in result.reached_from] == [False]
    assert list(facts) == ["Reached from"] and facts["Reached from"].startswith("perhaps 1 of 2 entry points")


def test_code_that_an_unresolved_call_may_mean_is_not_called_unreached(repo):
    files = SHOP | {"web.py": "def serve(n):\n    return n.store.unused(1)\n"}
    assert checked(repo, "db.py", "n + 2", "n - 2", files)[1] == {}
