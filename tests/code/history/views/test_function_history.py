import pytest

from faultcast.code.history.git import patches
from faultcast.code.history.views import branches
from tests.code.history.samples import function, merge_branch, module, pasts
from tests.support import possible_names


def test_counts_belong_to_the_function_that_changed(repo):
    repo.commit("Start", {"m.py": module(alpha=1, beta=1)})
    repo.commit("Fix the total", {"m.py": module(alpha=2, beta=1)}, author="Second", days=10)
    repo.commit("Raise the total", {"m.py": module(alpha=3, beta=1)}, days=400)
    found = pasts(repo)
    alpha, beta = found["alpha"], found["beta"]
    assert (alpha.commits, alpha.fixes, alpha.authors, alpha.churn, alpha.age_days) == (3, 1, 2, 8, 410)
    assert (alpha.fixes_last_year, alpha.latest_fixes[0].title) == (0, "Fix the total")
    assert (beta.commits, beta.fixes, beta.churn, beta.days_since_change) == (1, 0, 4, 410)


def test_fixes_survive_a_rename_and_then_a_file_move(repo):
    repo.commit("Start", {"m.py": module(alpha=1, beta=1)})
    repo.commit("Fix once", {"m.py": module(alpha=2, beta=1)})
    repo.commit("Fix twice", {"m.py": module(alpha=3, beta=1)})
    repo.commit("Rename", {"m.py": module(amount=3, beta=1)})
    repo.commit("Move", {"m.py": None, "pkg/n.py": module(amount=3, beta=1)})
    assert {name: past.fixes for name, past in pasts(repo).items()} == {"amount": 2, "beta": 0}


@pytest.mark.parametrize("name", ["alpha", "amount"])
def test_history_follows_a_function_into_another_file(repo, name):
    repo.commit("Start", {"m.py": module(alpha=1, beta=1), "n.py": module(gamma=1)})
    repo.commit("Fix it", {"m.py": module(alpha=2, beta=1)})
    repo.commit("Move it", {"m.py": module(beta=1), "n.py": module(gamma=1, **{name: 2})})
    found = pasts(repo)
    assert (found[name].fixes, found[name].age_days) == (1, 2)
    assert found["beta"].commits == found["gamma"].commits == 1


def test_a_deleted_function_leaves_nothing_to_its_neighbours(repo):
    repo.commit("Start", {"m.py": module(alpha=1, beta=1, gamma=1)})
    repo.commit("Fix it", {"m.py": module(alpha=1, beta=2, gamma=1)})
    repo.commit("Fix by dropping it", {"m.py": module(alpha=1, gamma=1)})
    assert [past.commits for past in pasts(repo).values()] == [1, 1]


@pytest.mark.parametrize(
    ("path", "before", "after"),
    [
        ("m.py", "def f(a):\n    a.open()\n    a.close()\n\n\ndef g(): pass\n", "    a.close()\n"),
        ("m.c", "void f(int a) {\n  open(a);\n  close(a);\n}\nvoid g() {}\n", "  close(a);\n"),
    ],
)
def test_a_fix_that_only_deletes_a_line_counts(repo, path, before, after):
    repo.commit("Start", {path: before})
    repo.commit("Fix double close", {path: before.replace(after, "")})
    assert {name: past.fixes for name, past in pasts(repo).items()} == {"f": 1, "g": 0}


def test_reformatting_and_ignored_commits_add_no_churn(repo):
    repo.commit("Start", {"m.py": "def f(a,b):\n  return g(a,'x',b)\n"})
    before = pasts(repo)["f"]
    repo.commit("Tidy", {"m.py": 'def f(a, b):\r\n    return g(\r\n        a, "x", b,\r\n    )\r\n'})
    swept = repo.commit("Sweep", {"m.py": 'def f(c, d):\r\n    return g(\r\n        c, "x", d,\r\n    )\r\n'})
    assert pasts(repo)["f"].commits == 2
    repo.commit("Ignore it", {".git-blame-ignore-revs": f"# the sweep\n{swept}\n"})
    after = pasts(repo)["f"]
    assert (after.commits, after.churn) == (before.commits, before.churn)


