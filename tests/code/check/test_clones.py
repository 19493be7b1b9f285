"""One change gets one answer in any kind of clone, or a clear refusal."""

import shutil

import pytest

from faultcast.errors import FaultcastError
from tests.code.check.samples import SIMPLE, check, problems, staged, tangled
from tests.support import Repo

SHIP = tangled("ship", word="box")
SHIP_FAILS = [("flagged", "ship")]


def clone(origin, *options):
    origin.git("config", "uploadpack.allowFilter", "true")
    origin.git("clone", "-q", *options, origin.path.as_uri(), origin.path.parent / "clone")
    return Repo(origin.path.parent / "clone")


@pytest.fixture
def branched(legacy):
    legacy.git("switch", "-qc", "topic")
    legacy.commit("Ship", {"shop/sums.py": SIMPLE + SHIP})
    return legacy


@pytest.mark.parametrize("kind", ["blob:none", "tree:0"])
@pytest.mark.parametrize("work_tree", [False, True])
def test_a_partial_clone_fetches_what_the_change_needs(branched, cache_folder, kind, work_tree):
    partial = clone(branched, f"--filter={kind}")
    for _ in ("cold", "warm"):
        result = check(partial, base="main", work_tree=work_tree, reliability=False)
        assert (problems(result), result.skipped) == (SHIP_FAILS, [])


@pytest.mark.parametrize("kind", ["blob:none", "tree:0"])
def test_a_partial_clone_that_cannot_fetch_is_refused_even_with_a_warm_cache(branched, kind, monkeypatch):
    check(branched, base="main", reliability=False)
    partial = clone(branched, f"--filter={kind}")
    with monkeypatch.context() as patch:
        patch.setenv("GIT_ALLOW_PROTOCOL", "none")
        with pytest.raises(FaultcastError, match=r"partial clone.*git diff --stat"):
            check(partial, base="main")
    shutil.move(branched.path, branched.path.with_name("gone"))
    with pytest.raises(FaultcastError, match=r"partial clone.*git diff --stat"):
        check(partial, base="main")


@pytest.mark.parametrize("option", ["--depth=1", "--filter=blob:none"])
def test_a_limit_that_needs_history_is_refused_without_it(repo, option):
    buggy, mended = SIMPLE.replace("+", "-"), SIMPLE
    repo.commit("Start", {"sums.py": buggy})
    repo.commit("Fix the wrong sum", {"sums.py": mended})
    poor, limit = clone(repo, option), ("undoes-fix",)
    buggy += "# Another blob than the old one, which would complete a partial clone.\n"
    assert staged(poor, {"new.py": SIMPLE}, fail_on=limit).verdict == "pass"
    with pytest.raises(FaultcastError, match="undoes-fix needs history"):
        staged(poor, {"sums.py": buggy}, fail_on=limit)
    assert staged(poor, {}, fail_on=limit, warn_only=True).verdict == "pass"
    assert staged(repo, {"sums.py": buggy}, fail_on=limit).verdict == "fail"


def test_a_sparse_checkout_is_checked_whole(legacy):
    legacy.commit("Ship", {"web/ship.py": SHIP})
    whole = check(legacy, everything=True)
    legacy.git("sparse-checkout", "set", "web")
    assert not (legacy.path / "shop").exists()
    sparse = check(legacy, everything=True)
    assert (problems(sparse), sparse.files, sparse.removed) == (problems(whole), 3, [])


def test_a_branch_is_checked_outside_the_cone_too(branched):
    branched.git("sparse-checkout", "set", "web")
    result = check(branched, base="main", work_tree=True, reliability=False)
    assert (problems(result), result.removed) == (SHIP_FAILS, [])


@pytest.mark.parametrize("named", [True, False], ids=["a remote", "an address"])
def test_a_push_of_pulled_commits_passes(legacy, monkeypatch, named):
    fork = clone(legacy)
    fork.git("update-ref", "refs/remotes/origin/main", "HEAD")
    monkeypatch.setenv("PRE_COMMIT_FROM_REF", fork.git("rev-parse", "HEAD"))
    monkeypatch.setenv("PRE_COMMIT_REMOTE_NAME", "origin")
    monkeypatch.setenv("PRE_COMMIT_TO_REF", legacy.commit("Ship", {"ship.py": SHIP}))
    fork.git("remote", "add", "upstream", legacy.path)
    fork.git("pull", "-q", "upstream" if named else legacy.path.as_uri(), "main")
    result = check(fork)
    assert (result.verdict, result.files) == ("pass", 0)
    monkeypatch.setenv("PRE_COMMIT_TO_REF", fork.commit("Wrap", {"wrap.py": tangled("wrap", word="foil")}))
    assert problems(check(fork)) == [("flagged", "wrap")]
