"""The replay against git's own blame, and the cache against no cache."""

import io
import random
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcast.cache import Cache
from faultcast.code.history.git import stream
from faultcast.code.history.git.patches import Patch, compare
from faultcast.code.history.git.repository import find_repository
from faultcast.code.history.mining import parallel as shares
from faultcast.code.history.mining.credit import Credit
from faultcast.code.history.mining.edits import build_script
from faultcast.code.history.replay.labels import HistoryRules
from faultcast.code.history.replay.reader import HistoryReader
from faultcast.code.history.views.blame import writers
from tests.code.history.samples import merge_branch, module, pasts
from tests.support import possible_names

LINES = st.sampled_from(
    ["", "}", "def f():", "    return value", "    value = compute(first, second)", "x = (", ")"]
)
TEXTS = st.lists(LINES | st.integers(0, 9).map("    a_long_statement_number({})".format), max_size=25)


@given(st.lists(st.tuples(TEXTS, TEXTS), min_size=2, max_size=2))
def test_a_script_yields_as_many_lines_as_the_new_files_have(files):
    def content(lines):
        return "".join(line + "\n" for line in lines).encode()

    changed = [Patch(f"{n}.py", f"{n}.py", compare(content(a), content(b))) for n, (a, b) in enumerate(files)]
    for edit, (old, new) in zip(build_script(changed, Credit((0,))), files, strict=True):
        growth = sum(sum(piece.new for piece in splice.pieces) - splice.removed for splice in edit.splices)
        assert len(old) + growth == len(new)


def test_the_last_commit_of_each_line_is_the_one_git_blames(repo):
    chance, lines = random.Random(1), []
    for number in range(30):
        for edit in range(3):
            at = chance.randint(0, len(lines))
            lines[at : at + chance.randint(0, 2)] = [
                f"v{number}_{edit}_{k} = 1" for k in range(chance.randint(0, 4))
            ]
        tip = repo.commit(f"Step {number}", {"m.py": "".join(line + "\n" for line in lines)})
    history = HistoryReader(find_repository(repo.path), tip, HistoryRules(), Cache(None)).read()
    ours = [history.describe(writer)[0] for writer in writers(history, "m.py")[: len(lines)]]
    assert len(lines) > 40
    assert ours == [line.split()[0] for line in repo.git("blame", "-ls", "--root", "m.py").splitlines()]


def test_the_cache_reads_only_new_commits_and_survives_rewrites(repo, cache_folder):
    def steps_read():
        totals = [0]
        reader = HistoryReader(
            find_repository(repo.path), repo.git("rev-parse", "HEAD"), HistoryRules(), Cache.open()
        )
        reader.read(lambda stage, done, total: totals.append(total))
        assert pasts(repo) == pasts(repo, cache=False)
        return totals[-1]

    for value in range(40):
        repo.commit(f"Fix {value}", {"m.py": module(alpha=value, beta=value // 2)})
    assert (steps_read(), steps_read()) == (40, 0)
    repo.commit("Fix more", {"m.py": module(alpha=99, beta=1)})
    assert steps_read() == 1
    repo.git("commit", "-q", "--amend", "-m", "Change more")
    assert steps_read() == 26
    repo.git("checkout", "-qb", "old", "HEAD~35")
    repo.git("reflog", "expire", "--expire=now", "--all")
    assert steps_read() == 6


@given(st.lists(st.lists(st.sampled_from([b"+\x01", b"-a\x01\x01", b"+", b""]))), st.integers(1, 9))
def test_commits_are_told_apart_wherever_a_read_ends(commits, size):
    texts = [b"\n" + b"".join(line + b"\n" for line in lines) for lines in commits]
    with mock.patch.object(stream, "_CHUNK_BYTES", size):
        assert list(stream._split_commits(io.BytesIO(b"".join(b"\x01" + text for text in texts)))) == texts


@pytest.mark.parametrize("name", possible_names("n.py", "\udcff.py"))
def test_workers_give_the_same_history(repo, monkeypatch, name):
    repo.commit("Start", {"m.py": module(alpha=0, beta=0), name: module(gamma=0)})
    for value in (1, 2, 3):
        tries = [(f"Try {beta}", {"m.py": module(alpha=value, beta=beta)}) for beta in (4, 5)]
        merge_branch(repo, "fix/total", tries)
        tip = repo.commit("Change it", {"m.py": module(alpha=value, beta=0)})

    def history(jobs):
        return HistoryReader(find_repository(repo.path), tip, HistoryRules(), Cache(None), jobs=jobs).read()

    monkeypatch.setattr(shares, "LEAST_COMMITS", 4)
    monkeypatch.setattr(shares, "mine", here := mock.Mock(wraps=shares.mine))
    assert history(4).pack() == history(1).pack()
    assert here.call_count == 0
