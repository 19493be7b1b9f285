"""One change has one shape, wherever it stands."""

import random

from faultcast.code.history.git import diffs
from faultcast.code.history.git.patches import Hunk
from faultcast.code.history.git.repository import find_repository
from tests.code.history.samples import module, pasts
from tests.support import possible_names

ODD = possible_names('a "b" \udcff.py', "a 'b' é.py")[0]


def test_on_disk_staged_and_committed_changes_are_equal(repo):
    start = {"m.py": "a\nb\nc\nd\n", "old.py": module(alpha=1, beta=1), "gone.go": "x\n", "notes.txt": "1\n"}
    base = repo.commit("Start", start | {".gitattributes": "*.py -diff\n"})
    repo.write({"m.py": "new\na\nb\nC\nd\n", "old.py": None, "new.py": module(alpha=2, beta=1)})
    repo.write({"gone.go": None, "notes.txt": "2\n", ODD: "z\n"})
    (repo.path / "link.py").symlink_to("m.py")
    repository = find_repository(repo.path)
    on_disk = {patch.path: patch for patch in diffs.work_tree_diff(repository, base)}
    repo.git("add", "-A")
    staged = {patch.path: patch for patch in diffs.staged_diff(repository, base)}
    committed = {patch.path: patch for patch in diffs.commit_diff(repository, repo.commit("Change"))}

    assert on_disk == staged == committed
    assert set(staged) == {"m.py", "new.py", "gone.go", "notes.txt", ODD}
    assert staged["m.py"].hunks == [Hunk(0, [], [b"new"], 0), Hunk(2, [b"c"], [b"C"], 3)]
    assert staged["m.py"].new_blob == repo.git("rev-parse", "HEAD:m.py")
    assert (staged["new.py"].old_path, staged["gone.go"].new_path) == ("old.py", None)
    assert {patch.old_path for patch in diffs.commit_diff(repository, base)} == {None}


def test_a_clones_own_attributes_hide_no_history(repo):
    for value in (1, 2, 3):
        repo.commit(f"Fix {value}", {"m.py": module(alpha=value), "logo.png": bytes([0, 1, 10, value])})
    expected = pasts(repo, cache=False)
    repo.write({".git/info/attributes": "*.py -diff\n"})
    assert pasts(repo, cache=False) == expected
    assert expected["alpha"].commits == 3


def test_the_work_tree_is_cut_into_gits_own_hunks(repo):
    chance = random.Random(0)
    old, new = (
        {f"{n}.py": "".join(chance.choices(["\n", "a\n", "  b\n"], k=30)) for n in range(9)} for _ in "ab"
    )
    base = repo.commit("Start", old)
    repo.git("config", "diff.algorithm", "patience")
    repo.write(new)
    on_disk = diffs.work_tree_diff(find_repository(repo.path), base)
    assert on_disk == diffs.commit_diff(find_repository(repo.path), repo.commit("Change"))
