import json
import math
import re
import shutil
import sys

import pytest

from faultcast.code.probe.gamma import measure_gamma
from faultcast.code.results.probe import Fault
from tests.code.coverage.reports import lcov
from tests.code.probe.shop import CART, CHECKS, COMMAND, OUTCOMES, outcomes, probe

PYTEST = (sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider")


def logging_to(log):
    return f"open({str(log)!r}, 'a').write('run ')\n"


def test_a_survivor_is_shown_as_a_diff(shop, cli):
    shop.git("checkout", "-qb", "topic")
    shop.commit("Add the cart")
    result = probe(cli, shop, "--base", "main")
    assert outcomes(result) == OUTCOMES
    [survivor] = [fault for fault in result["faults"] if fault["outcome"] == "survived"]
    expected = {"function": "discount", "before": "if total > 100:", "after": "if total >= 100:", "passes": 2}
    assert survivor.items() >= expected.items()
    risks = [fault["risk"] for fault in result["faults"]]
    assert risks == sorted(risks, reverse=True) and risks[-1] > 0
    for form in ("text", "markdown"):
        shown = cli(shop.path, "probe", "--base", "main", "--format", form, "--", *COMMAND).out
        assert all(part in shown for part in ("`>` becomes `>=`", "+ if total >= 100:", "1 of 4 mutants"))


def test_the_check_reports_a_survivor_for_as_long_as_its_line_stands(shop, cli, tmp_path):
    cli(shop.path, "probe", "--output", saved := tmp_path / "probe.json", "--", *COMMAND)
    shop.write({"shop/cart.py": "\n" + CART})
    [run] = json.loads(cli(shop.path, "check", "--probe", saved, "--format", "sarif").out)["runs"]
    [found] = [result for result in run["results"] if result["ruleId"] == "survived"]
    assert found["locations"][0]["physicalLocation"]["region"]["startLine"] == 3
    assert "No test fails if `>` becomes `>=`" in found["message"]["text"]
    shop.write({"shop/cart.py": CART.replace("100", "99")})
    done = cli(shop.path, "check", "--probe", saved, "--format", "json")
    assert (json.loads(done.out)["hints"], "edited since" in done.err) == ([], True)
    saved.write_text('{"schema": 2}')
    assert "newer Faultcast" in cli(shop.path, "check", "--probe", saved, expect=2).err


def test_the_riskiest_functions_need_no_change(shop, cli):
    shop.commit("Add the cart")
    assert probe(cli, shop)["faults"] == []
    assert {fault["function"] for fault in probe(cli, shop, "--top", 1)["faults"]} == {"discount"}


def test_the_command_starts_where_the_probe_does(shop, cli):
    shop.write({"build/check.py": f"import sys; sys.path.append('..')\n{CHECKS}", "other/tax.py": "x = 5\n"})
    shop.write({"shop/test_it.py": f"import sys; sys.path.append('..')\n{CHECKS}"})
    for folder, script, paths in (("build", "check.py", 2), ("shop", "test_it.py", 1)):
        done = cli(shop.path / folder, "probe", "--format", "json", "--", sys.executable, script)
        faults = json.loads(done.out)["faults"]
        assert len({fault["path"] for fault in faults}) == paths
        assert [fault["line"] for fault in faults if fault["outcome"] == "survived"] == [2]


def test_a_comment_silences_one_fault(shop, cli):
    shop.write({"shop/cart.py": CART.replace("100:", "100:  # faultcast: ignore either will do")})
    result = probe(cli, shop)
    assert (sorted(outcomes(result)), result["ignored"]) == ([3, 4, 8], 1)


def test_outcomes_are_remembered_until_a_test_changes(shop, cli, tmp_path):
    log = tmp_path / "log"
    shop.write({"tests/run.py": logging_to(log) + CHECKS})
    log.touch()
    first, runs = probe(cli, shop, "--link", log), log.read_text()
    assert (outcomes(probe(cli, shop, "--link", log)), log.read_text()) == (outcomes(first), runs)
    shop.write({"tests/run.py": CHECKS + "assert discount(100) == 0\n"})
    assert outcomes(probe(cli, shop))[2] == "caught"


def test_pytest_runs_only_the_tests_that_reach_a_fault(shop, cli, tmp_path):
    log = tmp_path / "log"
    reaching = "from shop.cart import *\ndef test_it():\n    assert (discount(200), discount(1)) == (10, 0)\n"
    shop.write({"tests/test_a.py": f"def test_other():\n    {logging_to(log)}", "tests/test_b.py": reaching})
    log.touch()
    assert (
        outcomes(probe(cli, shop, "--link", log, command=PYTEST, PYTEST_DISABLE_PLUGIN_AUTOLOAD=1))
        == OUTCOMES
    )
    assert log.read_text() == "run run "  # Clean, and to confirm the one survivor.


@pytest.mark.skipif(not shutil.which("node"), reason="needs Node")
def test_a_report_spares_uncovered_lines_and_names_the_tests(repo, cli, tmp_path):
    cart = "exports.big = (n) => n > 100;\nexports.less = (n) => n - 2;\n"
    log = f"require('fs').appendFileSync({str(tmp_path / 'log')!r}, `[${{process.argv.slice(2)}}]`);"
    repo.commit("Start", {"test/run.js": log + "require('assert')(require('../cart').big(200));"})
    named = f"TN:big\n{lcov({'cart.js': {1: 2, 2: 0}})}TN:other\n{lcov({'cart.js': {1: 0, 2: 0}})}"
    repo.write({"cart.js": cart, "lcov.info": named})
    (tmp_path / "log").touch()
    result = probe(
        cli,
        repo,
        "--coverage",
        "lcov.info",
        "--link",
        tmp_path / "log",
        command=("node", "test/run.js", "{tests}"),
    )
    assert {(f["line"], f["outcome"], f["passes"]) for f in result["faults"]} == {
        (1, "survived", 2),
        (2, "untested", 0),
    }
    assert (tmp_path / "log").read_text() == "[][][big][]"  # Clean, broken, the fault, and its confirmation.


@pytest.mark.skipif(not (shutil.which("cc") and shutil.which("make")), reason="needs a C compiler and make")
def test_a_fault_that_does_not_compile_is_invalid(repo, cli):
    test = "int span(char*, char*); int big(int);\n"
    test += "int main() { char s[3]; return span(s, s + 2) != 2 || big(1); }"
    repo.commit("Start", {"tests/t.c": test, "Makefile": "test: t\n\t./t\nt: a.c\n\tcc -o t a.c tests/t.c\n"})
    repo.write({"a.c": "int span(char *a, char *b) { return b - a; }\nint big(int n) { return n > 9; }\n"})
    assert outcomes(probe(cli, repo, command=["make"])) == {1: "invalid", 2: "survived"}


def test_what_one_run_leaves_behind_does_not_fail_the_next(shop, cli):
    locked = f"import os\nopen('lock', 'x')\n{CHECKS}os.remove('lock')\n"
    shop.write({"tests/run.py": locked})
    assert outcomes(probe(cli, shop)) == OUTCOMES


@pytest.mark.parametrize("folder", ["build", "target"])
def test_tests_that_fail_on_any_second_run_catch_nothing(shop, cli, folder):
    """The second folder is taken for a build's, and kept until that is seen to be the cause."""
    shop.write({"pom.xml": "", "shop/cart.py": CART.partition("\n\n")[0] + "\n"})
    shop.write({"tests/run.py": f"import os, shop.cart as c\nos.mkdir('{folder}')\nc.discount(1)\n"})
    assert outcomes(probe(cli, shop)) == {2: "survived", 3: "untested", 4: "survived"}


def test_tests_that_never_pass_again_are_refused(shop, cli, tmp_path):
    (shared := tmp_path / "shared").mkdir()
    shop.write({"tests/run.py": f"open({str(shared / 'row')!r}, 'x')\n{CHECKS}"})
    assert "passed once" in cli(shop.path, "probe", "--link", shared, "--", *COMMAND, expect=2).err


@pytest.mark.parametrize("runner", ["script", "pytest"])
def test_one_flaky_failure_catches_nothing(shop, cli, tmp_path, runner):
    (shared := tmp_path / "shared").mkdir()
    test = f"""
import os
from shop.cart import big
def test_it():
    big(1)
    if ">=" in open("shop/cart.py").read() and not os.listdir({str(shared)!r}):
        open({str(shared / "failed")!r}, "w")
        assert False
if __name__ == "__main__":
    test_it()
"""
    shop.write({"shop/cart.py": "def big(n):\n    return n > 9\n", "tests/run.py": test})
    command = (*PYTEST, "tests/run.py") if runner == "pytest" else COMMAND
    result = probe(cli, shop, "--link", shared, command=command, PYTEST_DISABLE_PLUGIN_AUTOLOAD=1)
    assert outcomes(result) == {2: "survived"} and "flaky" in result["notices"][0]


def test_a_survivor_is_confirmed_with_all_the_tests(shop, cli):
    tests = """
import pytest
from shop.cart import fee
ready = []
def test_ready():
    ready.append(1)
def test_fee():
    ready or pytest.skip()
    assert fee(3) == 6
"""
    shop.write({"shop/cart.py": "def fee(n):\n    return n * 2\n", "tests/test_a.py": tests})
    assert outcomes(probe(cli, shop, command=PYTEST, PYTEST_DISABLE_PLUGIN_AUTOLOAD=1)) == {2: "caught"}


@pytest.mark.parametrize(("check", "first"), [("pass", "survived"), ("assert kept[0] == 6", "caught")])
def test_survivors_are_confirmed_together_and_then_apart(shop, cli, check, first):
    tests = f"""
from shop.cart import *
kept = []
def test_fill():
    kept.extend([fee(3), tax(3)])
def test_read():
    {check}
"""
    cart = "def fee(n):\n    return n * 2\ndef tax(n):\n    return n + 1\n"
    shop.write({"shop/cart.py": cart, "tests/test_a.py": tests})
    result = probe(cli, shop, command=PYTEST, PYTEST_DISABLE_PLUGIN_AUTOLOAD=1)
    assert outcomes(result) == {2: first, 4: "survived"}


@pytest.mark.parametrize("table", ["README.md", "more/deep/rows.txt"])
def test_a_new_row_in_a_manual_or_a_submodule_ends_what_is_remembered(shop, cli, table):
    shop.write({table: "1", "more/deep/other.txt": "x", "shop/cart.py": "def big(n):\n    return n > 9\n"})
    for words in (("init", "-q"), ("add", "."), ("commit", "-qm", "Start")):
        shop.git("-C", "more", *words)
    shop.git("add", "more")
    check = f"from shop.cart import big\nassert not any(big(int(n)) for n in open({table!r}))\n"
    shop.write({"tests/run.py": check})
    assert outcomes(probe(cli, shop)) == {2: "survived"}
    shop.write({table: "1\n9"})
    assert outcomes(probe(cli, shop)) == {2: "caught"}


def test_the_survivors_of_one_function_are_one_finding(shop, cli, tmp_path):
    (shop.path / "shop/cart.py").unlink()
    shop.write({"::warning::x.py": CART})
    shop.write(
        {"tests/run.py": "import runpy\nd = runpy.run_path('::warning::x.py')['discount']\nd(1), d(200)\n"}
    )
    shown = cli(shop.path, "probe", "--", *COMMAND).out
    assert shown.count("No test fails") == 1 and "2 more mutants survive in this function" in shown
    assert not re.search(r"(?m)^\s*::", shown)
    cli(shop.path, "probe", "--output", saved := tmp_path / "probe.json", "--", *COMMAND)
    hints = json.loads(cli(shop.path, "check", "--probe", saved, "--format", "json").out)["hints"]
    assert ["2 more mutants" in hint["message"] for hint in hints if hint["kind"] == "survived"] == [True]


def test_tests_run_side_by_side_only_if_they_can(shop, cli, tmp_path):
    assert outcomes(result := probe(cli, shop, "--jobs", 2)) == OUTCOMES
    assert result["notices"] == []
    # They fail in any copy but the first, as tests that share a port do when they overlap.
    (owner := tmp_path / "owner").touch()
    jealous = f"import os\nopen({str(owner)!r}, 'a').write(os.getcwd() + '\\n')\n"
    shop.write(
        {"tests/run.py": f"{jealous}assert open({str(owner)!r}).readline()[:-1] == os.getcwd()\n{CHECKS}"}
    )
    assert outcomes(result := probe(cli, shop, "--jobs", 2, "--link", owner)) == OUTCOMES
    assert "one at a time" in result["notices"][0]


@pytest.mark.parametrize(
    ("checks", "command", "complaint"),
    [
        ("assert 1 == 2, 'broken before'", COMMAND, "(?s)fail with no mutant at all.*broken before"),
        ("pass", COMMAND, "do not see the copy"),
        (CHECKS, ("sh", "-c", " ".join(COMMAND) + " || true"), "do not see the copy"),
        (CHECKS, ("no-such-program",), "Cannot run no-such-program"),
    ],
)
def test_tests_that_prove_nothing_are_refused(shop, cli, checks, command, complaint):
    shop.write({"tests/run.py": checks})
    assert re.search(complaint, cli(shop.path, "probe", "--", *command, expect=2).err)


def test_a_new_file_that_no_test_loads_is_untested(shop, cli):
    shop.commit("Add the cart")
    shop.write({"shop/tax.py": "def tax(total):\n    return total / 5\n"})
    result = probe(cli, shop)
    assert outcomes(result) == {2: "untested"}
    assert "shop/tax.py" in result["notices"][0]


def test_gamma_is_the_likeliest():
    seen = [("caught", 3), ("caught", 40), ("timeout", 1), ("survived", 2), ("survived", 9), ("invalid", 5)]

    def likelihood(gamma):
        missed = [(outcome, (1 - gamma) ** passes) for outcome, passes in seen[:-1]]
        return math.prod(chance if outcome == "survived" else 1 - chance for outcome, chance in missed)

    faults = [Fault("a.py", 1, "f", "", "", outcome, passes=passes) for outcome, passes in seen]
    best = max((step / 1000 for step in range(1, 1000)), key=likelihood)
    assert measure_gamma(faults) == pytest.approx(best, abs=1e-3)
    assert measure_gamma(faults[:3]) is None
