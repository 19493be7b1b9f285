"""Scanning whatever kind of place a user points at."""

import os
import subprocess

import pytest

import faultcast
from faultcast.code.scanning.scan import ScanOptions, scan_repository
from tests.code.history.samples import module
from tests.support import Repo, faultcast_json
from tests.support import faultcast as run


def fill(repo):
    repo.commit("Start", {"shop/cart.py": module(alpha=1, beta=1), "tool.py": module(gamma=1)})
    repo.commit("Fix the total", {"shop/cart.py": module(alpha=2, beta=1)})
    return repo


@pytest.fixture
def shop(repo):
    return fill(repo)


def fixes(result):
    return {function.name: function.history.fixes for function in result.functions}


FULL = {"alpha": 1, "beta": 0, "gamma": 0}


def test_a_folder_or_file_shows_its_own_functions_with_the_same_risk(shop):
    whole = {function.name: function.risk for function in faultcast.scan(shop.path).functions}
    for part in ("shop", "shop/cart.py"):
        found = faultcast.scan(shop.path / part).functions
        assert {f.name: (f.path, f.risk) for f in found} == {
            n: ("shop/cart.py", whole[n]) for n in ("alpha", "beta")
        }
        assert sorted(f.review_rank for f in found) == [1, 2]


def test_bare_linked_and_detached_repositories(shop, tmp_path):
    shop.git("clone", "-q", "--bare", ".", tmp_path / "bare.git")
    shop.git("worktree", "add", "-q", "--detach", tmp_path / "linked")
    assert fixes(faultcast.scan(tmp_path / "bare.git")) == fixes(faultcast.scan(tmp_path / "linked")) == FULL


def test_sha256_objects(tmp_path):
    assert fixes(faultcast.scan(fill(Repo(tmp_path / "new", "--object-format=sha256")).path)) == FULL


def test_git_dir_names_the_repository_only_for_its_own_tree(shop, tmp_path, monkeypatch):
    other = Repo(tmp_path / "other")
    other.commit("Start", {"o.py": module(omega=1)})
    (shop.path / ".git").rename(tmp_path / "apart.git")
    monkeypatch.setenv("GIT_DIR", str(tmp_path / "apart.git"))
    monkeypatch.chdir(shop.path)
    assert fixes(faultcast.scan()) == FULL
    assert fixes(faultcast.scan(other.path)) == {"omega": 0}


def test_no_commits_and_no_git(repo, tmp_path):
    repo.write({"m.py": module(alpha=1)})
    (tmp_path / "plain").mkdir()
    (tmp_path / "plain/m.py").write_text(module(alpha=1))
    for place in (repo.path, tmp_path / "plain"):
        result = faultcast.scan(place)
        assert (result.history, result.revision, fixes(result)) == ("none", None, {"alpha": 0})
        assert "code alone" in result.notices[0]


def test_a_shallow_clone_names_the_remedy(shop, tmp_path):
    shop.git("clone", "-q", "--depth", "1", shop.path.as_uri(), tmp_path / "shallow")
    done = run("scan", tmp_path / "shallow", "--format", "json")
    assert '"history": "shallow"' in done.stdout
    assert "fetch-depth: 0" in done.stderr


def test_a_partial_clone_downloads_nothing(shop, tmp_path):
    shop.git("config", "uploadpack.allowFilter", "true")
    shop.git("clone", "-q", "--filter=blob:none", shop.path.as_uri(), tmp_path / "partial")
    objects = sorted((tmp_path / "partial/.git/objects").rglob("*"))
    result = faultcast.scan(tmp_path / "partial")
    assert (len(result.functions), "partial clone" in result.notices[0]) == (3, True)
    assert sorted((tmp_path / "partial/.git/objects").rglob("*")) == objects


def test_another_users_repository_is_explained(shop):
    done = run("scan", shop.path, env={"GIT_TEST_ASSUME_DIFFERENT_OWNER": "1"}, expect=2)
    assert "safe.directory" in done.stderr


