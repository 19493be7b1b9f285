"""Copies in a scan, in a plan and as a hint."""

# ruff: noqa: F811

import random
import re
import textwrap

import msgspec
import pytest

from faultcast.code.duplicates import candidates, search
from faultcast.code.duplicates.matching import Code, copies_between
from faultcast.code.duplicates.tokens import Tokens
from faultcast.code.hints import pastes
from faultcast.code.plan.planning import make_plan
from faultcast.code.reports.html import scan_to_html
from faultcast.code.reports.html.gathering import scan_with_extras
from faultcast.code.reports.markdown.scan import scan_to_markdown
from faultcast.code.reports.scan_text import to_text
from faultcast.code.scanning.scan import ScanOptions, scan_repository
from faultcast.code.source.analysis import analyse
from faultcast.progress import silent
from tests.browser import browser, page  # noqa: F401
from tests.code.check.samples import staged
from tests.code_samples import plain

TOTAL = """def total(order, rates):
    amount = 0
    for item in order.items:
        if item.is_free or not item.count:
            continue
        price = item.price * item.count
        if item.kind in rates:
            price += price * rates[item.kind]
        amount += round(price, 2)
    if amount > order.limit:
        raise ValueError("too much", amount)
    return amount - order.discount
"""
BRACES = """{head} {{
    {let} amount = 0;
    while (order.more()) {{
        if (order.isFree() || !order.count) {{
            continue;
        }}
        {let} price = order.price * order.count; // it's "net"
        if (rates.has(order.kind)) {{
            price += price * rates.get("http://tax");
        }}
        amount += round(price, 2);
    }}
    return amount - order.discount;
}}
"""
HEADS = {
    "js": ("function total(order, rates)", "let"),
    "c": ("int total(Order order, Rates rates)", "int"),
    "rs": ("fn total<'a>(order: &'a Order, rates: &'a Rates) -> i32", "let"),
    "kt": ("fun total(order: Order, rates: Rates): Int", "var"),
}


def renamed(text, names="total order rates amount item price"):
    return re.sub(rf"(?<!\.)\b({'|'.join(names.split())})\b", r"\1_two", text)


def copies(one, other, suffix="py"):
    codes = []
    for text in (one, other):
        content = text if isinstance(text, bytes) else text.encode()
        codes.append(Code(Tokens(f"a.{suffix}", content), analyse(f"a.{suffix}", content).functions))
    return [
        (c.start, c.end, c.other_start, c.other_end, c.renamed, c.is_substantial)
        for c in copies_between(*codes)
    ]


@pytest.mark.parametrize("suffix", HEADS)
def test_a_copy_with_other_names_is_found_in_languages_with_braces(suffix):
    head, let = HEADS[suffix]
    text = BRACES.format(head=head, let=let)
    assert copies("\n/* a\n b */\n" + renamed(text), text, suffix) == [(4, 17, 1, 14, True, True)]


def test_comments_layout_quotes_and_encodings_make_no_difference():
    other = TOTAL.replace('("too much", amount)', "(\n 'too much',  # why\n amount,\n)")
    other = other.replace("    amount = 0", '    """Doc\n    string."""\n    amount = 0')
    assert copies(TOTAL, other) == [(1, 12, 1, 17, False, True)]
    for saved in (TOTAL.replace("\n", "\r\n").encode("utf-8-sig"), TOTAL.encode("utf-16"), TOTAL.rstrip()):
        assert copies(saved, TOTAL) == [(1, 12, 1, 12, False, True)]


@pytest.mark.parametrize("line", range(2, 12))
def test_a_copy_is_followed_across_a_line_that_differs(line):
    lines = TOTAL.splitlines(keepends=True)
    indent = lines[line - 1].removesuffix(lines[line - 1].lstrip())
    other = "".join([*lines[: line - 1], f"{indent}log.debug(order)\n", *lines[line - 1 :]])
    [(start, end, *_)] = copies(TOTAL, other)
    assert start <= 3 and end == 12 and len(copies(other, TOTAL)) == 1


def test_the_same_shape_is_not_enough():
    chance = random.Random(0)
    keywords = "def|for|in|if|or|not|continue|raise|return"
    shuffled = re.sub(rf"\b(?!(?:{keywords})\b)[a-z]\w*", lambda _: f"n{chance.randrange(12)}", TOTAL)
    assert copies(TOTAL, shuffled) == []
    imports = "".join(f"from shop.part{n} import one, two\n" for n in range(20))
    fields = "def __init__(self, data):\n" + "".join(f"    self.f{n} = data.f{n}\n" for n in range(20))
    assert copies(imports + fields, imports + fields) == []


def test_a_scan_groups_copies_and_counts_their_lines(repo):
    files = {"a/one.py": TOTAL, "b/two.py": plain("first") + renamed(TOTAL), "b/three.py": TOTAL}
    repo.commit("Start", files | {"tests/test_one.py": TOTAL, "CODEOWNERS": "/a/ @tills\n"})
    result = scan_repository(repo.path)
    [duplicate] = result.duplication.duplicates
    places = {(each.path, each.start_line, each.end_line) for each in duplicate.occurrences}
    assert places == {("a/one.py", 1, 12), ("b/two.py", 3, 14), ("b/three.py", 1, 12)}
    risks = [function.risk for function in result.functions if function.name != "first"]
    assert duplicate.expected_fixes == pytest.approx(sum(risks), abs=1e-3)
    assert result.duplication.share == round(36 / 38, 4)
    for report in (to_text(result), scan_to_markdown(result)):
        assert "95% of the lines of code; 1 block is worth merging." in report and "and 1 more" in report
    for part in (scan_repository(repo.path / "a"), scan_repository(repo.path, ScanOptions(owner="tills"))):
        assert (part.duplication.lines, len(part.duplication.duplicates[0].occurrences)) == (12, 3)
    repo.commit("Merge two", {"b/three.py": plain("other"), "c.py": "\n" + TOTAL})
    warm = scan_repository(repo.path).duplication
    assert warm == scan_repository(repo.path, ScanOptions(cache=False)).duplication
    assert list(warm.files) == ["a/one.py", "b/two.py", "c.py"]


