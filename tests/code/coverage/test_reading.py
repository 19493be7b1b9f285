import json
import os
import subprocess
import time

import pytest

from faultcast.errors import FaultcastError
from faultcast.tables import text as text_files
from tests.code.coverage.reports import (
    CART,
    CART_TESTS,
    REPORTS,
    lay_out,
    lcov,
    lines_of,
    measure_python,
    python,
)
from tests.support import Repo

UNCOUNTED = ("java/jacoco.xml",)


@pytest.mark.parametrize("report", REPORTS)
def test_each_tool_tells_the_same_story(report, tmp_path):
    path, file = lay_out(report, tmp_path / "services/shop")
    lines, _ = lines_of(tmp_path, f"services/shop/{path}", file)
    assert [lines.hits[line] for line in (9, 10, 16, 17)] == [0, 0, 0, 0]
    assert [lines.hits[line] for line in (4, 5, 12)] == ([1, 1, 1] if report in UNCOUNTED else [3, 1, 2])
    assert lines.counted == (report not in UNCOUNTED)
    if "c8" not in report and "go" not in report:
        assert lines.branches == {4: (2, 2), 8: (1, 2)}
    if report.endswith((".info", ".json", "cobertura.xml", "gcovr.xml")):
        assert lines.calls == {3: 3, 15: 0}


@pytest.fixture(scope="module")
def measured(tmp_path_factory):
    repo = Repo(tmp_path_factory.mktemp("python"))
    repo.write({"shop/cart.py": CART, "shop/__init__.py": "", "tests/test_cart.py": CART_TESTS})
    measure_python(repo.path, "xml", "json", "lcov")
    return repo.path


@pytest.mark.parametrize("name", [".coverage", "coverage.json", "coverage.xml", "coverage.lcov"])
def test_all_that_coverage_py_writes_agrees(measured, name):
    lines, notices = lines_of(measured, "shop/cart.py", measured / name)
    assert lines.hits == {3: 1, 4: 1, 5: 1, 8: 1, 9: 0, 10: 0, 12: 1, 15: 1, 16: 0, 17: 0}
    assert lines.branches == {4: (2, 2), 8: (1, 2)}
    assert (notices, lines.counted) == ("", False)
    assert lines_of(measured, "shop/__init__.py", measured / name)[1] == ""
    if name in (".coverage", "coverage.json"):
        assert lines.tests_of([5]) == {"tests/test_cart.py::test_large"}
        assert lines.tests_of([3, 12]) == {"tests/test_cart.py::test_small"}


def test_a_data_file_follows_the_projects_exclusions_and_loads_no_plugin(repo):
    repo.write({"shop/cart.py": CART, "tests/test_cart.py": CART_TESTS})
    measure_python(repo.path, branch=False)
    repo.write({".coveragerc": "[run]\nplugins = absent\n[report]\nexclude_also = def refund\n"})
    lines, _ = lines_of(repo.path, "shop/cart.py", repo.path / ".coverage")
    assert lines.hits == {3: 1, 4: 1, 5: 1, 8: 1, 9: 0, 10: 0, 12: 1}


@pytest.mark.parametrize("report", REPORTS)
@pytest.mark.parametrize("edit", [lambda text: "\n" + text, lambda text: text.split("\n", 2)[2]])
def test_a_report_of_shifted_lines_is_stale(report, edit, tmp_path):
    path, file = lay_out(report, tmp_path)
    (tmp_path / path).write_text(edit((tmp_path / path).read_text()))
    lines, notices = lines_of(tmp_path, path, file)
    assert lines is None
    assert f"is stale for {path}" in notices


def test_an_edit_after_the_report_is_stale_but_a_checkout_is_not(repo):
    repo.commit("Start", {"a.py": "x = 1\n", "b.py": "x = 1\n"})
    repo.write({"lcov.info": lcov({"a.py": {1: 1}, "b.py": {1: 1}})})
    os.utime(repo.path / "lcov.info", (time.time() - 60,) * 2)
    repo.write({"a.py": "x = 1\n", "b.py": "x = 1\ny = 2\n"})
    assert lines_of(repo.path, "a.py", repo.path / "lcov.info")[0].hits == {1: 1}
    assert lines_of(repo.path, "b.py", repo.path / "lcov.info")[0] is None


