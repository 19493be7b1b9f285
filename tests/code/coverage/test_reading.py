import os
import time

import pytest

from faultcast.errors import FaultcastError
from tests.code.coverage.reports import CART, CART_TESTS, REPORTS, lay_out, lcov, lines_of, measure_python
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
        ("SF:a.py\nDA:x,1\nend_of_record\n", "damaged at line 2"),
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