def test_past_the_limits_there_is_a_notice(repo, monkeypatch):
    repo.commit("Start", {"one.py": TOTAL, "two.py": TOTAL})
    monkeypatch.setattr(search, "MOST_LINES", 23)
    result = scan_repository(repo.path)
    assert result.duplication is None and "more than 23 lines" in result.notices[-1]
    monkeypatch.setattr(pastes, "MOST_FILES", 2)
    checked = staged(repo, {"three.py": TOTAL})
    assert checked.hints == [] and "Duplicates are not looked for" in checked.notices[-1]


def test_repetitive_files_are_named_and_the_rest_is_searched(repo, monkeypatch):
    call = "def call_{0}(api, a):\n    b = api.get(a.x, a.y, {0})\n    return api.put(a.x + b.x, a.y, {0})\n"
    client = {f"api/{k}.py": "".join(call.format(n * 97 + k) for n in range(8)) for k in range(8)}
    repo.commit("Start", client | {"one.py": TOTAL, "two.py": TOTAL})
    assert not any("repetitive" in notice for notice in scan_repository(repo.path).notices)
    monkeypatch.setattr(candidates, "FREE_COMPARISONS", 0)
    result = scan_repository(repo.path, ScanOptions(cache=False))
    assert re.match(r"Too repetitive to search for duplicates: (api/\d+\.py,? ){3}and", result.notices[-1])
    assert {"one.py", "two.py"} <= result.duplication.files.keys()


def pasted(repo, files):
    repo.git("reset", "-q", "--hard")
    hints = [hint for hint in staged(repo, files).hints if hint.kind == "duplicate"]
    return [(hint.path, hint.line, hint.end_line, hint.partner) for hint in hints]


def test_only_a_new_copy_gets_a_hint(repo):
    repo.commit("Start", {"one.py": TOTAL, "two.py": plain("first")})
    result = staged(repo, {"two.py": plain("first") + renamed(TOTAL)})
    assert [hint.message for hint in result.hints] == [
        "These 12 lines repeat `one.py:1-12` (`total`), with other names or values"
    ]
    assert result.verdict == "pass" and staged(repo, {}, fail_on=("duplicate",)).verdict == "fail"
    assert pasted(repo, {"one.py": renamed(TOTAL) + TOTAL}) == [("one.py", 1, 12, "one.py")]
    assert pasted(repo, {"one.py": TOTAL + renamed(TOTAL)}) == [("one.py", 13, 24, "one.py")]
    assert pasted(repo, {"one.py": "", "two.py": plain("first") + TOTAL}) == []
    assert pasted(repo, {"tests/test_one.py": TOTAL}) == []
    assert pasted(repo, {"one.py": "", "x.py": TOTAL, "y.py": TOTAL}) == [("y.py", 1, 12, "x.py")]
    repo.commit("Copy")
    indented = "class Till:\n" + "".join(f"    {line}\n" for line in TOTAL.splitlines())
    assert pasted(repo, {"y.py": indented}) == pasted(repo, {"y.py": renamed(TOTAL)}) == []


def test_the_plan_and_the_page_show_a_copy_in_each_folder_that_has_one(repo, page, tmp_path):
    small = "".join(plain(f"helper{n}") for n in range(6))
    repo.commit("Start", {"a/one.py": TOTAL, "b/two.py": renamed(TOTAL) + small})
    [step] = make_plan(repo.path / "b", ScanOptions()).steps
    assert (step.kind, step.path, step.partner) == ("duplicate", "b/two.py", "a/one.py")
    assert step.message.startswith("Lines 1-12 repeat a/one.py:1-12, with other names")
    result, extras = scan_with_extras(repo.path, ScanOptions(), silent)
    (report := tmp_path / "report.html").write_text(scan_to_html(result, extras=extras))
    page.goto(report.as_uri())
    share = page.locator(".tile", has_text="Duplicated").locator(".figure")
    assert share.inner_text() == "67%" and page.locator(".steps li").count() == 1
    page.select_option("#trail select", "b")
    assert share.inner_text() == "50%" and page.inner_text(".steps p") == step.message
    page.get_by_role("tab", name="Copies").click()
    page.get_by_role("button", name="a/one.py:1–12").click()
    assert page.inner_text("#detail h2") == "total" and "12 lines in 2 places" in page.inner_text("#detail")


def test_a_copy_outside_any_function_is_written_alike_by_a_first_scan_and_a_second(repo):
    script = textwrap.dedent(TOTAL.partition("\n")[2]).replace("return", "print,")
    repo.commit("Start", {"one.py": script, "two.py": script})
    first, second = scan_repository(repo.path), scan_repository(repo.path)
    assert first.duplication.duplicates[0].occurrences[0].function is None
    assert msgspec.json.encode(first) == msgspec.json.encode(second)