def test_a_downloaded_report_that_dates_from_before_a_change_is_doubted(repo):
    line = '<class filename="a.py"><lines><line number="1" hits="1"/></lines></class>'
    repo.commit("Start", {"a.py": "x = 1\n", "c.xml": f'<coverage timestamp="1500000000">{line}</coverage>'})
    assert "may be stale" in lines_of(repo.path, "a.py", repo.path / "c.xml")[1]


@pytest.mark.parametrize("report", REPORTS)
def test_a_report_cut_short_is_refused(report, tmp_path):
    path, file = lay_out(report, tmp_path)
    file.write_bytes(file.read_bytes()[:-25])
    with pytest.raises(FaultcastError, match="is cut short"):
        lines_of(tmp_path, path, file)


def test_a_data_file_cut_short_is_refused(measured, tmp_path):
    (tmp_path / "cut").write_bytes((measured / ".coverage").read_bytes()[:9000])
    with pytest.raises(FaultcastError, match="is cut short"):
        lines_of(measured, "shop/cart.py", tmp_path / "cut")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "is empty"),
        ("<html></html>", "no format"),
        ('{"name": "shop"}', "no format"),
        ('{"total": {}}', "summary"),
        ("mode: set\n", "measures no line"),
        ("SF:a.py\nDA:x,1\nend_of_record\n", "measures no line"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><coverage/>', "entities"),
        (lcov({"/other/lib/b.py": {1: 1}}), "matches no file of this project: it speaks of /other/lib/b.py"),
    ],
)
def test_a_bad_report_is_an_error_as_an_option_and_a_notice_as_a_setting(text, complaint, repo):
    repo.write({"a.py": "x = 1\n", "report": text, "faultcast.toml": 'coverage = "report"'})
    with pytest.raises(FaultcastError, match=complaint):
        lines_of(repo.path, "a.py", repo.path / "report")
    lines, notices = lines_of(repo.path, "a.py")
    assert lines is None
    assert complaint in notices


