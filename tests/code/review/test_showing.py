"""A proven finding in each place where people read it."""

import json
import re

import pytest

import faultcast
from faultcast.code.check.run import CheckOptions, check_change
from faultcast.code.forges.delivery import deliver
from faultcast.code.reports.check.text import to_text
from faultcast.code.reports.findings import evidence_in_brief, exhibits
from faultcast.code.reports.formats import format_names, render
from faultcast.code.reports.html.check import check_to_html
from faultcast.code.reports.markdown.check import check_to_markdown
from faultcast.code.reports.sarif import to_sarif
from faultcast.code.results.review import JudgedClaim
from faultcast.output.json_text import to_json
from tests.code.review.shop import CART, COMMAND, EMPTY_CART, FIXED, claim, shop

HOSTILE = "<script>alert(1)</script> [a](http://x.invalid) @team"
WITNESS = f"print('''\n```\n/merge\n::error::{HOSTILE}''')\n{EMPTY_CART}"


@pytest.fixture(scope="module")
def proved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("showing")
    project = shop(folder / "shop")
    claim(folder / "claims/empty", WITNESS, title=f"Empty cart {HOSTILE}", expected=f"Zero {HOSTILE}")
    claim(folder / "claims/question", fix=None)
    claim(folder / "claims/wrong", "pass", title="Never shown")
    return faultcast.prove(folder / "claims", project.path, command=COMMAND, base="HEAD~1")


@pytest.fixture
def project(tmp_path):
    """The same commits as those that were proved."""
    return shop(tmp_path / "shop")


def checked(project, proved, **overrides):
    (file := project.path.parent / "review.json").write_bytes(
        proved if isinstance(proved, bytes) else to_json(proved)
    )
    first = project.git("rev-list", "--max-parents=0", "HEAD")
    options = CheckOptions(base=first, review=str(file), reliability=False, overrides=overrides)
    return check_change(project.path, options)


def test_a_finding_comes_first_with_its_evidence_and_blocks_only_if_asked(project, proved):
    result = checked(project, proved)
    assert [(hint.kind, hint.line) for hint in result.hints][:2] == [("regression", 3), ("changed", 3)]
    text = to_text(result)
    order = [
        "1 proven finding",
        "Regression: Empty cart",
        "ZeroDivisionError: division",
        "from shop.cart import mean",
        "+    return sum",
        "Changed behaviour",
    ]
    assert sorted(order, key=text.index) == order and "Never shown" not in text
    assert result.verdict == "pass"
    assert checked(project, proved, fail_on=("regression",)).verdict == "fail"
    assert checked(project, proved, fail_on=("defect", "changed")).verdict == "pass"


def test_a_claims_text_stays_text(project, proved):
    cmarkgfm = pytest.importorskip("cmarkgfm")
    result = checked(project, proved)
    markdown = check_to_markdown(result)
    unsafe = cmarkgfm.cmark.Options.CMARK_OPT_UNSAFE
    for page in cmarkgfm.github_flavored_markdown_to_html(markdown, unsafe), check_to_html(result):
        assert "<script>alert" not in page and 'href="http://x.invalid' not in page
        assert "assert mean([]) == 0" in page and "if prices else 0" in page
    assert not re.search(r"(?m)^(/merge|\s*::)", markdown + to_text(result))


def test_no_field_of_a_saved_review_escapes_in_any_format(project, proved):
    saved, hostile = json.loads(to_json(proved)), f"=1\x1b[2J\r\n::error::x\n/merge\n\u202e{HOSTILE}"
    for each in saved["claims"]:
        each |= dict.fromkeys(("name", "title", "expected", "output", "detail"), hostile)
        each |= {"command": [hostile], "witness": {hostile: hostile}, "files": {hostile: hostile}}
    saved["claims"].append(saved["claims"][0] | {"path": hostile, "function": hostile})
    result = checked(project, json.dumps(saved).encode())
    assert sum(bool(hint.claim) for hint in result.hints) == 2
    for name in format_names("check"):
        written = render("check", result, name)
        text = written.decode() if isinstance(written, bytes) else written
        assert "\x1b" not in text and not re.search(r"(?m)^(/merge|\s*::error::x)", text), name
        assert name in ("json", "html") or "\u202e" not in text, name
        assert name != "html" or "<script>alert" not in text


