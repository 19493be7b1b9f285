"""The risk of the whole change, as a check gives it."""

from tests.code.check.samples import SIMPLE, check, problems, stage, staged, tangled
from tests.code.check.test_clones import clone

LOGIC = "def share(a, b):\n    if b and a > b:\n        return a / b\n    return 0\n"


def test_the_risk_blocks_only_above_a_limit(legacy):
    result = staged(legacy, {"shop/more.py": LOGIC})
    assert (result.verdict, result.excerpts["shop/more.py"][3]) == ("pass", "        return a / b")
    assert staged(legacy, {}, max_change_risk=result.change.risk).verdict == "pass"
    assert problems(staged(legacy, {}, max_change_risk=result.change.risk / 2)) == [("max-change-risk", None)]


def test_a_change_has_one_risk_before_and_after_it_is_committed(legacy):
    stage(legacy, {"shop/sums.py": SIMPLE + LOGIC, "shop/billing.py": tangled(blocks=15)})
    uncommitted = check(legacy).change, check(legacy, staged=True).change
    legacy.commit("Share")
    assert uncommitted == (check(legacy, base="HEAD~", reliability=False).change,) * 2


def test_annotating_gets_one_line(legacy, cli):
    stage(
        legacy, {"shop/billing.py": tangled().replace("(order, limit)", "(order: Order, limit: int) -> int")}
    )
    (line,) = cli(legacy.path, "check").out.splitlines()
    assert "mechanical" in line and "nothing to review" in line


def test_a_merge_is_rated_by_its_own_lines(legacy):
    legacy.git("switch", "-qc", "topic")
    legacy.commit("Ship", {"shop/sums.py": SIMPLE + tangled("ship", word="box")})
    legacy.git("switch", "-q", "main")
    legacy.commit("Notes", {"notes.txt": "notes"})
    legacy.git("merge", "-q", "--no-commit", "topic")
    result = staged(
        legacy, {"shop/sums.py": SIMPLE.replace("def add", LOGIC + "def add") + tangled("ship", word="box")}
    )
    assert {spot.function for spot in result.change.spots} == {"share"}


def test_a_shallow_clone_is_rated_and_says_what_is_missing(legacy):
    legacy.commit("Notes", {"notes.txt": "notes"})
    result = staged(clone(legacy, "--depth=1"), {"shop/more.py": LOGIC})
    assert (result.change.risk > 0, result.change.calibrated) == (True, False)
    assert "shallow" in result.notices[0] and "no hints" in result.notices[1]
