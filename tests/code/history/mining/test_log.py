"""What is mined once stays mined, and settings change only what they speak of."""

import zlib
from unittest import mock

import msgspec
import pytest

import faultcast
from faultcast.cache import Cache
from faultcast.code.history.fixes.rule import FixRule
from faultcast.code.history.git import groups
from faultcast.code.history.mining import log
from faultcast.code.history.mining import miner as mining
from faultcast.code.history.replay import reader as reading
from faultcast.code.history.replay.labels import HistoryRules
from tests.code.history.samples import merge_branch, module, pasts, reader
from tests.support import Repo


@pytest.fixture
def mined(monkeypatch):
    """Gives the titles of the steps mined since it was last called."""
    monkeypatch.setattr(log, "_PAGE_STEPS", 3)
    monkeypatch.setattr(mining, "_mine_step", spy := mock.Mock(wraps=mining._mine_step))

    def titles():
        found = [call.args[0].commit.title for call in spy.call_args_list]
        spy.reset_mock()
        return found

    return titles


@pytest.fixture
def project(repo):
    repo.commit("Start", {"m.py": module(alpha=1, beta=1), "docs/conf.py": module(setup=1)})
    repo.commit("Fix alpha", {"m.py": module(alpha=2, beta=1), "tests/test_m.py": module(test=1)})
    commits = [(f"Try {value}", {"m.py": module(alpha=2, beta=value)}) for value in (2, 3)]
    merge_branch(repo, "work", commits)
    repo.commit("Fix setup", {"docs/conf.py": module(setup=2)})
    repo.commit("Move", {"m.py": module(alpha=2), "n.py": module(beta=3)})
    return repo


def test_no_setting_or_rewrite_mines_a_step_again(project, cache_folder, mined):
    cache = Cache.open()
    reader(project, cache).read()
    assert len(mined()) == 5
    rules = HistoryRules(FixRule(pattern="^Try"))
    relabelled = reader(project, cache, rules=rules).read()
    assert mined() == []
    assert relabelled.pack() == reader(project, rules=rules).read().pack()
    mined()
    project.commit("Ignore", {".git-blame-ignore-revs": project.git("rev-parse", "HEAD"), ".mailmap": ""})
    project.git("checkout", "-qb", "side", "HEAD~2")
    project.commit("Aside", {"m.py": module(alpha=7)})
    for branch in ("main", "side", "main"):
        reader(project, cache, branch).read()
    assert mined() == ["Ignore", "Aside"]


def test_a_new_role_mines_only_the_steps_that_it_concerns(project, cache_folder, mined, monkeypatch):
    list(reader(project, Cache.open()).steps())
    mined()
    monkeypatch.setattr(groups, "role_of", lambda path: "test" if "test" in path else "product")
    steps = list(reader(project, Cache.open()).steps())
    assert mined() == ["Start", "Fix setup"]
    assert steps == list(reader(project).steps())


def test_the_format_number_belongs_to_what_is_mined(project):
    source = reader(project)
    facts = msgspec.msgpack.encode(
        list(mining.mine(source.repository, source.all_steps(), groups.FileGroup()))
    )
    assert (log.FORMAT, zlib.crc32(facts)) == ("1", 2291862926), "Raise log.FORMAT when mining changes"


def test_including_a_file_changes_no_other_score(project):
    before = {f.name: (f.risk, f.history) for f in faultcast.scan(project.path).functions}
    project.write({"faultcast.toml": 'include = ["docs/conf.py"]'})
    after = {f.name: (f.risk, f.history) for f in faultcast.scan(project.path).functions}
    assert after.pop("setup")[1].fixes == 1
    assert after == before


def test_a_project_merged_under_a_prefix_keeps_its_past(repo, tmp_path, monkeypatch):
    library = Repo(tmp_path / "library")
    library.commit("Start", {"m.py": module(alpha=1, beta=1)})
    library.commit("Fix once", {"m.py": module(alpha=2, beta=1)})
    merge_branch(
        library, "work", [(t, {"m.py": module(alpha=v, beta=1)}) for t, v in (("Try", 3), ("Fix twice", 4))]
    )
    for value in range(4):
        repo.commit("Own work", {"m.py": module(gamma=value)})
    repo.git("fetch", "-q", library.path, "main")
    repo.git("merge", "-q", "-s", "ours", "--no-commit", "--allow-unrelated-histories", "FETCH_HEAD")
    repo.git("read-tree", "--prefix=lib/", "-u", "FETCH_HEAD")
    repo.commit("Add 'lib/'")
    counts = {name: (past.commits, past.fixes) for name, past in pasts(repo).items()}
    assert counts == {"alpha": (4, 2), "beta": (1, 0), "gamma": (4, 0)}

    library.commit("Fix beta", {"m.py": module(alpha=4, beta=2), "n.py": ""})
    library.commit("Raise alpha", {"m.py": module(alpha=5, beta=2)})
    repo.git("pull", "-q", "--no-rebase", "--no-edit", "-X", "subtree=lib", library.path, "main")
    assert {name: past.fixes for name, past in pasts(repo).items()} == {"alpha": 2, "beta": 1, "gamma": 0}
    monkeypatch.setattr(reading, "RECENT_STEPS", 1)
    part = reader(repo).read_files(["lib/m.py"])
    assert not part.whole
    assert part.file("lib/m.py") == reader(repo).read().file("lib/m.py")
