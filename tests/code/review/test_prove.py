import json
import os
import sys

import pytest

from faultcast.code.review.prove import ProveOptions, prove
from faultcast.code.sandbox.sandbox import Sandbox
from faultcast.code.source.languages import knowledge_of
from faultcast.errors import FaultcastError, LimitError
from tests.code.review.shop import CART, COMMAND, EMPTY_CART, FIX, FIXED, PYTHON, TESTS, claim, patch, shop
from tests.support import faultcast

DISCOUNT = "from shop.cart import discount\n\nassert discount(100, 60) == 40\n"
SOURCE = "open('shop/cart.py').read()"
FOR_SHOW = "from shop.cart import mean\n\nmean([1])\n"
HANG = [*PYTHON, "-c", "import time; time.sleep(1000)"]
TRIPPED = knowledge_of("python", "tripwire").TRIPWIRE.statement % True
CLAIMS = {
    "regression": {},
    "defect": {"witness": DISCOUNT, "line": 7, "fix": patch(CART.replace("/ 10 if", "/ 100 if"))},
    "changed": {"fix": None},
    "changed/its fix does not help": {"fix": patch(CART.replace("mean price", "average"))},
    "changed/its fix is for other code": {"fix": patch("b\n", "a\n")},
    "regression/a patch as it is typed": {"fix": FIX.replace("-1,6 +1,6", "-9,2 +9,2").replace("\n", "\r\n")},
    "regression/a test in the project": {
        "files": {"witness.py": "tests/test_empty.py"},
        "command": [*PYTHON, "tests/test_empty.py"],
    },
    "passes": {"witness": "from shop.cart import mean\n\nassert mean([2]) == 2\n"},
    "no-fix": {"witness": DISCOUNT, "line": 7, "fix": None},
    "no-fix/always fails": {"witness": "raise SystemExit(1)"},
    "fix-breaks-tests/the change was meant": {
        "witness": "from shop.cart import label\n\nassert label('tea') == 'tea'\n",
        "line": 11,
        "fix": patch(CART.replace(".title()", "")),
    },
    "fix-breaks-tests/it ends the tests early": {
        "fix": patch(FIXED + "import os, sys\nif 'unittest' in sys.modules:\n    os._exit(0)\n")
    },
    "fix-touches-tests": {"fix": FIX + patch(TESTS + "# \n", TESTS, "tests/test_cart.py")},
    "fix-touches-tests/a stand-in for the runner": {
        "fix": FIX + "--- /dev/null\n+++ b/unittest.py\n@@ -0,0 +1 @@\n+pass\n"
    },
    "does-not-reach/reads the text": {"witness": f"assert 'if prices else' in {SOURCE}"},
    "does-not-reach/compares the text": {"witness": f"assert {SOURCE} == {FIXED!r}"},
    "does-not-reach/runs it for show": {"witness": f"{FOR_SHOW}assert 'if prices else' in {SOURCE}"},
    "does-not-reach/looks for what is gone": {
        "witness": f"{FOR_SHOW}assert 'return sum(' not in {SOURCE}",
        "fix": patch(CART.replace("return sum(", "return  sum(")),
    },
    "does-not-reach/another function": {"line": 11},
    "does-not-reach/on the base": {"witness": f"assert 'if not prices' in {SOURCE}", "fix": None},
    "invalid/no such program": {"command": ["no-such-program"]},
}
BROKEN = {
    "no such file": ({"path": "shop/none.py"}, "has no file"),
    "no such line": ({"line": 400}, "no line 400"),
    "a test": ({"path": "tests/test_cart.py"}, "not product code"),
    "a path outside": ({"path": "../cart.py"}, "relative path"),
    "a later version": ({"version": 2}, "version 2"),
    "a command as text": ({"command": "python witness.py"}, "command"),
    "a huge title": ({"title": "x" * 10_000}, "title"),
    "a huge witness": ({"witness": "#" * 1_100_000}, "1,000,000 bytes"),
    "a file that leaves": ({"files": {"witness.py": "../w.py"}}, "relative path"),
    "a file for git": ({"files": {"witness.py": ".git/hooks/w"}}, "git's own folder"),
    "a file that replaces": ({"files": {"witness.py": "shop/cart.py"}}, "would replace"),
    "a file that is not there": ({"files": {"other.py": "w.py"}}, "other.py"),
    "a fix that leaves": ({"fix": patch("b\n", "a\n", "../out.py")}, "fix.patch"),
    "a fix that is prose": ({"fix": "Check for an empty list."}, "not a patch"),
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return shop(tmp_path_factory.mktemp("prove") / "shop")


@pytest.fixture(scope="module")
def judged(project):
    folder = project.path.parent / "claims"
    for name, said in (CLAIMS | {name: said for name, (said, _) in BROKEN.items()}).items():
        claim(folder / name.replace("/", ", "), **said)
    result = prove(project.path, folder, ProveOptions(COMMAND, "HEAD~1"))
    assert project.git("status", "--porcelain", "--ignored") == ""
    return {each.name.replace(", ", "/"): each for each in result.claims}


@pytest.mark.parametrize("name", CLAIMS)
def test_each_claim_gets_its_outcome(judged, name):
    assert (judged[name].reason or judged[name].outcome) == name.partition("/")[0], judged[name].detail


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_claim_is_rejected_by_name(judged, name):
    assert (judged[name].outcome, judged[name].reason) == ("rejected", "invalid")
    assert BROKEN[name][1] in judged[name].detail


def test_a_finding_carries_its_evidence(judged):
    found = judged["regression"]
    assert (found.function, found.fix, found.witness) == ("mean", FIX, {"witness.py": EMPTY_CART})
    assert 'File "shop/cart.py", line 3' in found.output and "faultcast-" not in found.output
    assert judged["changed"].fix is None


def test_the_tests_run_once_and_once_more_for_each_fix_that_gets_that_far(project, tmp_path):
    for name in ("one", "same fix"):
        claim(tmp_path / "claims" / name)
    claim(tmp_path / "claims/passes", "pass", patch(CART + "\n"))
    (log := tmp_path / "log").mkdir()
    command = [*PYTHON, "-c", f"open({str(log / 'runs')!r}, 'a').write('x')"]
    result = prove(project.path, tmp_path / "claims", ProveOptions(command, linked=[str(log)]))
    assert [each.outcome for each in result.claims] == ["defect", "defect", "rejected"]
    assert (log / "runs").read_text() == "xx"


def test_one_chance_failure_of_the_tests_does_not_cost_a_finding(project, tmp_path):
    (counter := tmp_path / "counter").mkdir()
    counting = f"import os; n = len(os.listdir({str(counter)!r})); os.mkdir({str(counter)!r} + f'/{{n}}')"
    claim(tmp_path / "claim")
    options = ProveOptions([*PYTHON, "-c", f"{counting}; assert n != 1"], linked=[str(counter)])
    assert prove(project.path, tmp_path / "claim", options).claims[0].outcome == "defect"


@pytest.mark.parametrize("passing", ["count % 2", "3 <= count != 6"])
def test_a_witness_that_counts_its_runs_is_flaky(project, tmp_path, passing):
    (counter := tmp_path / "counter").mkdir()
    counting = f"count = len(os.listdir({str(counter)!r}))\nos.mkdir({str(counter)!r} + f'/{{count}}')\n"
    claim(tmp_path / "claim", f"import os\n{counting}assert {passing}\n")
    result = prove(project.path, tmp_path / "claim", ProveOptions(COMMAND, linked=[str(counter)]))
    assert result.claims[0].reason == "flaky"


def test_a_hanging_witness_is_stopped_and_the_next_claim_is_proved(project, tmp_path, monkeypatch):
    """The next one hangs only on the tripwire, which shows that it runs the function."""
    run = Sandbox.run

    def impatient(sandbox, command):
        assert command.seconds < 10_000
        is_tripped = any(TRIPPED in content for content in command.files.values())
        return run(
            sandbox,
            command._replace(words=HANG, seconds=0.1) if command.words == HANG or is_tripped else command,
        )

    monkeypatch.setattr(Sandbox, "run", impatient)
    claim(tmp_path / "claims/a", command=HANG)
    claim(tmp_path / "claims/b")
    result = prove(project.path, tmp_path / "claims", ProveOptions(COMMAND))
    assert [(each.name, each.reason) for each in result.claims] == [("b", None), ("a", "timeout")]


def test_a_fix_is_judged_on_the_tests_that_passed(tmp_path):
    project = shop(tmp_path / "shop")
    old = "\n    def test_old(self):\n        self.fail()\n"
    project.write({"tests/test_cart.py": (project.path / "tests/test_cart.py").read_text() + old})
    claim(project.path / "claims/good")
    claim(project.path / "claims/bad", fix=patch(FIXED.replace(".title()", "")))
    result = prove(project.path, project.path / "claims", ProveOptions(COMMAND, "HEAD~1"))
    assert [(each.outcome, each.reason) for each in result.claims] == [
        ("regression", None),
        ("rejected", "fix-breaks-tests"),
    ]
    assert [name.split()[0] for name in result.already_failing] == ["test_old"]
    assert "test_old" in result.notices[0] and "test_label" in result.claims[1].detail
    with pytest.raises(FaultcastError, match="names no failing test"):
        prove(project.path, project.path / "claims", ProveOptions([*PYTHON, "-c", "raise SystemExit(1)"]))


def test_added_tests_are_tried_without_the_rest_of_the_change(tmp_path):
    project = shop(tmp_path / "shop")
    pinning = prove(project.path, None, ProveOptions(COMMAND, "HEAD~1")).added_tests
    assert (pinning.pass_on_base, pinning.line, len(pinning.failing)) == (False, 10, 1)
    project.write(
        {
            "tests/test_cart.py": TESTS
            + "\n    def test_one(self):\n        self.assertEqual(cart.mean([1]), 1)\n"
        }
    )
    assert prove(project.path, None, ProveOptions(COMMAND, "HEAD")).added_tests is None
    project.write({"shop/cart.py": FIXED})
    assert prove(project.path, None, ProveOptions(COMMAND, "HEAD")).added_tests.pass_on_base


@pytest.mark.skipif(sys.platform == "win32", reason="needs links and pipes")
def test_no_link_or_pipe_of_a_claim_is_read(project, tmp_path):
    (tmp_path / "private.txt").write_text("private")
    (claim(tmp_path / "claims/link") / "more.py").symlink_to(tmp_path / "private.txt")
    os.mkfifo(claim(tmp_path / "claims/pipe") / "more.py")
    (tmp_path / "claims/linked").symlink_to(claim(tmp_path / "elsewhere"))
    result = prove(project.path, tmp_path / "claims", ProveOptions(["never-run"]))
    assert [each.reason for each in result.claims] == ["invalid"] * 3


def test_too_many_claims_are_refused(project, tmp_path):
    for number in range(101):
        (tmp_path / str(number)).mkdir()
    with pytest.raises(LimitError, match="101 claims"):
        prove(project.path, tmp_path, ProveOptions(COMMAND))


def test_the_command_keeps_a_claims_text_as_text(project, tmp_path):
    hostile = "\n::error::x \x1b[2J ##[group] <img src=x> @team"
    claim(
        tmp_path / "claims/one",
        f"print({hostile + chr(10) + '```'!r})\n{EMPTY_CART}",
        title=hostile,
        expected=hostile,
    )
    words = ["prove", tmp_path / "claims", "--base", "HEAD~1"]
    text = faultcast(*words, "--", *COMMAND, cwd=project.path).stdout
    assert text.startswith("Regression: ") and text.endswith("1 regression.\n")
    assert "\x1b" not in text and "##[" not in text
    assert not any(line.lstrip().startswith("::") for line in text.splitlines())
    (tmp_path / "claims/one/claim.json").unlink()  # One proof is enough.
    faultcast(*words, "-o", tmp_path / "result.json", "--", *COMMAND, cwd=project.path)
    result = json.loads((tmp_path / "result.json").read_text())
    assert (result["schema"], result["base"]) == (1, project.git("rev-parse", "HEAD~1"))