@pytest.mark.parametrize(
    ("line", "after"),
    [
        ("E       assert 1 == 2", "test_a.py:4: AssertionError\n1 failed in 0.02s"),
        ("KeyError: 1", "Ran 1 test in 0.001s\nFAILED (errors=1)"),
        ("AssertionError [ERR_ASSERTION]: 1 == 2", "    at run (a.js:1:1)\n" * 12 + "Node.js v20.1.0"),
        ("    a_test.go:9: got 5, want 4", "FAIL\nFAIL\ta\t0.025s"),
        ("assertion `left == right` failed", "  left: 5\nerror: test failed, to rerun pass `--lib`"),
        ("Only its own words", ""),
    ],
)
def test_the_output_shown_names_the_failure(line, after):
    found = JudgedClaim(name="a", outcome="defect", output="Start\n" * 10 + f"{line}\n{after}")
    assert evidence_in_brief(found).endswith(f"It fails with: {line.strip()}")
    assert line in exhibits(found)[0].lines


def test_sarif_has_the_finding_first_and_its_fix(project, proved):
    first = json.loads(to_sarif(checked(project, proved, fail_on=("regression",))))["runs"][0]["results"][0]
    (replacement,) = first["fixes"][0]["artifactChanges"][0]["replacements"]
    region, lines = replacement["deletedRegion"], CART.splitlines(True)
    lines[region["startLine"] - 1 : region["endLine"] - 1] = replacement["insertedContent"]["text"]
    assert (first["ruleId"], first["level"], "".join(lines)) == ("regression", "error", FIXED)


def test_a_finding_follows_its_function_and_is_stale_once_that_changes(project, proved):
    contract = json.loads(to_json(proved))
    for each in contract["claims"]:
        del each["code_hash"], each["start_line"]
    project.commit("Import", {"shop/cart.py": "import os\n\n\n" + CART})
    for saved in proved, json.dumps(contract).encode():
        assert checked(project, saved).hints[0].line == 6
    project.commit("Mend it", {"shop/cart.py": FIXED})
    for saved in proved, json.dumps(contract).encode():
        result = checked(project, saved, fail_on=("regression",))
        assert result.verdict == "pass" and not any(hint.claim for hint in result.hints)
        assert any("empty" in notice and "stale" in notice for notice in result.notices)


@pytest.mark.parametrize(
    ("content", "words"), [(b'{"schema": 2}', "newer Faultcast"), (b"[]", "not a review")]
)
def test_a_file_that_is_no_review_is_refused(project, content, words):
    with pytest.raises(faultcast.FaultcastError, match=words):
        checked(project, content)


@pytest.mark.parametrize("kind", ["github", "gitlab"])
def test_the_fix_is_suggested_once(kind, project, proved, start_forge, monkeypatch, tmp_path):
    forge, result = start_forge(kind), checked(project, proved)
    result.hints[0].suggestion.written_line = 3
    forge.head = project.git("rev-parse", "HEAD")
    (tmp_path / "event.json").write_text(
        json.dumps({"pull_request": {"number": 7, "head": {"sha": forge.head}}})
    )
    monkeypatch.chdir(project.path)
    for _ in range(2):
        deliver(
            result,
            forge.variables | {"GITHUB_EVENT_PATH": str(tmp_path / "event.json")},
            print,
            post=True,
            summary=False,
        )
    (posted,) = forge.suggestions
    assert posted.get("line", posted.get("position", {}).get("new_line")) == 3
    assert re.search(r"```suggestion(:-0\+0)?\n(.*)\n```$", posted["body"])[2] == FIXED.splitlines()[2]