def test_a_fix_of_indentation_alone_counts(repo):
    loop = "def f(items):\n    for item in items:\n        use(item)\n{}return 1\n"
    repo.commit("Start", {"m.py": loop.format(" " * 8)})
    repo.commit("Fix early return", {"m.py": loop.format(" " * 4)})
    assert pasts(repo)["f"].fixes == 1


def test_a_fix_to_a_comment_is_no_fix_of_the_function(repo):
    repo.commit("Start", {"m.py": "def f():\n    # one\n    return 1\n\n\ndef g():\n    return 1\n"})
    repo.commit("Fix g", {"m.py": "def f():\n    # two\n    return 1\n\n\ndef g():\n    return 2\n"})
    assert {name: past.fixes for name, past in pasts(repo).items()} == {"f": 0, "g": 1}


def test_each_commit_of_a_merged_branch_goes_to_its_own_function(repo):
    repo.commit("Start", {"m.py": module(alpha=1, beta=1)})
    steps = [("Raise", 2, 1), ("Fix the sum", 3, 1), ("Raise again", 4, 1), ("Raise beta", 4, 7)]
    merge_branch(repo, "work", [(title, {"m.py": module(alpha=a, beta=b)}) for title, a, b in steps])
    found = pasts(repo)
    assert (found["alpha"].commits, found["alpha"].fixes, found["alpha"].git_branches) == (4, 1, 2)
    assert (found["beta"].commits, found["beta"].fixes, found["beta"].git_branches) == (2, 0, 2)


def test_a_branch_merged_as_a_fix_is_one_fix(repo):
    repo.commit("Start", {"m.py": module(alpha=1)})
    commits = [(f"Try {value}", {"m.py": module(alpha=value)}) for value in (2, 3)]
    merge_branch(repo, "work", commits, "Merge pull request #7 from a/work\n\nFix the wrong total")
    past = pasts(repo)["alpha"]
    assert (past.commits, [fix.title for fix in past.latest_fixes]) == (3, ["Fix the wrong total"])


def test_git_branches_counts_lines_of_work(repo):
    repo.commit("Start", {"m.py": module(alpha=1, beta=1)})
    repo.commit("Direct", {"m.py": module(alpha=2, beta=1)})
    merge_branch(repo, "one", [("A", {"m.py": module(alpha=3, beta=1)})])
    repo.commit("Squashed (#12)", {"m.py": module(alpha=4, beta=1)})
    repo.git("checkout", "-qb", "open")
    tip = repo.commit("Open", {"m.py": module(alpha=5, beta=1)})
    repo.git("update-ref", "refs/remotes/origin/open", tip)
    assert pasts(repo)["alpha"].git_branches == 4
    repo.git("checkout", "-q", "main")
    repo.commit("Shift the lines", {"m.py": module(zeta=1, alpha=4, beta=1)})
    assert {n: past.git_branches for n, past in pasts(repo).items()} == {"alpha": 4, "beta": 1, "zeta": 1}
    assert pasts(repo, rev="HEAD")["alpha"].git_branches == 3


def test_uncommitted_edits_keep_history_in_place(repo):
    repo.commit("Start", {"m.py": module(alpha=1, beta=1), "old.py": module(delta=1)})
    repo.commit("Fix both", {"m.py": module(alpha=2, beta=1), "old.py": module(delta=2)})
    repo.write({"m.py": module(zeta=1, beta=1, alpha=9), "old.py": None, "new.py": module(delta=2)})
    found = {name: (past.commits, past.fixes) for name, past in pasts(repo).items()}
    assert found == {"zeta": (0, 0), "beta": (1, 0), "alpha": (2, 1), "delta": (2, 1)}


@pytest.mark.parametrize(
    "path", possible_names("größe.py", "a b.py", 'say "hi".py', "-x.py", "t\tab.py", "\udcff.py")
)
def test_awkward_names_keep_their_history(repo, path):
    repo.commit("Start", {"first " + path: function("alpha")})
    repo.commit("Move", {"first " + path: None, path: function("alpha")})
    repo.commit("Fix it", {path: function("alpha", 2)})
    past = pasts(repo)["alpha"]
    assert (past.commits, past.fixes) == (2, 1)


