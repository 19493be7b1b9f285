"""Ignore comments and the baseline."""

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcast.code.check.baseline import MAX_BASELINE_BYTES, Baseline, Size, parse_baseline, write_baseline
from faultcast.code.hints.suppressions import excuse_at, read_suppressions
from faultcast.errors import FaultcastError, LimitError
from tests.code.check.samples import GUARDS, check, problems, stage, staged, tangled
from tests.code.source.measuring import measured

BASELINE = ".faultcast/baseline.jsonl"
BODY = "{ if (a) { return 1; } return 0; }"
LANGUAGES = {
    "a.py": "# {}\n@cached\ndef f(a):\n    return 1 if a else 0\n",
    "b.py": "def f(a):  # {}\n    return 1 if a else 0\n",
    "a.js": f"// {{}}\nfunction f(a) {BODY}\n",
    "a.ts": f"/* {{}} */\nexport function f(a: number) {BODY}\n",
    "A.java": f"class A {{\n/** {{}} */\n@Override\nint f(boolean a) {BODY}\n}}\n",
    "a.c": f"/* {{}} */\nint f(int a) {BODY}\n",
    "a.cpp": f"// {{}}\nint f(int a) {BODY}\n",
    "A.cs": f"class A {{\n// {{}}\nint F(bool a) {BODY}\n}}\n",
    "a.go": "package a\n// {}\nfunc f(a bool) int { if a { return 1 }; return 0 }\n",
    "a.rs": "fn f(a: bool) -> u8 {\n// {}\nif a { 1 } else { 0 }\n}\n",
    "a.rb": "# {}\ndef f(a)\n  a ? 1 : 0\nend\n",
    "a.php": "<?php\n# {}\nfunction f($a) { if ($a) { return 1; } return 0; }\n",
    "a.kt": "// {}\nfun f(a: Boolean): Int {\n if (a) { return 1 }\n return 0\n}\n",
    "a.lua": "-- {}\nfunction f(a)\n  if a then return 1 end\nend\n",
}


@pytest.mark.parametrize(
    ("comment", "status"),
    [("faultcast: ignore a plain table", "ignored"), ("faultcast: ignore", "blocking")],
)
def test_an_ignore_comment_needs_a_reason_in_every_language(legacy, comment, status):
    result = staged(
        legacy, {name: text.replace("{}", comment) for name, text in LANGUAGES.items()}, max_complexity=1
    )
    assert {f.path: f.status for f in result.findings} == dict.fromkeys(LANGUAGES, status)
    if status == "ignored":
        assert {finding.excuse for finding in result.findings} == {"a plain table"}
    else:
        assert sum("needs a reason" in notice for notice in result.notices) == len(LANGUAGES)


@pytest.mark.parametrize("reason", ["REASON", "<reason>", "your reason here", "TODO", "REASON`.", "why"])
def test_a_placeholder_is_no_reason(reason):
    found = read_suppressions(measured("a.py", f"def f():\n    # faultcast: ignore {reason}\n    pass\n"))
    assert (found.comments, len(found.mistakes)) == ([], 1)


@pytest.mark.parametrize(("after", "covered"), [(0, [2, 3, 4]), (1, [2, 3, 4]), (2, [3]), (3, [4])])
def test_a_comment_among_statements_covers_one_line(after, covered):
    lines = ["def f(a):", "    a += 1", "    a += 2", "    return a"]
    lines.insert(after, "    " * bool(after) + "# faultcast: ignore the reason is speed")
    file = measured("a.py", "\n".join(lines))
    assert [line for line in (2, 3, 4) if excuse_at(file, line + (line > after))] == covered


def test_a_comment_covers_one_function_and_a_string_covers_none(legacy):
    text = "# faultcast: ignore vetted\n" + tangled("a", word="ant") + "\n\n"
    text += tangled("b", word="bee", top='    note = "# faultcast: ignore vetted"\n')
    assert problems(staged(legacy, {"new.py": text})) == [("flagged", "b")]
    assert staged(legacy, {"new.py": "# faultcast: ignore-file ported as is\n" + text}).verdict == "pass"


def test_the_baseline_accepts_a_function_until_it_grows(legacy):
    stage(legacy, {"new.py": tangled("ship", word="box")})
    assert check(legacy, staged=True, update_baseline=True).verdict == "pass"
    assert "line" not in (legacy.path / BASELINE).read_text().replace("baseline", "")
    result = staged(legacy, {"new.py": "\n" * 9 + tangled("ship", word="box", top=GUARDS)})
    assert [finding.status for finding in result.findings] == ["baselined"]
    assert staged(legacy, {"new.py": tangled("ship", 20, word="box")}).verdict == "fail"


def test_a_run_on_one_file_keeps_the_entries_of_another(legacy):
    legacy.commit("Ship", {"new.py": tangled("ship", word="box")})
    assert check(legacy, everything=True).verdict == "fail"
    check(legacy, everything=True, update_baseline=True)
    both = (legacy.path / BASELINE).read_bytes()
    stage(legacy, {"new.py": tangled("ship", 0)})
    check(legacy, "new.py", staged=True)
    assert (legacy.path / BASELINE).read_bytes() == both
    check(legacy, "new.py", everything=True, update_baseline=True)
    assert list(parse_baseline((legacy.path / BASELINE).read_bytes(), "")) == [("shop/billing.py", "settle")]


def test_two_branches_that_add_entries_merge_cleanly(legacy):
    check(legacy, everything=True, update_baseline=True)
    legacy.commit("Baseline")
    for branch in ("ant", "bee"):
        legacy.git("switch", "-qc", branch, "main")
        stage(legacy, {f"{branch}.py": tangled(branch, word=branch)})
        check(legacy, staged=True, update_baseline=True)
        legacy.commit(branch)
    legacy.git("merge", "-q", "ant", "-m", "Merge")
    result = check(legacy, everything=True)
    assert [finding.status for finding in result.findings] == ["baselined"] * 3


def test_the_baseline_is_never_written_outside_the_repository(legacy):
    with pytest.raises(FaultcastError, match="outside"):
        check(legacy, everything=True, update_baseline=True, overrides={"baseline": "../accepted.jsonl"})
    assert not (legacy.path.parent / "accepted.jsonl").exists()


@given(
    entries=st.dictionaries(st.tuples(st.text(), st.text()), st.tuples(*[st.integers(0, 10**6)] * 2)),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_a_baseline_survives_any_names_and_any_editor(tmp_path_factory, entries, encoding):
    path = tmp_path_factory.getbasetemp() / "baseline.jsonl"
    write_baseline(Baseline({key: Size(*size) for key, size in entries.items()}), path)
    assert parse_baseline(path.read_text().replace("\n", "\r\n").encode(encoding), "b") == entries


@given(
    st.binary()
    | st.text('{}[]":,1 \n').map(str.encode)
    | st.text().map(lambda t: f'{{"faultcast_baseline": "{t}"}}'.encode())
)
def test_any_content_is_read_or_refused(content):
    with contextlib.suppress(FaultcastError):
        assert parse_baseline(content, "b") == {}


def test_bad_baselines_name_their_fault():
    with pytest.raises(FaultcastError, match="b, line 2"):
        parse_baseline(b'{"faultcast_baseline": 1}\n{"path": 3}', "b")
    with pytest.raises(FaultcastError, match="newer Faultcast"):
        parse_baseline(b'{"faultcast_baseline": 2}', "b")
    with pytest.raises(LimitError):
        parse_baseline(b" " * (MAX_BASELINE_BYTES + 1), "b")
