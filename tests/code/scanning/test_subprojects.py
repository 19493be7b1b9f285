import pytest

from tests.code.check.samples import SIMPLE, tangled
from tests.support import faultcast, faultcast_json

FILES = ("top.py", "old/a.py", "core/a.py", "core/old/a.py", "core/deep/old/a.py", "core/examples/a.py")


@pytest.fixture
def monorepo(repo):
    repo.commit("Start", dict.fromkeys(FILES, SIMPLE) | {"faultcast.toml": 'exclude = ["top.py"]\n'})
    return repo


def scanned(*arguments):
    return {function["path"]: function for function in faultcast_json("scan", *arguments)["functions"]}


@pytest.mark.parametrize(
    ("name", "heading"), [("faultcast.toml", ""), ("pyproject.toml", "[tool.faultcast]\n")]
)
def test_paths_and_the_threshold_apply_to_the_folder_alone(monorepo, name, heading):
    before = scanned(monorepo.path)
    monorepo.write({f"core/{name}": f'{heading}exclude = ["old/"]\ninclude = ["/examples"]\nthreshold = 0\n'})
    after = scanned(monorepo.path)
    flags = {path: function["flagged"] for path, function in after.items()}
    assert flags == {"old/a.py": False, "core/a.py": True, "core/examples/a.py": True}
    assert after["old/a.py"]["risk"] == before["old/a.py"]["risk"]
    assert scanned(monorepo.path, "--rev", "HEAD").keys() == before.keys()


def test_a_key_for_the_whole_run_is_named_or_used(monorepo):
    monorepo.write({"core/faultcast.toml": 'model = "published"\n'})
    whole = faultcast_json("scan", monorepo.path)
    assert whole["model"] != "published"
    assert any(notice.startswith("core/faultcast.toml: model") for notice in whole["notices"])
    alone = faultcast_json("scan", monorepo.path / "core")
    assert alone["model"] == "published"
    assert not any("faultcast.toml" in notice for notice in alone["notices"])


def test_a_mistake_names_its_file_unless_that_is_a_fixture(monorepo):
    monorepo.write({"tests/data/faultcast.toml": "nonsense", "tests/data/a.py": SIMPLE})
    faultcast("scan", monorepo.path)
    monorepo.write({"core/faultcast.toml": "treshold = 0.5\n"})
    assert "core/faultcast.toml: unknown setting" in faultcast("scan", monorepo.path, expect=2).stderr


def test_a_check_holds_each_file_to_its_own_limits(monorepo):
    strict = "threshold = 1\n[check]\nmax_complexity = 5\n"
    monorepo.commit(
        "Set limits", {"core/faultcast.toml": strict, "old/faultcast.toml": "[check]\nwarn_only = true\n"}
    )
    monorepo.write({"core/a.py": tangled(), "old/a.py": tangled()})

    def findings(*options, expect):
        result = faultcast_json("check", *options, cwd=monorepo.path, expect=expect)
        return {(each["path"], each["rule"], each["status"]) for each in result["findings"]}

    assert findings(expect=1) == {
        ("core/a.py", "max-complexity", "blocking"),
        ("old/a.py", "flagged", "warning"),
    }
    assert findings("--max-complexity", 500, expect=0) == {("old/a.py", "flagged", "warning")}
