"""The hint, with reports and with a linter that the check runs."""

import json
import shlex
import sys

import pytest

from faultcast.errors import FaultcastError
from tests.code.check.samples import SIMPLE, check, stage, tangled

RUFF = f"{shlex.quote(sys.executable)} -m ruff check --isolated --no-cache --select F"


def places(result):
    return [(hint.path, hint.line) for hint in result.hints if hint.kind == "lint"]


def report(repo, name, *lines):
    (file := repo.path.parent / name).write_text("".join(f"{line}\n" for line in lines))
    return [str(file)]


def test_with_one_report_only_changed_lines_count_and_with_two_any_line(repo):
    repo.commit("Start", {"a.py": SIMPLE, "b.py": SIMPLE, "ci.yml": "a: 1\n"})
    repo.write({"a.py": SIMPLE + "x = 1\n", "ci.yml": "a: 1\nb: 2\n"})
    old = ["a.py:1: old", "ci.yml:1: old"]
    new = report(repo, "new", *old, "a.py:3: x", "b.py:2: error: broken", "ci.yml:2: b")
    assert places(check(repo, lint=new)) == [("a.py", 3), ("ci.yml", 2)]
    result = check(repo, lint=new, base_lint=report(repo, "old", *old), overrides={"fail_on": ("lint",)})
    assert places(result) == [("b.py", 2), ("a.py", 3), ("ci.yml", 2)]
    assert (result.verdict, result.hints[0].function) == ("fail", "add")


def test_a_comment_accepts_a_warning_but_not_by_accepting_its_function(repo):
    repo.commit("Start", {"a.py": SIMPLE})
    text = "# faultcast: ignore it is small\n" + SIMPLE + "\nimport os  # faultcast: ignore for its effect\n"
    repo.write({"tests/test_b.py": text})
    result = check(repo, lint=report(repo, "new", "tests/test_b.py:3: odd", "tests/test_b.py:5: unused"))
    assert places(result) == [("tests/test_b.py", 3)]
    assert [finding.excuse for finding in result.findings] == ["for its effect"]


def test_a_command_sees_the_index_and_the_base_and_not_the_disk(repo):
    pytest.importorskip("ruff")
    repo.commit("Start", {"a.py": "import os\nimport re\n\nre.purge()\n"})
    stage(repo, {"a.py": None, "b.py": "# Moved.\nimport os\nimport re\n\n"})
    repo.write({"c.py": "import sys\n"})
    assert places(check(repo, staged=True, lint_command=[RUFF])) == [("b.py", 3)]
    assert (repo.path / "c.py").exists() and not (repo.path / "a.py").exists()


@pytest.mark.parametrize(
    ("program", "complaint"),
    [("print('a.py:1: odd', flush=True); 1 / 0", "Traceback"), ("raise SystemExit(2)", "exited with 2")],
)
def test_a_command_that_crashes_is_an_error(repo, program, complaint):
    repo.commit("Start", {"a.py": SIMPLE})
    with pytest.raises(FaultcastError, match=complaint):
        check(repo, lint_command=[shlex.join([sys.executable, "-c", program])])


def test_a_scan_orders_warnings_by_the_risk_of_their_function(repo, cli):
    repo.commit("Start", {"a.py": "import os\n" + SIMPLE + tangled()})
    (file,) = report(repo, "all", "a.py:1: F401 os", "a.py:3: odd", "a.py:9: worse")
    found = json.loads(cli(repo.path, "scan", "--lint", file, "--format", "json").out)["lint"]
    assert [(w["line"], w["function"]) for w in found] == [(9, "settle"), (3, "add"), (1, None)]
    for name in ("text", "markdown"):
        assert "os (F401)" in cli(repo.path, "scan", "--lint", file, "--format", name).out
    report(repo, "all", "a.py:1: F401 os", "a.py:9: <b>worse</b>")
    cli(repo.path, "scan", "--lint", file, "--format", "html", "--output", "page.html")
    shown = (repo.path / "page.html").read_text().partition('id="lint"')[2]
    assert shown.index("&lt;b&gt;worse") < shown.index("F401")
