"""Hints, coverage and code actions."""

import contextlib
import os

from lsprotocol import types

import faultcast
from faultcast.code.hints.kind import kinds
from faultcast.code.history.git.diffs import staged_diff
from faultcast.code.history.git.patches import compare
from faultcast.code.history.git.repository import find_repository
from faultcast.code.results.check import Cause, Hint
from faultcast.lsp.change import diff_document
from faultcast.lsp.checkout import CommittedFiles
from faultcast.lsp.reports import ReportNames
from faultcast.lsp.scoring import DocumentReader
from tests.code.check.samples import stage, tangled
from tests.code.review.shop import CART, COMMAND, FIXED, claim, shop
from tests.lsp.editor import Editor

SPLIT = "def cells(row):\n    row = row.strip()\n    return row.split({!r})\n"


def applied(text, action):
    (edits,) = action.edit.changes.values()
    lines = text.splitlines(keepends=True)
    for edit in reversed(edits):
        assert edit.range.start.character == edit.range.end.character == 0
        lines[edit.range.start.line : edit.range.end.line] = [edit.new_text]
    return "".join(lines)


def hints(editor, name):
    return [found for found in editor.codes(name) if found[1] != "risky"]


def test_an_edit_gets_the_hints_of_a_check(repo):
    for number in range(5):
        repo.commit(
            "Add a case", {"rows.py": SPLIT.format(",") + f"N = {number}\n", "cases.py": f"N = {number}\n"}
        )
    repo.commit("Fix crash on prices with commas", {"rows.py": SPLIT.format(";")})
    with Editor(repo.path) as editor:
        editor.open("rows.py")
        assert hints(editor, "rows.py") == []
        editor.type("rows.py", SPLIT.format(","))
        assert hints(editor, "rows.py") == [(2, "undoes-fix"), (2, "missing-partner")]
        accept = next(action for action in editor.actions("rows.py", 2) if "undoes-fix" in action.title)
        editor.type("rows.py", applied(SPLIT.format(","), accept).replace("REASON", "prices are quoted"))
        assert [code for _, code in hints(editor, "rows.py")] == ["missing-partner"]
        editor.type("rows.py", SPLIT.format(","))
        editor.open("cases.py")
        editor.save("cases.py", "N = 9\n")
        editor.wait(lambda: hints(editor, "rows.py") == [(2, "undoes-fix")])


def test_a_document_is_cut_into_the_hunks_of_a_check(repo):
    old, new = b"a()\nb()\nc()\nd()\nb()\n", b"b()\nx()\nc()\nb()\na()\nb()\n"
    head = repo.commit("Start", {"a.py": old.decode()})
    repository = find_repository(repo.path)
    (patch,) = diff_document(repository, CommittedFiles({}, {"a.py": old}), "a.py", new)
    stage(repo, {"a.py": new.decode()})
    assert patch.hunks == staged_diff(repository, head)[0].hunks != compare(old, new)


def test_a_test_file_gets_hints_and_one_elsewhere_is_shown_at_its_cause(repo, monkeypatch):
    def find(change):
        if change.read("before", "tests/test_a.py") != change.read("after", "tests/test_a.py"):
            name = change.parse("after", ["rows.py"])["rows.py"].functions[0].name
            yield Hint("untested", "rows.py", 3, f"About {name}", cause=Cause("tests/test_a.py", 2))

    monkeypatch.setitem(kinds(), "untested", kinds()["untested"]._replace(find=find))
    repo.commit("Start", {"rows.py": SPLIT.format(","), "tests/test_a.py": "a = 1\n"})
    reader = DocumentReader(None, print, ReportNames())
    with contextlib.closing(reader._parser):
        reading = reader.read(repo.path / "tests/test_a.py", "a = 1\nb = 2\n", [], None, False)
    assert [(remark.line, remark.message) for remark in reading.remarks] == [(1, "rows.py:3: About cells.")]


def test_coverage_follows_the_lines_and_the_report(repo):
    def report(*hits):
        rows = "".join(f"DA:{line},{count}\n" for line, count in enumerate(hits, 1))
        repo.write({"lcov.info": f"SF:rows.py\n{rows}end_of_record\n"})

    repo.commit("Start", {"rows.py": SPLIT.format(","), "faultcast.toml": "coverage = 'lcov.info'"})
    repo.write({"rows.py": SPLIT.format(";")})
    report(1, 1, 0)
    with Editor(repo.path) as editor:
        editor.open("rows.py")
        assert editor.titles("rows.py")[0].endswith("tests run 1 of 2 lines")
        assert hints(editor, "rows.py") == [(2, "untested")]
        editor.type("rows.py", "\n" + SPLIT.format(";"))
        assert hints(editor, "rows.py") == [(3, "untested")]
        editor.type("rows.py", SPLIT.format(":"))
        assert hints(editor, "rows.py") == []  # Not measured, which is not untested.
        report(1, 0, 0)
        editor.wait(lambda: editor.titles("rows.py")[0].endswith("no test runs it"))