@pytest.mark.parametrize("report", ["js/nyc.info", "js/nyc.json", "js/nyc-cobertura.xml", "go/cover.out"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_report_saved_on_windows_reads_the_same(report, encoding, tmp_path):
    path, file = lay_out(report, tmp_path)
    clean = lines_of(tmp_path, path, file)[0]
    file.write_text(file.read_text(), encoding, newline="\r\n")
    assert lines_of(tmp_path, path, file)[0] == clean


def test_reports_add_up_and_name_their_tests(repo):
    first, second = lcov({"a.py": {1: 2, 2: 0}}), lcov({"a.py": {1: 3, 2: 1}})
    repo.write({"a.py": "x = 1\ny = 2\n", "1.info": f"TN:one\n{first}TN:two\n{second}", "2.info": first})
    lines, _ = lines_of(repo.path, "a.py", repo.path / "*.info", repo.path / "2.info")
    assert lines.hits == {1: 7, 2: 1}
    assert lines.tests == {1: {"one", "two"}, 2: {"two"}}


@pytest.mark.parametrize("report", REPORTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_where_the_stream_is_cut_makes_no_difference(report, encoding, tmp_path, monkeypatch):
    path, file = lay_out(report, tmp_path)
    whole = lines_of(tmp_path, path, file)
    file.write_text(file.read_text(), encoding, newline="\r\n")
    for size in (701, 702, 703) if report.endswith(".xml") else (61, 64, 101):
        monkeypatch.setattr(text_files, "PIECE_BYTES", size)
        assert lines_of(tmp_path, path, file) == whole


def read(folder, path, source, report):
    (folder / path).parent.mkdir(parents=True, exist_ok=True)
    (folder / path).write_text(source)
    (folder / "report").write_text(report)
    return lines_of(folder, path, folder / "report")


@pytest.mark.parametrize(
    ("rows", "hits", "branches"),
    [
        ("DA:1,2 BRDA:1,0,0,2 BRDA:1,0,1,NaN DA:2,NaN", {1: 2, 2: 0}, {1: (1, 2)}),
        ("FN:2,3,f FNDA:0,f DA:1,1 DA:3,0", {1: 1, 3: 0}, {}),
        ("DA:1,1e+06 DA:2,-1 BRDA:1,0,0,-3 BRDA:1,0,1,-", {1: 10**6, 2: 0}, {1: (0, 2)}),
        ("VER:7 DA:1,1 BRDA:1,f0,f(a,b),1 BRDA:1,e0,1,0 BRDA:1,U0,2,0 MCDC:1,2,t,0,0,a", {1: 1}, {1: (1, 2)}),
        ("DA:1,1 BRDA:1,0,0,1 BRDA:1,0,1,0 BRDA:1,0,0,0 BRDA:1,0,1,1", {1: 1}, {1: (2, 2)}),
        (
            "DA:1,1 BRDA:1,0,0,1 BRDA:1,0,1,0 end_of_recordTN:b KF:a.c BRDA:1,0,0,0 BRDA:1,0,1,1 DA:1,1",
            {1: 1},
            {1: (2, 2)},
        ),
    ],
)
def test_lcov_is_read_as_its_tools_count_it(rows, hits, branches, tmp_path):
    report = "\n".join(["#" * 5000, "SF:a.c", *rows.split(), "end_of_record"])
    lines, notices = read(tmp_path, "a.c", "f();\ng();\nh();\n", report)
    assert (lines.hits, lines.branches, notices) == (hits, branches, "")


def test_two_reports_that_take_one_branch_each_take_both(repo):
    report = "SF:a.c\nDA:1,1\nBRDA:1,0,0,{}\nBRDA:1,0,1,{}\nend_of_record\n"
    repo.write({"a.c": "f();\n", "1.info": report.format(1, 0), "2.info": report.format(0, 1)})
    assert lines_of(repo.path, "a.c", repo.path / "*.info")[0].branches == {1: (2, 2)}


ISTANBUL = {"statementMap": {"0": {"start": {"line": 1}}}, "s": {"0": 1}}


@pytest.mark.parametrize(
    "report",
    [
        "SF:a.go\nDA:1,1\nend_of_record\nSF:b.go\nDA:1,1\nDA:x,1\nend_of_record\n",
        "SF:b.go\nDA:1,1\nSF:a.go\nDA:1,1\nend_of_record\n",
        "mode: set\nb.go:what\na.go:1.1,1.4 1 1\n",
        "mode: set\nb.go:90.0,12.0 1 1\na.go:1.1,1.4 1 1\n",
        '<coverage><class filename="b.go"><line number="1"/></class>'
        '<class filename="a.go"><line number="1" hits="1"/></class></coverage>',
        json.dumps({"b.go": {"s": "what"}, "a.go": ISTANBUL}),
    ],
)
def test_one_odd_entry_is_named_and_costs_no_other_file(report, tmp_path):
    assert read(tmp_path, "a.go", "f()\n", report)[0].hits == {1: 1}
    assert "b.go" in read(tmp_path, "b.go", "f()\n", report)[1]


def test_a_go_block_covers_neither_comments_nor_the_head_of_its_case(tmp_path):
    source = "func f(n int) {\n\tswitch {\n\tcase n == 5:\n\t\t/* a\n\t\tb */\n"
    source += '\t\tg("/*")\n\t\th() // */\n\t}\n}\n'
    report = "mode: set\nm/a.go:1.15,2.9 1 1\nm/a.go:3.14,7.6 2 0\n"
    assert read(tmp_path, "m/a.go", source, report)[0].hits == {2: 1, 6: 0, 7: 0}


def jacoco(package, name, lines):
    rows = "".join(f'<line nr="{line}" ci="{ran}"/>' for line, ran in lines.items())
    return f'<package name="{package}"><sourcefile name="{name}">{rows}</sourcefile></package>'


def test_jacoco_finds_a_source_by_the_package_that_it_declares(repo):
    repo.write({"src/other/Card.kt": "package other\nval x = 1\n"})
    report = f"<report>{jacoco('com/shop/pay', 'Card.kt', {2: 3, 3: 0, 4: 1, 65535: 0})}</report>"
    lines, _ = read(repo.path, "src/Card.kt", "package com.shop.pay\nval x = 1\nval y = 2\n", report)
    assert lines.hits == {2: 1, 3: 0}
    assert lines_of(repo.path, "src/other/Card.kt", repo.path / "report")[0] is None


def test_jacoco_keeps_the_modules_of_an_aggregate_report_apart(repo):
    groups = [f'<group name="m{ran}">{jacoco("shop", "A.java", {2: ran})}</group>' for ran in (0, 1)]
    repo.write({f"m{ran}/src/shop/A.java": "package shop;\nclass A {}\n" for ran in (0, 1)})
    repo.write({"report": f"<report>{''.join(groups)}</report>"})
    for ran in (0, 1):
        assert lines_of(repo.path, f"m{ran}/src/shop/A.java", repo.path / "report")[0].hits == {2: ran}


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        (".coveragerc", "[report]\nomit = tests/*\npartial_also = if member\n"),
        (".coveragerc.toml", '[report]\ninclude = ["shop/*"]\nexclude_also = ["def refund"]\n'),
        ("tox.ini", "[coverage:report]\nomit = */test_*\nexclude_lines = return 0\n"),
        ("pyproject.toml", '[tool]\ncoverage.report.omit = ["./shop/cart.py"]\n'),
    ],
)
def test_a_data_file_gives_what_coverage_pys_own_report_gives(name, settings, measured):
    (measured / name).write_text(settings)
    try:
        python(measured, "coverage", "xml", "-o", "own.xml")
        for path in ("shop/cart.py", "tests/test_cart.py"):
            ours, own = (lines_of(measured, path, measured / each)[0] for each in (".coverage", "own.xml"))
            assert (ours and (ours.hits, ours.branches)) == (own and (own.hits, own.branches))
    finally:
        (measured / name).unlink()


@pytest.mark.parametrize(
    ("undoing", "notice"),
    [
        (["stash"], "is stale"),
        (["stash push a.py"], "is stale"),
        (["reset --hard"], "is stale"),
        (["checkout -b topic", "commit -am Edit", "checkout main"], "is stale"),
        (["restore a.py"], "may be stale"),
    ],
)
def test_a_report_of_an_edit_that_was_then_undone_is_not_fresh(undoing, notice, repo):
    repo.commit("Start", {"a.py": "x = 1\n"})
    repo.write({"a.py": "x = 2\n", "lcov.info": lcov({"a.py": {1: 1}})})
    later = int(time.time()) + 1000
    os.utime(repo.path / "lcov.info", (later - 60,) * 2)
    for command in undoing:
        git_at(repo, later, command)
    os.utime(repo.path / "a.py", (later, later))
    lines, notices = lines_of(repo.path, "a.py", repo.path / "lcov.info")
    assert notice in notices
    assert (lines is None) == (notice == "is stale")


def test_a_visit_to_another_branch_leaves_a_report_fresh(repo):
    repo.commit("Start", {"a.py": "x = 1\n"})
    repo.commit("Edit", {"a.py": "x = 2\n"})
    repo.write({"lcov.info": lcov({"a.py": {1: 1}})})
    later = int(time.time()) + 1000
    os.utime(repo.path / "lcov.info", (later - 60,) * 2)
    git_at(repo, later, "checkout HEAD~")
    git_at(repo, later, "checkout main")
    os.utime(repo.path / "a.py", (later, later))
    lines, notices = lines_of(repo.path, "a.py", repo.path / "lcov.info")
    assert (lines.hits, notices) == ({1: 1}, "")


def git_at(repo, moment, command):
    variables = os.environ | {"GIT_COMMITTER_DATE": f"@{moment} +0000"}
    words = ["git", "-c", "user.name=t", "-c", "user.email=t@example.com", *command.split()]
    subprocess.run(words, cwd=repo.path, env=variables, check=True, capture_output=True)
