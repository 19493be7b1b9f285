import json
import random
import subprocess
import sys

import pytest

from tests.code.coverage.reports import CART, CART_TESTS, REPORTS, lay_out, lcov, measure_python


def check(cli, repo, *options, expect=0):
    return json.loads(
        cli(repo.path, "check", "--base", "main", "--format", "json", *options, expect=expect).out
    )


def untested(result):
    return [(hint["line"], hint["end_line"]) for hint in result["hints"] if hint["kind"] == "untested"]


def assert_agrees_with_diff_cover(cli, repo, report):
    verdict = repo.path.parent / "diff-cover.json"
    options = ["--compare-branch", "main", "--format", f"json:{verdict}", "--src-roots", "src/main/java"]
    command = [sys.executable, "-m", "diff_cover.diff_cover_tool", report, *options]
    subprocess.run(command, cwd=repo.path, check=True, capture_output=True)
    theirs, ours = json.loads(verdict.read_text()), check(cli, repo, "--coverage", report)
    lines, covered = ours["coverage"]["lines"], ours["coverage"]["covered"]
    assert (lines, lines - covered) == (theirs["total_num_lines"], theirs["total_num_violations"])
    missed = {line for file in theirs["src_stats"].values() for line in file["violation_lines"]}
    assert missed == missed & {line for first, last in untested(ours) for line in range(first, last + 1)}
    assert {line for run in untested(ours) for line in run} <= missed
    assert 0 < covered < lines
    return ours


@pytest.mark.parametrize("report", [name for name in REPORTS if name.endswith((".xml", ".info"))])
def test_the_numbers_are_diff_covers(report, repo, cli):
    path, file = lay_out(report, repo.path)
    source = (repo.path / path).read_text()
    rows = source.splitlines(keepends=True)
    added = {4, 9, *random.Random(report).sample(range(len(rows)), 9)}
    repo.commit("Start", {path: "".join(row for number, row in enumerate(rows) if number not in added)})
    repo.git("checkout", "-qb", "topic")
    repo.commit("Finish", {path: source})
    file.write_text(file.read_text().replace("/builds/shop", str(repo.path)))  # diff-cover moves no path.
    assert_agrees_with_diff_cover(cli, repo, file.name)


def test_changed_tests_count_as_in_diff_cover_and_the_tests_to_run_are_named(repo, cli):
    repo.commit("Start", {"shop/cart.py": CART.replace("return 10", "return 9").partition("def refund")[0]})
    repo.git("checkout", "-qb", "topic")
    repo.commit(
        "Refund", {"shop/cart.py": CART, "tests/test_cart.py": CART_TESTS.partition("def test_small")[0]}
    )
    measure_python(repo.path, "xml")
    assert untested(assert_agrees_with_diff_cover(cli, repo, "coverage.xml")) == [(16, 17)]
    assert check(cli, repo, "--coverage", ".coverage")["coverage"]["tests"] == [
        "tests/test_cart.py::test_large"
    ]


TAX = "def tax(total):\n    rate = 5\n    return total / rate\n"


def test_a_file_that_no_test_loads_is_untested_where_the_report_would_have_listed_it(repo, cli):
    repo.commit("Start", {"tool/pyproject.toml": "", ".coveragerc": "[run]\nomit = wsgi.py\n"})
    repo.git("checkout", "-qb", "topic")
    unmeasured = {
        "pay.js": "function pay() {\n  f();\n}\n",
        "rates.py": "A = 1\n",
        "tool/x.py": TAX,
        "wsgi.py": TAX,
    }
    repo.commit("Add", {"cart.py": CART, "tax.py": TAX, **unmeasured})
    repo.write({"lcov.info": lcov({"cart.py": {3: 1, 4: 1, 5: 1}})})
    result = check(cli, repo, "--coverage", "lcov.info", "--min-coverage", 0.42)
    assert (untested(result), result["coverage"]["not_measured"]) == ([(2, 3)], list(unmeasured))
    check(cli, repo, "--coverage", "lcov.info", "--min-coverage", 0.43, expect=1)
    assert result["coverage"]["unreported"] == {"tool/x.py": 2}
    assert [found["status"] for found in result["findings"] if found["rule"] == "min-coverage"] == ["warning"]


def test_one_packages_report_does_not_meet_the_limit_for_another(repo, cli):
    code = "function load() {\n  return f();\n}\n"
    manifests = {f"packages/{name}/package.json": "{}" for name in "ab"}
    repo.commit(
        "Start", {**manifests, "packages/b/src/main.js": code, "packages/b/.gitignore": "config.js\n"}
    )
    repo.git("checkout", "-qb", "topic")
    repo.commit("Add another language", {"tax.py": TAX})
    report = lcov({"src/main.js": {1: 1, 2: 1}, "src/config.js": {1: 1, 2: 1}})
    repo.write({"packages/b/lcov.info": report, "packages/b/src/config.js": code})
    options = "--coverage", "packages/b/lcov.info", "--min-coverage", 0.9
    assert check(cli, repo, *options)["findings"] == []
    repo.commit("Add", {"packages/a/src/config.js": code})
    result = check(cli, repo, *options, expect=1)
    assert [(f["rule"], f["path"]) for f in result["findings"]] == [
        ("min-coverage", "packages/a/src/config.js")
    ]
    assert untested(result) == []
    print(cli(repo.path, "check", "--base", "main", *options, expect=1).out)


def test_a_later_line_of_a_statement_counts_once_as_the_statement(repo, cli):
    python = "def f(n):\n    if n:\n        return g(\n            OLD,\n            OLD,\n        )\n"
    python += '    else:  # OLD\n        """\n        OLD\n        """\n'
    script = "export const a = {\n  size: OLD,\n  mOLD() {\n    return h(1)\n      .OLD();\n  },\n};\n"
    repo.commit("Start", {"a.py": python, "a.js": script})
    repo.git("checkout", "-qb", "topic")
    repo.commit("Edit", {"a.py": python.replace("OLD", "new"), "a.js": script.replace("OLD", "now")})
    repo.write({"lcov.info": lcov({"a.py": {1: 1, 2: 1, 3: 0}, "a.js": {1: 1, 4: 0}})})
    result = check(cli, repo, "--coverage", "lcov.info", "--min-coverage", 0.8, expect=1)
    assert (result["coverage"]["covered"], result["coverage"]["lines"]) == (1, 3)
    assert sorted(untested(result)) == [(4, 4), (5, 5)]


def test_a_report_of_the_work_tree_does_not_vouch_for_what_is_staged(repo, cli):
    repo.commit("Start")
    repo.write({"tax.py": TAX})
    repo.git("add", "tax.py")
    repo.write({"tax.py": TAX.replace("5", "6"), "lcov.info": lcov({"tax.py": {1: 1, 2: 1, 3: 1}})})
    shown = cli(repo.path, "check", "--staged", "--coverage", "lcov.info", "--format", "json").out
    assert json.loads(shown)["coverage"]["stale"] == ["tax.py"]
