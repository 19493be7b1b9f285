"""Blame, files that change together, undone fixes and authors."""

import random
from collections import Counter

import pytest

from faultcast.cache import Cache
from faultcast.code.history.git.diffs import work_tree_diff
from faultcast.code.history.replay import reader as reading
from faultcast.code.history.views.activity import activity_of
from faultcast.code.history.views.authors import authors_of
from faultcast.code.history.views.blame import blamed_lines, causes, fixes_by_line
from faultcast.code.history.views.coupling import Partner, partners
from faultcast.code.history.views.undone import undone_fixes
from faultcast.code.source.analysis import analyse
from tests.code.history.samples import merge_branch, module, reader


def blamed_titles(repo):
    history = reader(repo).read()
    return [(history.describe(fix)[1], history.describe(cause)[1]) for fix, cause, _ in causes(history)]


def test_a_fix_blames_the_writer_through_moves_and_reformatting(repo):
    repo.commit("Start", {"m.py": module(alpha=1, beta=1)})
    repo.commit("Raise", {"m.py": module(alpha=1, beta=2)})
    repo.commit("Move", {"m.py": module(alpha=1), "n.py": module(beta=2)})
    repo.commit("Wrap", {"n.py": module(beta="2\n    )").replace("return ", "return (\n        ")})
    repo.commit("Fix it", {"n.py": module(beta="3\n    )").replace("return ", "return (\n        ")})
    assert blamed_titles(repo) == [("Fix it", "Raise")]
    assert [line[2:] for line in blamed_lines(reader(repo).steps())] == [(1, "m.py", 10)]
    assert fixes_by_line(reader(repo).read(), "n.py") == {4: [5]}


def test_comments_imports_and_spacing_neither_give_nor_take_blame(repo):
    text = "import {}\n\n\ndef f(items):\n    # {}\n    for item in items:\n        use(item)\n{}return {}\n"
    repo.commit("Start", {"m.py": text.format("os", "one", " " * 8, 1)})
    repo.commit("Fix the early return", {"m.py": text.format("sys", "two", " " * 4, 1)})
    assert blamed_titles(repo) == []
    repo.commit("Fix the value", {"m.py": text.format("sys", "two", " " * 4, 2)})
    assert blamed_titles(repo) == [("Fix the value", "Start")]
    assert reader(repo).read().column("added").tolist() == [4, 0, 1]


def test_a_fix_within_a_branch_blames_nothing_before_the_branch(repo):
    repo.commit("Start", {"m.py": module(alpha=1)})
    merge_branch(repo, "work", [("Raise", {"m.py": module(alpha=2)}), ("Fix it", {"m.py": module(alpha=3)})])
    assert blamed_titles(repo) == []


def test_every_route_to_blame_agrees_with_git(repo, monkeypatch):
    chance, lines, expected = random.Random(2), [], Counter()
    for number in range(24):
        at, count = chance.randint(0, len(lines)), chance.randint(0, 3)
        if number % 2:
            rows = repo.git("blame", "-ls", "--root", "-n", "m.py").splitlines()[at : at + count]
            expected.update((number, *row.split()[:2]) for row in rows)
        lines[at : at + count] = [f"v{number}_{k} = 1" for k in range(chance.randint(1, 5))]
        repo.commit("Fix it" if number % 2 else "Go on", {"m.py": "".join(line + "\n" for line in lines)})
    history, found = reader(repo).read(), list(blamed_lines(reader(repo).steps()))
    assert len(expected) > 10
    assert Counter((b.fix, history.describe(b.commit)[0], str(b.line)) for b in found) == expected
    assert {(f, c): n for f, c, n in causes(history).tolist()} == Counter(b[:2] for b in found)
    monkeypatch.setattr(reading, "RECENT_STEPS", 10)
    recent = reader(repo).read_files([])
    assert not recent.whole
    assert causes(recent).tolist() == [row for row in causes(history).tolist() if row[1] >= 14] != []


def test_partners_include_tests_and_other_files_but_no_sweeps(repo):
    for value in range(4):
        others = {"tests/test_m.py": module(test=value)} | ({"api.yml": str(value)} if value < 2 else {})
        repo.commit("Change", {"old.py": module(alpha=value)} | others)
    repo.commit("Rename", {"old.py": None, "m.py": module(alpha=3)})
    repo.commit("Sweep", {"m.py": module(alpha=9), "api.yml": ""} | {f"{n}.txt": "" for n in range(40)})
    history = reader(repo).read()
    assert partners(history, "m.py") == [Partner("tests/test_m.py", 4, 5), Partner("api.yml", 2, 5)]
    assert partners(history, "m.py", latest=3) == [Partner("tests/test_m.py", 2, 3)]
    assert partners(history, "unknown.py") == []


BUGGY = "def f(items):\n    count = len(items)\n    return sum(items) / count\n"
GUARDED = BUGGY.replace("    return", "    if not count:\n        return 0\n    return")
CHANGED = BUGGY.replace("/ count", "/ max(count, 1)")


@pytest.mark.parametrize(
    ("fixed", "now", "lines"),
    [
        (CHANGED, "# Mean\n" + BUGGY, [4]),
        (CHANGED, CHANGED.replace("1)", "2)"), []),
        (CHANGED, CHANGED + "\n\n" + BUGGY.replace("def f", "def g"), []),
        (BUGGY.partition("\n")[0] + "\n", "def f(items):\n    count = len(items)\n", []),
        (GUARDED, BUGGY, [2]),
        (GUARDED, GUARDED.replace("return 0", "return None"), []),
    ],
)
def test_a_change_that_undoes_a_fix_is_found(repo, cache_folder, fixed, now, lines):
    repo.commit("Start", {"m.py": BUGGY})
    tip = repo.commit("Fix division by zero", {"m.py": fixed})
    repo.write({"m.py": now})
    source = reader(repo)
    (patch,) = work_tree_diff(source.repository, tip)
    for _ in range(2):
        assert undone_fixes(source.repository, source.read(), patch, Cache.open()) == [(1, n) for n in lines]


def test_authors_have_their_mapped_names_and_last_activity(repo):
    repo.commit("Start", {"m.py": module(alpha=1, beta=1)}, author="Old")
    left = int(repo.now.timestamp())
    repo.commit("Raise", {"m.py": module(alpha=2, beta=1)}, author="Nick")
    repo.commit("Raise", {"m.py": module(alpha=3, beta=1)}, author="Full")
    repo.commit("Map", {".mailmap": "Full <full@example.org> <nick@example.org>\n"}, author="Nick", days=9)
    activity = activity_of(reader(repo).read(), {"m.py": analyse("m.py", module(alpha=3, beta=1).encode())})
    assert authors_of(activity, 0) == [("Full", 2, int(repo.now.timestamp())), ("Old", 1, left)]
    assert authors_of(activity, 1) == [("Old", 1, left)]
