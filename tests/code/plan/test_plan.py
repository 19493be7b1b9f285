import pytest

from faultcast.code.plan.planning import make_plan
from faultcast.code.scanning.scan import ScanOptions
from tests.code.check.samples import SIMPLE, tangled
from tests.support import faultcast, faultcast_json


def straight(name, version=0, at=12):
    lines = [
        f"    total += rate(order, {number}, {version if number == at else 0})\n" for number in range(30)
    ]
    return f"def {name}(order):\n    total = 0\n{''.join(lines)}    return total\n"


def kinds(plan):
    return {step["kind"]: step for step in reversed(plan["steps"])}


@pytest.fixture
def shop(repo):
    files = {
        "old.py": tangled(),
        "tax.py": straight("tax"),
        "tiny.py": SIMPLE,
        "CODEOWNERS": "/tax.py @tax\n",
    }
    repo.commit("Start", files, author="Founder")
    for version in range(1, 4):
        repo.commit(f"Fix rounding {version}", {"tax.py": straight("tax", version)}, days=150)
    for version in range(7):
        pair = {"api.py": straight("serve", version), "client.py": straight("call", version)}
        repo.commit("Add a field", pair)
    repo.write({"faultcast.toml": "threshold = 0.1\n"})
    return repo


def test_each_kind_of_step_points_at_its_lines(shop):
    plan = faultcast_json("plan", shop.path)
    found = kinds(plan)
    magnet, coupling = found["fix-magnet"], found["coupling"]
    assert (magnet["path"], magnet["owners"]) == ("tax.py", ["@tax"])
    assert magnet["start_line"] <= 15 <= magnet["end_line"] < magnet["start_line"] + 6
    assert [fix["title"] for fix in magnet["fixes"]] == [f"Fix rounding {n}" for n in (3, 2, 1)]
    assert {coupling["path"], coupling["partner"]} == {"api.py", "client.py"}
    assert found["extract"]["path"] == "old.py"
    worth = [step["expected_fixes"] / step["effort"] for step in plan["steps"]]
    assert worth == sorted(worth, reverse=True)
    assert all(step["end_line"] - step["start_line"] >= 3 for step in plan["steps"])


def test_code_whose_authors_left_names_nobody(repo):
    repo.commit(
        "Start", {"old.py": straight("old"), "faultcast.toml": "threshold = 0.01\n"}, author="Founder"
    )
    repo.commit("Add tax", {"tax.py": straight("tax")}, days=400)
    (step,) = (step for step in faultcast_json("plan", repo.path)["steps"] if step["kind"] == "orphaned")
    assert step["function"] == "old"
    assert "since 2020-01" in step["message"]
    assert "Founder" not in step["message"]


def test_untested_lines(repo, tmp_path):
    repo.commit("Start", {"tax.py": straight("tax")})
    hits = "".join(f"DA:{line},{int(not 10 <= line <= 20)}\n" for line in range(1, 34))
    (report := tmp_path / "lcov.info").write_text(f"SF:tax.py\n{hits}end_of_record\n")
    assert "Nothing stands out" in faultcast("plan", repo.path).stdout
    (step,) = faultcast_json("plan", repo.path, "--coverage", report)["steps"]
    assert (step["kind"], step["start_line"], step["end_line"]) == ("test", 10, 20)


def test_one_owner_and_a_past_revision(shop):
    assert "tax.py" in (text := faultcast("plan", shop.path, "--owner", "tax", "--format", "markdown").stdout)
    assert "old.py" not in text
    shop.write({"old.py": SIMPLE})
    assert kinds(faultcast_json("plan", shop.path, "--rev", "HEAD"))["extract"]["path"] == "old.py"


def test_explain_gives_the_same_step(shop):
    step = kinds(faultcast_json("plan", shop.path))["extract"]
    (explained,) = faultcast_json("explain", shop.path / "old.py")["functions"]
    assert explained["steps"][0]["message"] == step["message"]


def test_files_that_only_sweeps_change_together_are_not_coupled(repo):
    def files(version, others):
        names = ["api", "client", *(f"part{n}" for n in range(others))]
        return {f"{name}.py": straight(name, version) for name in names}

    repo.commit("Start", files(0, 0))
    for version in range(1, 7):
        repo.commit("Update type hints", files(version, 0))
        repo.commit("Move to the new rates", files(-version, 8))
    assert "coupling" not in [step.kind for step in make_plan(repo.path, ScanOptions()).steps]
