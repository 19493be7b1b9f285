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
        assert all(part in shown for part in ("`>` becomes `>=`", "+ if total >= 100:", "1 of 4 faults"))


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
    shop.write({"README.md": "Words."})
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
    assert log.read_text() == "run "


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
    assert (tmp_path / "log").read_text() == "[][][big]"  # Clean, broken on purpose, and the one fault.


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
        ("assert 1 == 2, 'broken before'", COMMAND, "(?s)fail with no fault at all.*broken before"),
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
