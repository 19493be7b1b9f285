"""Reading what real linters wrote, and telling new warnings from old."""

import contextlib
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faultcast.code.history.git.diffs import content_diff
from faultcast.code.lint import reading
from faultcast.code.lint.comparing import new_warnings
from faultcast.code.lint.warning import LintWarning
from faultcast.errors import FaultcastError, LimitError
from tests.code.lint.recording import BASE, CHANGED, COMMANDS, FAILURES, RECORDED

OUTPUTS = {name: json.loads((RECORDED / f"{name}.json").read_text()) for name in ("base", "new", "failed")}
NEW = {
    "ruff": ("shop/cart.py", 3, "never used"),
    "mypy": ("shop/cart.py", 4, "Incompatible return value"),
    "eslint": ("web/cart.js", 3, "Expected '==='"),
    "tsc": ("web/cart.ts", 3, "not assignable"),
    "vet": ("cart/cart.go", 4, "wrong type"),
    "clippy": ("src/lib.rs", 3, "unneeded `return`"),
    "gcc": ("c/cart.c", 3, "unused variable"),
}


def read(folder, text, name="report", encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    notices = []
    return reading.LintReader(folder, sorted(BASE), notices).read_files([str(folder / name)]), notices


def newly(old, new, before, after):
    before, after = ({path: text.encode() for path, text in side.items()} for side in (before, after))
    return new_warnings(old, new, content_diff(before, after), before.get, after.get)


@pytest.mark.parametrize("tool", COMMANDS)
def test_each_linter_has_one_old_warning_and_one_new(tmp_path, tool):
    (old, _), (new, notices) = (read(tmp_path, OUTPUTS[side][tool]) for side in ("base", "new"))
    (found,) = newly(old, new, BASE, BASE | CHANGED)
    path, line, words = NEW[tool.partition("-")[0]]
    assert (len(old), len(new), notices, found.path, found.line) == (1, 2, [], path, line)
    assert words in found.message
    assert read(tmp_path, OUTPUTS["new"][tool].replace("\n", "\r\n"), encoding="utf-16")[0] == new


@pytest.mark.parametrize("tool", FAILURES)
def test_a_linter_that_failed_is_no_clean_result(tmp_path, tool):
    with pytest.raises(FaultcastError, match=r"did not finish|holds no warning"):
        read(tmp_path, OUTPUTS["failed"][tool])


def sarif(**run):
    return json.dumps({"version": "2.1.0", "runs": [{"tool": {"driver": {"name": "a"}}, **run}]})


@pytest.mark.parametrize(
    "text",
    [
        OUTPUTS["new"]["ruff-sarif"][:-40],
        OUTPUTS["new"]["eslint-checkstyle"][:-20],
        OUTPUTS["new"]["mypy"] + "Traceback (most recent call last):\n",
        sarif(),
        sarif(results=[], invocations=[{"executionSuccessful": False}]),
        '{"error": "out of memory"}',
        "other/project.py:1: unused",
    ],
)
def test_nor_is_a_report_that_is_cut_short_or_of_something_else(tmp_path, text):
    with pytest.raises(FaultcastError):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "[]",
        "All checks passed!\n",
        "Success: no issues found in 3 source files\n",
        "<checkstyle/>",
        sarif(results=[]),
    ],
)
def test_a_clean_report(tmp_path, text):
    assert read(tmp_path, text) == ([], [])


def test_an_empty_report_is_clean_only_as_text_and_with_a_note(tmp_path):
    assert "is empty" in read(tmp_path, "", "vet.txt")[1][0]
    with pytest.raises(FaultcastError, match="it is empty"):
        read(tmp_path, "", "ruff.sarif")


def test_sarif_by_reference(tmp_path):
    result = {
        "ruleIndex": 0,
        "message": {"id": "m", "arguments": ["left"]},
        "locations": [{"physicalLocation": {"artifactLocation": {"index": 0}, "region": {"startLine": 3}}}],
    }
    text = sarif(
        tool={"driver": {"rules": [{"id": "R1", "messageStrings": {"m": {"text": "{0} is unused."}}}]}},
        originalUriBaseIds={
            "SRC": {"uri": "shop/", "uriBaseId": "TOP"},
            "TOP": {"uri": "file:///C:/my%20ci/"},
        },
        artifacts=[{"location": {"uri": "cart.py", "uriBaseId": "SRC"}}],
        results=[result, result | {"message": {"text": "No"}, "suppressions": [{"kind": "inSource"}]}],
    )
    assert read(tmp_path, text)[0] == [LintWarning("shop/cart.py", 3, 0, "R1", "left is unused")]


def test_too_many_warnings_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "MAX_WARNINGS", 1)
    with pytest.raises(LimitError):
        read(tmp_path, OUTPUTS["new"]["mypy"])


KEYS = st.sampled_from(
    [
        "runs",
        "results",
        "tool",
        "driver",
        "filePath",
        "messages",
        "message",
        "description",
        "location",
        "line",
        "reason",
    ]
)
DOCUMENTS = st.recursive(
    st.none() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner, max_size=4),
    max_leaves=8,
)


@given(st.text() | DOCUMENTS.map(json.dumps))
@settings(max_examples=60, deadline=None)
def test_any_text_is_read_or_refused(text):
    with contextlib.suppress(FaultcastError):
        assert all(warning.line >= 0 for warning in reading.parse_report(text, "report") or ())


def lint(files):
    """Warns of each line that holds `bad`, and names the line and the module as real tools do."""
    return [
        LintWarning(path, number, 0, "B1", f"bad on line {number}" + f" of {path}" * ("name" in line))
        for path, text in files.items()
        for number, line in enumerate(text.split("\n"), 1)
        if "bad" in line
    ]


TEXT = "one()\nbad(1)\ntwo()\nthree()\nfour()\nbad(name)\n"


@pytest.mark.parametrize(
    ("after", "expected"),
    [
        ({"a.py": "zero()\n" + TEXT}, []),
        ({"b.py": "zero()\n" + TEXT}, []),
        ({"a.py": TEXT.replace("bad(1)\n", "") + "    bad(1)\n"}, []),
        ({"a.py": TEXT.replace("bad(1)\n", ""), "b.py": "bad(1)\n"}, []),
        ({"a.py": TEXT.replace("bad(1)", "bad(2)")}, []),
        ({"a.py": TEXT.replace("bad(1)", "good()") + "bad(2)\n"}, [("a.py", 7)]),
        ({"a.py": TEXT + "bad(1)\n"}, [("a.py", 7)]),
        ({"a.py": TEXT, "b.py": "bad(1)\n"}, [("b.py", 1)]),
    ],
)
def test_a_warning_that_only_moved_is_not_new(after, expected):
    found = newly(lint({"a.py": TEXT}), lint(after), {"a.py": TEXT}, after)
    assert [(warning.path, warning.line) for warning in found] == expected
