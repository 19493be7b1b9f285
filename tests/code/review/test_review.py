import json
import shlex

import pytest

from faultcast.code.review import brief
from faultcast.code.review.run import ReviewOptions, brief_of, review
from faultcast.errors import FaultcastError
from tests.code.review.shop import CART, COMMAND, EMPTY_CART, PYTHON, claim, shop
from tests.support import faultcast

KEY = "not-a-real-key-0123456789"
AGENT = """\
import os, shutil, subprocess, sys
notes, claim, proves = sys.argv[1:]
brief = sys.stdin.read()
open(f"{notes}/brief-{len(os.listdir(notes))}", "w").write(brief)
assert os.environ["OPENAI_API_KEY"] and "GITHUB_TOKEN" not in os.environ
made = shutil.copytree(claim, os.environ["FAULTCAST_CLAIMS"] + "/empty-cart")
subprocess.run(["git", "apply", f"{made}/fix.patch"], check=True)
open(f"{made}/fix.patch", "wb").write(subprocess.check_output(["git", "diff"]))
subprocess.run(["git", "checkout", "-q", "."], check=True)
if proves:
    (command,) = [line for line in brief.splitlines() if " prove " in line and "FAULTCAST_CLAIMS" in line]
    subprocess.run(f"{command} > {notes}/proved", shell=True, check=True)
os.remove("shop/cart.py")
"""
KEYLESS = f"import os\n\nassert not os.environ.get('OPENAI_API_KEY')\n{EMPTY_CART}"


@pytest.fixture
def project(tmp_path, monkeypatch, cache_folder):
    monkeypatch.setenv("OPENAI_API_KEY", KEY)
    monkeypatch.setenv("GITHUB_TOKEN", "not-a-real-token")
    return shop(tmp_path / "shop")


def with_agent(tmp_path, proves="", witness=KEYLESS, **options):
    (notes := tmp_path / "notes").mkdir()
    words = [*PYTHON, "-c", AGENT, str(notes), str(claim(tmp_path / "claim", witness)), proves]
    return ReviewOptions(COMMAND, agent_command=shlex.join(words), agent_folders=[str(notes)], **options)


def test_an_agent_is_briefed_proves_its_claim_and_changes_nothing(project, tmp_path):
    edited = CART + "\n\ndef uncommitted():\n    return 1\n"
    project.write({"shop/cart.py": edited})
    options = with_agent(tmp_path, proves="yes", base="HEAD~1", claims=str(tmp_path / "kept"))
    result = review(project.path, options)
    assert [(each.name, each.outcome) for each in result.claims] == [("empty-cart", "regression")]
    assert "uncommitted" not in result.claims[0].fix
    assert sorted(result.reviewed) == [f"shop/cart.py::{name}" for name in ("label", "mean", "uncommitted")]
    assert (tmp_path / "notes/proved").read_text().endswith("1 regression.\n")
    assert (tmp_path / "kept/empty-cart/witness.py").read_text() == KEYLESS
    assert (project.path / "shop/cart.py").read_text() == edited
    assert project.git("diff", "--cached") == ""


def test_an_unchanged_function_is_not_reviewed_again_and_keeps_its_finding(project, tmp_path):
    options = with_agent(tmp_path, functions=["shop/cart.py::mean"])
    first = review(project.path, options)
    project.write({"shop/cart.py": "import os\n\n\n" + CART})
    again = review(project.path, options)
    assert [(each.outcome, each.line) for each in (*first.claims, *again.claims)] == [
        ("defect", 3),
        ("defect", 6),
    ]
    assert (again.reviewed, len(list((tmp_path / "notes").iterdir()))) == ([], 1)
    assert "### mean" not in brief_of(project.path, ReviewOptions(top=3)).brief
    project.write({"shop/cart.py": CART.replace("sum(", "1.0 * sum(")})
    assert "### mean" in brief_of(project.path, ReviewOptions(top=3)).brief


def test_a_claim_that_holds_the_key_is_never_shown(project, tmp_path):
    result = review(project.path, with_agent(tmp_path, witness=f"# {KEY}\n{KEYLESS}", top=1))
    assert result.claims[0].reason == "invalid" and KEY not in repr(result)