def test_links_and_submodules_are_not_followed(shop, tmp_path):
    outside = Repo(tmp_path / "outside")
    outside.commit("Start", {"secret.py": module(secret=1)})
    shop.git("-c", "protocol.file.allow=always", "submodule", "add", "-q", outside.path, "dep.py")
    os.symlink(outside.path / "secret.py", shop.path / "out.py")
    os.symlink("loop.py", shop.path / "loop.py")
    shop.commit("Link things")
    assert fixes(faultcast.scan(shop.path)) == fixes(faultcast.scan(shop.path, rev="HEAD")) == FULL


def test_users_git_settings_change_nothing_and_run_nothing(shop, tmp_path):
    shop.commit("Mark", {".gitattributes": "*.py diff=mine filter=mine\ntool.py -diff\n"})
    shop.write({"tool.py": module(gamma=5)})
    before = faultcast_json("scan", shop.path, "--no-cache")
    driver = f"touch {tmp_path / 'ran'};"
    settings = {
        "diff.noprefix": "true",
        "color.ui": "always",
        "log.showSignature": "true",
        "diff.renames": "false",
    }
    drivers = (
        "diff.external",
        "diff.mine.textconv",
        "diff.mine.command",
        "filter.mine.clean",
        "core.fsmonitor",
    )
    for name, value in (settings | dict.fromkeys(drivers, driver)).items():
        shop.git("config", name, value)
    assert faultcast_json("scan", shop.path, "--no-cache", env={"GIT_DIFF_OPTS": "-u9"}) == before
    assert not (tmp_path / "ran").exists()


def test_the_tree_and_the_repository_are_left_untouched(shop):
    def state():
        return {path: path.stat().st_mtime_ns for path in shop.path.rglob("*")}

    before = state()
    faultcast.scan(shop.path)
    assert state() == before


def test_only_product_code_is_listed_unless_asked_for(shop):
    left_out = ["tests/test_a.py", "vendor/lib.py", "api_pb2.py", "ignored/x.py", "old/y.py", "marked.py"]
    shop.write(dict.fromkeys(left_out, module(other=1)) | {"untracked.py": module(fresh=1)})
    shop.write({".gitignore": "ignored/\n", "faultcast.toml": 'exclude = ["old/"]\n'})
    shop.write({".gitattributes": "marked.py linguist-generated\n"})
    assert fixes(faultcast.scan(shop.path)) == FULL | {"fresh": 0}
    for named in ("tests", "ignored"):
        assert fixes(faultcast.scan(shop.path / named)) == {"other": 0}


def test_a_revision_knows_nothing_later(shop):
    then = run("scan", shop.path, "--rev", "HEAD", "--format", "json").stdout
    revision = shop.git("rev-parse", "HEAD")
    shop.commit(
        "Fix more", {"shop/cart.py": module(alpha=3, beta=3), "faultcast.toml": "threshold = 0"}, days=900
    )
    shop.write({".mailmap": "Other <other@example.org> <author@example.org>\n"})
    assert run("scan", shop.path, "--rev", revision, "--format", "json", "--no-cache").stdout == then


def test_one_bad_file_never_stops_a_scan(shop):
    shop.write({"binary.py": b"\0\1\2" * 500, "huge.py": "x = 1\n" * 400_000, "app.js": "var a=f(1);" * 4000})
    result = faultcast.scan(shop.path)
    assert fixes(result) == FULL
    assert [item.path for item in result.skipped] == ["app.js", "binary.py", "huge.py"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["nowhere"], "does not exist"), (["--rev", "nope"], "not a commit"), (["--model", "nope"], "nope")],
)
def test_bad_usage_names_its_cause(shop, arguments, message):
    assert message in run("scan", *arguments, cwd=shop.path, expect=2).stderr


