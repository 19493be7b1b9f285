import numpy as np
import pytest

import faultcast
import faultcast_models
from faultcast_models.history import SEQUENCE
from tests.code.training.projects import function, tangled, troubled_project
from tests.support import faultcast as run
from tests.support import faultcast_json


def by_name(path, **options):
    return {item.name: item for item in faultcast.scan(path, **options).functions}


@pytest.mark.parametrize(
    "make", [lambda name, n: function(name, 9, n), lambda name, n: tangled(name).replace("= 0", f"= {n}")]
)
def test_fixes_raise_the_risk_of_identical_code(repo, make):
    repo.commit("Start", {"calm.py": make("calm", 0), "sore.py": make("sore", 0)})
    for n in range(1, 5):
        repo.commit("Fix the total", {"sore.py": make("sore", n)})
    found = by_name(repo.path)
    assert found["sore"].risk > found["calm"].risk
    assert found["sore"].reasons[0] == "fixed 4 times in the last year"


def test_old_fixes_count_for_less_than_recent_ones(repo):
    repo.commit("Start", {"old.py": function("old", 9), "new.py": function("new", 9)})
    for name, wait in (("old", 1), ("new", 2000)):
        for n in range(1, 4):
            repo.commit("Fix the total", {f"{name}.py": function(name, 9, n)}, days=wait if n == 1 else 30)
    found = by_name(repo.path)
    assert found["new"].risk > 1.5 * found["old"].risk


@pytest.mark.parametrize("commits", [0, 1, 3])
def test_a_new_tangle_is_flagged_and_clean_code_is_not(repo, commits):
    for n in range(commits):
        repo.commit("Add a part", {f"part{n}.py": function(f"part{n}", 3)}, days=500)
    repo.write(
        {
            "clean.py": "\n\n".join(function(f"clean{n}", 1 + n % 4) for n in range(40)),
            "knot.py": tangled("knot"),
        }
    )
    result = faultcast.scan(repo.path)
    assert [item.name for item in result.functions if item.flagged] == ["knot"]
    assert all(item.flagged == (item.risk > result.threshold) for item in result.functions)
    assert result.model == ("history" if commits > 1 else "code_only")
    assert any("from the code alone" in notice for notice in result.notices) == (commits <= 1)


def test_a_function_rewritten_into_a_tangle_is_flagged_until_it_has_stood_long(repo):
    repo.now = repo.now.replace(year=2005)  # Or the last commit would lie in the future.
    repo.commit("Start", {"a.py": "def knot(a, b, c, items):\n    total = 0\n    return total\n"})
    repo.commit("Add b", {"b.py": function("b", 2)}, days=3000)
    repo.write({"a.py": tangled("knot")})
    repo.git("add", "-A")
    assert "knot" in run("check", "--staged", cwd=repo.path, expect=1).stdout
    assert by_name(repo.path)["knot"].flagged
    repo.commit("Rewrite")
    assert by_name(repo.path)["knot"].flagged
    repo.commit("Add c", {"c.py": function("c", 2)}, days=1500)
    assert not by_name(repo.path)["knot"].flagged


def test_a_score_does_not_depend_on_other_files(repo):
    repo.commit("Start", {"a.py": function("a", 9), "b.py": function("b", 9)})
    repo.commit("Fix both", {"a.py": function("a", 9, 1), "b.py": function("b", 9, 1)})
    whole = by_name(repo.path)["a"].risk
    repo.write({"faultcast.toml": 'exclude = ["b.py"]\n'})
    assert by_name(repo.path)["a"].risk == pytest.approx(whole, abs=2e-6)


def test_every_model_scores_and_review_order_is_risk_per_line(repo):
    repo.commit("Start", {"a.py": "\n\n".join(function(f"f{n}", 3 * n + 1) for n in range(8))})
    repo.commit("Add b", {"b.py": function("b", 2)})
    functions = faultcast.scan(repo.path).functions
    assert set(functions[0].scores) == {
        "published", "promise_logistic", "promise_ensemble", "logistic", "ensemble", "code_only", "history",
    }  # fmt: skip
    density = [item.risk / item.metrics.loc for item in sorted(functions, key=lambda item: item.review_rank)]
    assert density == sorted(density, reverse=True)


def test_tests_inside_a_product_file_are_left_out(repo):
    source = "pub fn add(a: u8) -> u8 { a + 1 }\n#[cfg(test)]\nmod tests {\n#[test]\nfn adds() {}\n}\n"
    repo.commit("Start", {"src/lib.rs": source})
    result = faultcast.scan(repo.path)
    assert [item.name for item in result.functions] == ["add"]
    assert result.modules[0].functions == 1


def test_says_when_it_recognises_no_fixes(tmp_path):
    repo = troubled_project(tmp_path)
    assert faultcast.scan(repo.path).notices == []
    repo.write({"faultcast.toml": 'fix_pattern = "^Behebe"\n'})
    assert "Only 0 of 321 commits" in faultcast.scan(repo.path).notices[0]


def test_explain_shows_fixes_and_pulls(repo):
    repo.commit("Start", {"a.py": function("sore", 12)})
    fixes = [repo.commit(f"Fix total {n}", {"a.py": function("sore", 12, n)}, days=40) for n in range(1, 5)]
    (explained,) = faultcast_json("explain", "a.py::sore", cwd=repo.path)["functions"]
    assert [fix["commit"] for fix in explained["fixes"]] == [commit[:12] for commit in reversed(fixes)]
    assert sum(pull["log_odds"] for pull in explained["pulls"] if pull["group"] == "its past fixes") > 0.1
    text = run("explain", "a.py:3", cwd=repo.path).stdout
    assert "Fix total 4" in text and "its past fixes" in text
    assert "Did you mean sore?" in run("explain", "a.py::sorre", cwd=repo.path, expect=2).stderr


def test_the_shipped_networks_agree_with_keras():
    pytest.importorskip("tensorflow")
    from faultcast_models.history import network_inputs
    from faultcast_models.training.history import trainer

    model, random = faultcast_models.load("history"), np.random.default_rng(0)
    table = {
        name: random.exponential(typical + 0.1, 64)
        for name, typical in zip(model.features, model.typical, strict=True)
    }
    table[SEQUENCE] = random.random((64, *model.typical_sequence.shape), dtype=np.float32)
    for column, name in enumerate(("rbf", "rnn", "lstm"), 1):
        inputs = network_inputs(name, model.group_scores(table), table[SEQUENCE])
        keras = trainer(name, inputs.shape[1:])
        for layer in keras.network.layers:
            for variable in layer.weights:
                variable.assign(model.networks[f"{name}.{layer.name}.{variable.name}"])
        assert model.members(table)[:, column] == pytest.approx(keras.log_odds(inputs), abs=1e-5)