def test_users_can_name_their_own_fixes(repo):
    repo.commit("Start", {"m.py": module(alpha=1, beta=1)})
    repo.commit("Fix alpha", {"m.py": module(alpha=2, beta=1)})
    ticket = repo.commit("SHOP-12 totals", {"m.py": module(alpha=2, beta=2)})
    for setting in ('fix_pattern = "^SHOP-\\\\d+"', f'fix_commits = ["{ticket[:10]}"]'):
        repo.write({"faultcast.toml": setting})
        assert {name: past.fixes for name, past in pasts(repo).items()} == {"alpha": 0, "beta": 1}


def test_a_missing_blob_costs_only_its_own_file(repo):
    repo.commit("Start", {"m.py": module(alpha=1), "big.py": module(beta=1)})
    repo.commit("Fix both", {"m.py": module(alpha=2), "big.py": module(beta=2)})
    repo.lose_object("HEAD~1:big.py")
    assert {name: past.fixes for name, past in pasts(repo).items()} == {"alpha": 1, "beta": 0}


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "cp1251"])
def test_history_attaches_however_a_file_was_saved(repo, encoding):
    for title, value in (("Start", 1), ("Fix it", 2)):
        text = "# Итого\n" + module(alpha=1, beta=value, gamma=1).rstrip()
        repo.commit(title, {"m.py": text.replace("\n", "\r\n").encode(encoding)})
    assert {name: past.fixes for name, past in pasts(repo).items()} == {"alpha": 0, "beta": 1, "gamma": 0}


def test_a_huge_change_restarts_the_history_of_its_file_only(repo):
    repo.commit("Start", {"m.py": module(alpha=1), "dump.py": module(beta=1)})
    repo.commit("Fix both", {"m.py": module(alpha=2), "dump.py": module(beta=2)})
    repo.commit("Dump", {"dump.py": module(beta=2) + "\n" * patches.MOST_LINES})
    repo.commit("Fix beta", {"dump.py": module(beta=3) + "\n" * patches.MOST_LINES})
    found = {name: (past.commits, past.fixes) for name, past in pasts(repo).items()}
    assert found == {"alpha": (2, 1), "beta": (1, 1)}


def test_only_the_latest_open_branches_count(repo, monkeypatch):
    repo.commit("Start", {"m.py": module(alpha=1, beta=1)})
    for name, values in (("older", (2, 1)), ("newer", (1, 2))):
        repo.git("checkout", "-qb", name, "main")
        repo.commit("Try", {"m.py": module(alpha=values[0], beta=values[1])})
    repo.git("checkout", "-q", "main")
    monkeypatch.setattr(branches, "MOST_BRANCHES", 1)
    assert {name: past.git_branches for name, past in pasts(repo).items()} == {"alpha": 1, "beta": 2}


def test_an_open_branch_is_compared_again_only_when_its_files_change(repo, monkeypatch):
    repo.commit("Start", {"m.py": module(alpha=1, beta=1), "n.py": module(gamma=1)})
    repo.git("checkout", "-qb", "open")
    repo.commit("Try", {"m.py": module(alpha=2, beta=1)})
    repo.git("checkout", "-q", "main")
    assert pasts(repo)["alpha"].git_branches == 2
    repo.commit("Change another file", {"n.py": module(gamma=2)})
    with monkeypatch.context() as patch:
        patch.delattr(branches, "read_diffs")
        assert pasts(repo)["alpha"].git_branches == 2
    moved = module(zeta=1, alpha=1, beta=1)
    for files in ({"m.py": moved}, {"m.py": None, "pkg/m.py": moved}, {"pkg/m.py": module(alpha=1, beta=1)}):
        repo.commit("Move it", files)
        assert pasts(repo) == pasts(repo, cache=False)
        assert (pasts(repo)["alpha"].git_branches, pasts(repo)["beta"].git_branches) == (2, 1)