def test_a_narrow_console_and_a_closed_pipe_give_no_traceback(repo):
    repo.commit("Start", {"m.py": "".join(f"def 数{n}(): pass\n" for n in range(3000))})
    repo.commit("Add", {"n.py": "def other(): pass\n"})
    assert "\\u6570" in run("scan", repo.path, env={"PYTHONIOENCODING": "cp1252"}).stdout
    command = [os.sys.executable, "-m", "faultcast", "scan", repo.path, "--format", "json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert process.stderr.read() == b""


def test_a_second_scan_comes_from_the_cache_until_something_changes(shop, cache_folder):
    def analysed():
        stages = []
        result = scan_repository(shop.path, progress=lambda stage, done, total: stages.append(stage))
        assert stages or result == faultcast.scan(shop.path, cache=False)
        return bool(stages)

    assert (analysed(), analysed()) == (True, False)
    shop.write({"notes.txt": "No code."})
    assert not analysed()
    for change in (
        lambda: shop.write({"tool.py": module(gamma=2)}),
        lambda: shop.commit("Fix gamma"),
        lambda: shop.git("branch", "other", "HEAD~"),
        lambda: shop.write({"faultcast.toml": "threshold = 0.9"}),
    ):
        change()
        assert (analysed(), analysed()) == (True, False)


def test_a_sparse_checkout_gives_the_result_of_a_full_one(shop):
    shop.commit("Settings", {"faultcast.toml": "threshold = 0.001", "kept/m.py": module(omega=1)})
    whole = faultcast_json("scan", shop.path)
    shop.git("sparse-checkout", "set", "--no-cone", "/kept/")
    assert not (shop.path / "faultcast.toml").exists()
    assert faultcast_json("scan", shop.path, "--no-cache") == whole
    shop.lose_object("HEAD:faultcast.toml")
    assert "Cannot read faultcast.toml" in run("scan", shop.path, expect=2).stderr


def test_a_path_typed_in_another_letter_case_is_found(shop, monkeypatch):
    """The disk here may tell cases apart, so the one question that differs on macOS is answered for it."""
    shop.commit("Add", {"Extra/Tools.py": module(omega=1)})

    def exists_in_any_case(path):
        folder, name = os.path.split(path)
        return os.path.isdir(folder) and name.lower() in map(str.lower, os.listdir(folder))

    monkeypatch.setattr(os.path, "lexists", exists_in_any_case)
    typed = shop.path.with_name(shop.path.name.upper()) / "extra" / "TOOLS.py"
    assert [function.path for function in faultcast.scan(typed).functions] == ["Extra/Tools.py"]


@pytest.mark.parametrize("files", [{}, {"empty.py": "", "constants.py": "A = 1\n"}])
def test_a_warm_scan_writes_the_bytes_of_an_uncached_one(shop, files):
    shop.commit("More", files)
    cold, warm, uncached = (
        run("scan", shop.path, "--format", "json", *flags).stdout for flags in ((), (), ("--no-cache",))
    )
    assert cold == warm == uncached


def test_a_scan_gives_its_date_and_the_files_that_are_not_committed(repo):
    repo.commit("Start", {"m.py": module(alpha=1), "n.py": module(beta=1)})
    repo.write({"m.py": module(alpha=2), "n.py": module(beta=1).replace("\n", "\r\n"), "o.py": module(x=1)})
    result = faultcast.scan(repo.path)
    assert (result.date, result.uncommitted) == ("2020-01-02", ["m.py", "o.py"])


def test_a_text_scan_leaves_the_other_models_out_and_the_json_still_has_them(repo, cache_folder):
    repo.commit("Start", {"a.py": "def f(a):\n    return a\n"})
    brief = scan_repository(repo.path, ScanOptions(every_score=False)).functions[0]
    full = scan_repository(repo.path).functions[0]
    assert (len(brief.scores), brief.risk) == (1, full.risk)
    assert "promise_ensemble" in full.scores