@pytest.mark.parametrize(
    ("program", "budget", "words"),
    [
        (
            "import os; print('Refused', os.environ['OPENAI_API_KEY']); raise SystemExit(4)",
            3600,
            r"(?s)code 4.*Refused \*\*\*",
        ),
        ("import time; time.sleep(1000)", 0.5, "had not ended after 0.5 seconds"),
    ],
)
def test_an_agent_that_fails_is_an_error_and_reviewed_nothing(project, program, budget, words):
    options = ReviewOptions(COMMAND, top=1, agent_command=shlex.join([*PYTHON, "-c", program]), budget=budget)
    with pytest.raises(FaultcastError, match=words):
        review(project.path, options)
    assert "###" in brief_of(project.path, options).brief


def test_with_no_agent_it_says_how_to_name_one(project):
    complaint = faultcast("review", "--base", "HEAD~1", "--", "pytest", cwd=project.path, expect=2).stderr
    assert "--agent with one of claude" in complaint and "--agent-command" in complaint


def test_the_brief_holds_what_is_known_of_the_change(project, tmp_path):
    report = "from shop.cart import mean\n\n\ndef summary(prices):\n    return mean(prices)\n"
    project.commit(
        "Fix the rounding", {"shop/cart.py": CART.replace("sum(", "1.0 * sum("), "shop/report.py": report}
    )
    project.commit(
        "Speed up\n\nFloats are quicker. ```", {"shop/cart.py": CART.replace("sum(", "2.0 * sum(")}
    )
    (tmp_path / "lcov.info").write_text("SF:shop/cart.py\nDA:1,1\nDA:3,0\nend_of_record\n")
    fault = {
        "path": "shop/cart.py",
        "line": 3,
        "function": "mean",
        "before": "a",
        "after": "b",
        "outcome": "survived",
    }
    (tmp_path / "probe.json").write_text(json.dumps({"schema": 1, "faults": [fault]}))
    options = ReviewOptions(
        ["pytest"], "HEAD~1", coverage=[str(tmp_path / "lcov.info")], probe=str(tmp_path / "probe.json")
    )
    text = brief_of(project.path, options).brief
    for part in (
        "````\nSpeed up\n\nFloats are quicker. ```\n````",
        "Fix the rounding",
        "Called by: summary (shop/report.py:4)",
        "Tests: tests/test_cart.py",
        "Lines that no test runs: 3",
        "line 3 becomes `b`",
        "    3 +    return 2.0 * sum(prices) / len(prices)",
        '"-m", "pytest"',
        "claim.json",
    ):
        assert part in text
    assert "### label" not in text


def test_the_brief_of_a_huge_change_fits_and_says_what_it_left_out(project):
    body = "".join(f"def größe_{n}(a):\n    return a + {n} if a else '{'ü' * 300}'\n\n\n" for n in range(40))
    project.commit(
        "Add much\n\n" + "words " * 5000,
        {f"shop/part_{n}.py": body.replace("a +", f"a * {n} +") for n in range(7)},
    )
    result = brief_of(project.path, ReviewOptions(base="HEAD~1"))
    assert brief.MOST_BYTES * 0.8 < len(result.brief.encode()) <= brief.MOST_BYTES
    closing = result.brief.rpartition("## Left out")[2]
    assert (
        "nothing is said of these functions" in closing and "shop/part_" in closing.partition("not shown")[2]
    )
    assert "no room" in result.notices[0]


def test_a_change_below_both_thresholds_gets_no_agent(project):
    failing = shlex.join([*PYTHON, "-c", "raise SystemExit(1)"])
    options = ReviewOptions(COMMAND, "HEAD~1", agent_command=failing, min_risk=0.99, min_lines=50)
    result = review(project.path, options)
    assert result.agent_ran is False and "No agent was run" in result.notices[0]
    assert result.added_tests
    with pytest.raises(FaultcastError, match="exit code 1"):
        review(project.path, options._replace(min_lines=1))


def test_claims_that_are_kept_in_the_project_are_not_reviewed(project):
    claim(project.path / "claims/old", "def witness():\n    return 1\n")
    for scope in {"base": "HEAD~1"}, {"top": 9}:
        text = brief_of(project.path, ReviewOptions(claims=str(project.path / "claims"), **scope)).brief
        assert "### mean" in text and "### witness" not in text
