"""Hints, and the limits that make them block."""

import json
import pkgutil

import pytest

from faultcast.code.hints import kinds as kind_modules
from faultcast.code.hints.kind import kinds as declared_kinds
from faultcast.code.hints.kinds.missing_partner import is_bookkeeping
from tests.code.check.samples import check, problems, stage, staged

SPLIT = "def cells(row):\n    row = row.strip()\n    return row.split({!r})\n"
COMMAS, SEMICOLONS = SPLIT.format(","), SPLIT.format(";")


def kinds(result):
    return [(hint.kind, hint.path, hint.line) for hint in result.hints]


@pytest.fixture
def fixed(repo):
    repo.commit("Start", {"rows.py": COMMAS})
    repo.fix = repo.commit("Fix crash on prices with commas", {"rows.py": SEMICOLONS})
    return repo


def test_undoing_a_fix_is_a_hint_that_blocks_only_on_request(fixed):
    result = staged(fixed, {"rows.py": COMMAS})
    assert (result.verdict, kinds(result)) == ("pass", [("undoes-fix", "rows.py", 3)])
    assert result.hints[0].commit == fixed.fix
    assert "Fix crash on prices with commas" in result.hints[0].message
    assert problems(staged(fixed, {}, fail_on=("undoes-fix",))) == [("undoes-fix", "cells")]
    meant = COMMAS.replace("    return", "    # faultcast: ignore prices are quoted now\n    return")
    assert staged(fixed, {"rows.py": meant}, fail_on=("undoes-fix",)).verdict == "pass"
    assert staged(fixed, {"rows.py": SPLIT.format(":")}).hints == []


@pytest.mark.parametrize(
    ("comment", "accepted"),
    [("ignore[undoes-fix] quoted now", True), ("ignore [untested, undoes-fix]: quoted now", True),
     ("ignore[untested] quoted now", False), ("ignore[undoes-fix]", False), ("ignore [quoted now]", True)],
)  # fmt: skip
def test_a_comment_accepts_the_hints_that_it_names(fixed, comment, accepted):
    result = staged(
        fixed, {"rows.py": COMMAS.replace("    return", f"    # faultcast: {comment}\n    return")}
    )
    assert [finding.excuse for finding in result.findings] == ["quoted now"] * accepted
    assert len(result.hints) == (not accepted)


def test_a_commit_message_accepts_a_hint_that_it_names(fixed):
    for message, verdict in (("ignore quoted now", "fail"), ("ignore[undoes-fix] quoted now", "pass")):
        fixed.git("reset", "-q", "--hard", fixed.fix)
        fixed.commit(f"Use commas\n\nFaultcast: {message}", {"rows.py": COMMAS})
        limits = {"fail_on": ("undoes-fix",)}
        assert check(fixed, base="HEAD~", reliability=False, overrides=limits).verdict == verdict


def test_a_hint_can_be_switched_off_but_not_past_a_limit(fixed):
    assert staged(fixed, {"rows.py": COMMAS, "faultcast.toml": "check.disable = ['undoes-fix']"}).hints == []
    assert staged(fixed, {}, fail_on=("undoes-fix",)).verdict == "fail"


def test_a_limit_without_its_input_is_not_passed_in_silence(fixed):
    fixed.write({"rows.py": COMMAS})
    result = check(fixed, overrides={"fail_on": ("survived",)})
    assert "The limit on survived was not applied. Give --probe." in result.notices


def test_a_revert_that_says_so_needs_no_hint(fixed):
    fixed.git("revert", "--no-edit", fixed.fix)
    assert check(fixed, base="HEAD~", reliability=False).hints == []


def test_a_missing_partner_is_named_and_bookkeeping_is_not(repo):
    others = ["tests/test_rows.py", "schema.json", "old.txt", "uv.lock", "CHANGELOG.md"]
    for number in range(10):
        files = dict.fromkeys(others if number != 3 else [], f"N = {number}\n")
        repo.commit("Add a case", {"rows.py": SPLIT.format(str(number)), **files})
    repo.commit("Tidy", {"old.txt": None})
    result = staged(repo, {"rows.py": SPLIT.format(":")})
    assert sorted(hint.partner for hint in result.hints) == ["schema.json", "tests/test_rows.py"]
    assert "9 of 10 times" in result.hints[0].message
    assert (result.verdict, result.hints[0].line) == ("pass", 3)
    stage(repo, {"schema.json": "{}"})
    assert [hint.partner for hint in check(repo, "rows.py", staged=True).hints] == ["tests/test_rows.py"]


@pytest.mark.parametrize(
    "path",
    ["Cargo.lock", "web/package-lock.json", "pnpm-lock.yaml", "go.sum", "bun.lockb",
     "CHANGES.rst", "docs/news.rst", "History.md", ".changeset/a.md", "RELEASE-NOTES"],
)  # fmt: skip
def test_bookkeeping(path):
    assert is_bookkeeping(path)
    assert not any(map(is_bookkeeping, ["shop/history.py", "docs/block.md", "exchanges.json"]))


def test_coverage_is_reported_and_can_be_limited(fixed, cli):
    stage(fixed, {"rows.py": SPLIT.format(":").replace("strip", "lstrip")})
    report = fixed.path.parent / "lcov.info"
    report.write_text("SF:rows.py\nDA:1,1\nDA:2,1\nDA:3,0\nend_of_record\n")
    out = cli(fixed.path, "check", "--staged", "--coverage", report).out
    assert "tests run 1 of 2 changed lines (50%)" in out and "No test runs this line" in out
    cli(fixed.path, "check", "--staged", "--coverage", report, "--min-coverage=0.5")
    assert (
        "below the limit of 80%"
        in cli(fixed.path, "check", "--coverage", report, "--min-coverage=0.8", expect=1).out
    )
    assert "was not applied" in cli(fixed.path, "check", "--min-coverage=0.8").err


def test_a_survivor_is_shown_as_a_diff_until_a_comment_accepts_it(fixed, cli):
    def run(line, *options):
        fault = {"path": "rows.py", "line": 3, "function": "cells", "before": line, "after": "return None"}
        probe = {"schema": 1, "revision": None, "base": None, "faults": [fault | {"outcome": "survived"}]}
        (file := fixed.path.parent / "probe.json").write_text(json.dumps(probe))
        fixed.write({"rows.py": SEMICOLONS.replace("return row.split(';')", line)})
        return cli(fixed.path, "check", "--probe", file, *options).out

    assert "```diff\n  - return row\n  + return None\n  ```" in run("return row", "--format=markdown")
    assert '"ruleId":"survived"' in run("return row", "--format=sarif").replace(" ", "")
    accepted = json.loads(run("return row  # faultcast: ignore never read", "--format=json"))
    assert (accepted["hints"], [f["status"] for f in accepted["findings"]]) == ([], ["ignored"])


def test_every_module_of_a_kind_is_listed():
    modules = {module.name.replace("_", "-") for module in pkgutil.iter_modules(kind_modules.__path__)}
    assert modules == set(declared_kinds())