def test_lint_reports_and_crash_logs_may_come_late_and_follow_the_text(repo):
    repo.commit("Start", {"rows.py": SPLIT.format(","), ".gitignore": "*.txt\n"})
    repo.write({"rows.py": SPLIT.format(";")})
    trace = 'Traceback (most recent call last):\n  File "rows.py", line 2, in cells\nAttributeError: strip\n'
    with Editor(repo.path, arguments=["--lint", "lint.txt", "--crashes", "log.txt"]) as editor:
        editor.open("rows.py")
        assert hints(editor, "rows.py") == []
        repo.write({"lint.txt": "rows.py:2: error: Old\nrows.py:3: error: New\n"})
        editor.wait(lambda: hints(editor, "rows.py") == [(2, "lint")])
        editor.type("rows.py", "\n" + SPLIT.format(";"))
        assert hints(editor, "rows.py") == [(3, "lint")]
        editor.type("rows.py", SPLIT.format(":"))
        assert hints(editor, "rows.py") == []
        repo.write({"log.txt": trace})
        editor.wait(lambda: hints(editor, "rows.py") == [(2, "crashed")])
        assert editor.messages == []


def test_a_lint_report_is_read_once_and_a_bad_or_old_one_is_a_notice(repo):
    repo.commit("Start", {"rows.py": SPLIT.format(",")})
    repo.write({"rows.py": SPLIT.format(";")})
    report, text = repo.path / "lint.txt", SPLIT.format(";")
    reader = DocumentReader(None, lambda _: None, ReportNames(lint=["lint.txt"]))

    def read():
        reading = reader.read(repo.path / "rows.py", text, [], None, True)
        assert not reader.is_stale()
        return [remark.message for remark in reading.remarks if remark.code == "lint"], str(reading.notices)

    assert "lint.txt is not there yet" in read()[1]
    report.write_text("rows.py:3: One\n")
    assert read()[0] == ["One."]
    written = report.stat()
    report.write_text("rows.py:3: Two\n")
    os.utime(report, ns=(written.st_atime_ns, written.st_mtime_ns))
    assert read()[0] == ["One."]
    os.utime(report, (1, 1))
    assert read()[0] == [] and "is older than rows.py" in read()[1]
    report.write_text('[{"filePath": ')
    assert read()[0] == [] and "cut short" in read()[1]


def test_a_flagged_function_can_be_split_or_accepted(repo):
    repo.commit("Start", {"notes.txt": ""})
    text = "x = 1\n" + tangled()
    with Editor(repo.path) as editor:
        editor.open("a.py", text)
        assert editor.actions("a.py", 0) == []
        extract, *_, accept = editor.actions("a.py", 9)
        editor.type("a.py", applied(text, extract))
        compile(applied(text, extract), "a.py", "exec")
        assert len(editor.titles("a.py")) == 2
        editor.type("a.py", applied(text, accept))
        assert hints(editor, "a.py") == [(1, "bad-ignore"), (2, "flagged")]
        editor.type("a.py", applied(text, accept).replace("REASON", "one case for each fee"))
        assert (hints(editor, "a.py"), editor.actions("a.py", 9)) == ([], [])

        body = "".join(
            f"  if (a.k{n} > b * {n} && !a.c) {{\n    b += rate({n}, a);\n  }}\n" for n in range(60)
        )
        editor.open("a.js", f"function f(a, b) {{\n{body}  return b;\n}}\n")
        assert editor.actions("a.js", 0)[0].title.startswith("Show: ")
        show = types.Command("Show", "faultcast.showStep", arguments=[(repo.path / "a.js").as_uri(), 1, 7])
        assert editor.click(types.CodeAction("Show", command=show)).endswith("lines 2 to 7.")


def test_the_latest_reviews_finding_is_shown_with_its_fix(tmp_path):
    project = shop(tmp_path / "shop")
    faultcast.prove(claim(tmp_path / "empty"), project.path, command=COMMAND, base="HEAD~1")
    with Editor(project.path) as editor:
        editor.open("shop/cart.py")
        assert [code for _, code in hints(editor, "shop/cart.py")] == ["regression"]
        fix = next(action for action in editor.actions("shop/cart.py", 2) if "proven fix" in action.title)
        assert applied(CART, fix) == FIXED
        editor.type("shop/cart.py", FIXED)
        assert "regression" not in [code for _, code in hints(editor, "shop/cart.py")]
