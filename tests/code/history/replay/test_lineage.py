"""The history of a few files against the whole history."""

import random
from array import array

import pytest

from faultcast.cache import Cache
from faultcast.code.history.replay import lineage
from faultcast.code.history.replay import reader as reading
from faultcast.code.history.replay.trails import COMMIT_SHIFT
from faultcast.code.project.subprojects import Subprojects
from faultcast.code.scanning.scorer import Scorer
from faultcast.code.source.analysis import analyse
from faultcast.settings import Settings
from tests.code.history.samples import function, merge_branch, module, reader


@pytest.fixture(autouse=True)
def few_recent_steps(monkeypatch):
    monkeypatch.setattr(reading, "RECENT_STEPS", 1)


def steps_read(repo, paths, cache=None, revision="HEAD"):
    """The recent steps plus the traced ones. Also checks the result against the whole history."""
    read = []
    part = reader(repo, cache, revision).read_files(paths, lambda *_: read.append(1))
    whole = reader(repo, revision=revision).read()
    assert [part.row(n)[:3] for n in range(len(part))] == [whole.row(n)[:3] for n in range(len(whole))]
    for path in paths:
        file = whole.file(path)
        assert part.file(path) == file
        for number in {item >> COMMIT_SHIFT for item in array("q", file.marks + file.changes)}:
            assert (part.row(number), part.describe(number)) == (whole.row(number), whole.describe(number))
    return len(read)


def busy_elsewhere(repo, commits):
    for value in range(commits):
        repo.commit(f"Fix {value}", {"busy.py": module(zeta=value)})


@pytest.fixture
def travelled(repo):
    """`alpha` is fixed in first.py, moves to m.py, and is fixed again after that file is renamed."""
    repo.commit("Start", {"first.py": module(alpha=1, beta=1), "m.py": module(gamma=1)})
    repo.commit("Fix alpha", {"first.py": module(alpha=2, beta=1)})
    repo.commit("Move alpha", {"first.py": module(beta=1), "m.py": module(gamma=1, alpha=2)})
    repo.commit("Fix beta", {"first.py": module(beta=2)})
    busy_elsewhere(repo, 10)
    repo.commit("Rename", {"m.py": None, "n.py": module(gamma=1, alpha=2)})
    merge_branch(repo, "fix/sum", [(f"Try {v}", {"n.py": module(gamma=1, alpha=v)}) for v in (3, 4)])
    return repo


def test_only_the_steps_behind_a_file_are_read_and_only_once(travelled, cache_folder):
    repo, cache = travelled, Cache.open()
    assert [steps_read(repo, ["n.py"], cache) for _ in range(2)] == [1 + 5, 0]
    repo.commit("Fix gamma", {"n.py": module(gamma=2, alpha=4)})
    repo.commit("Fix zeta", {"busy.py": module(zeta=99)})
    assert steps_read(repo, ["n.py"], cache) == 2 + 1
    repo.git("reset", "-q", "--hard", "HEAD~2")
    assert steps_read(repo, ["n.py"], cache) == 1 + 0
    repo.commit("Change gamma", {"n.py": module(gamma=3, alpha=4)})
    assert steps_read(repo, ["n.py"], cache) == 1 + 1
    repo.git("checkout", "-q", "--orphan", "unrelated")
    repo.commit("Start again")
    assert steps_read(repo, ["n.py"], cache) == 1


def test_a_file_behind_most_steps_brings_the_whole_history(travelled, cache_folder):
    assert steps_read(travelled, ["busy.py"], Cache.open()) == 1 + 16
    assert steps_read(travelled, ["n.py"], Cache.open()) == 0


def test_a_cold_scorer_gives_the_scores_of_a_warm_one(travelled, cache_folder):
    files = {"n.py": analyse("n.py", (travelled.path / "n.py").read_bytes())}
    warm = reader(travelled, Cache.open())
    warm.read()

    same = {path: [(path, n) for n in range(len(file.functions))] for path, file in files.items()}

    def scored(cache):
        read = []
        options = {
            "root": travelled.path,
            "subprojects": Subprojects(Settings(), {}.get),
            "progress": lambda *_: read.append(1),
        }
        return Scorer(warm.repository, warm.tip, files, rules=warm.rules, cache=cache, **options).after(
            files, same, []
        ), len(read)

    cold, steps = scored(Cache(None))
    assert (steps, [found.history.fixes for found in cold["n.py"]]) == (1 + 5, [0, 2])
    assert scored(Cache.open()) == (cold, 0)


@pytest.mark.parametrize("seed", range(3))
def test_random_moves_renames_and_deletions(repo, cache_folder, monkeypatch, seed):
    monkeypatch.setattr(lineage, "MOST_SHARE", 1)
    chance = random.Random(seed)
    files = {f"{path}.py": {f"{name}_{path}": 0 for name in "abc"} for path in "wxyz"}
    for number in range(30):
        source, target = chance.sample(sorted(files), 2)
        name, action = chance.choice([*files[source], f"new_{number}"]), chance.random()
        gone = {}
        if action < 0.45:
            files[target][name] = files[source].pop(name, 0)
        elif action < 0.6:
            files[f"{chance.choice(['größe', 'a b'])}{number}.py"] = files.pop(source)
            gone = {source: None} if number else {}
        elif action < 0.7:
            files[source].pop(name, 0)
        else:
            files[source][name] = number
        texts = {path: "\n\n".join(function(*item) for item in held.items()) for path, held in files.items()}
        repo.commit(chance.choice(["Fix it", "Change it"]), gone | texts)
        if number % 6 == 5:
            steps_read(repo, [chance.choice(sorted(files))], Cache.open())
    for path in files:
        steps_read(repo, [path])
