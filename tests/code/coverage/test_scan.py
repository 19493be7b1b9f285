import json

import pytest

from tests.code.coverage.reports import CART, lcov

HITS = {3: 1, 4: 1, 5: 1, 8: 1, 9: 0, 10: 0, 12: 1, 15: 1, 16: 0, 17: 0}


@pytest.fixture
def shop(repo):
    repo.commit("Start", {"shop/cart.py": CART, "shop/tax.py": "def tax(total):\n    return total / 5\n"})
    repo.write({"lcov.info": lcov({"/ci/shop/cart.py": HITS})})
    return repo


def test_the_untested_share_weighs_each_function_by_its_risk(shop, cli):
    result = json.loads(cli(shop.path, "scan", "--coverage", "lcov.info", "--format", "json").out)
    risk = {function["name"]: function["risk"] for function in result["functions"]}
    coverage, total = result["coverage"], sum(risk.values())
    untested = risk["discount"] * 2 / 6 + risk["refund"]
    assert coverage["untested_share"] == pytest.approx(untested / total, abs=1e-3)
    assert coverage["not_measured_share"] == pytest.approx(risk["tax"] / total, abs=1e-3)
    assert coverage["not_measured"] == ["shop/tax.py"]
    runs = {function["name"]: function["untested"] for function in coverage["functions"]}
    assert runs == {"discount": [[9, 10]], "refund": [[16, 17]]}
    assert json.loads(cli(shop.path, "scan", "--format", "json").out)["coverage"] is None


@pytest.mark.parametrize("form", ["text", "markdown"])
def test_the_setting_brings_it_into_the_reports(shop, cli, form):
    shop.write({"faultcast.toml": 'coverage = ["*.info"]'})
    shown = cli(shop.path, "scan", "--format", form).out
    assert all(
        words in shown for words in ("Risky and untested", "2 of 6 lines: 9-10", "never run (2 lines)")
    )


def test_a_stale_report_gives_no_share(shop, cli):
    shop.write({"shop/cart.py": "\n" + CART})
    done = cli(shop.path, "scan", "--coverage", "lcov.info", "--format", "json")
    coverage = json.loads(done.out)["coverage"]
    assert (coverage["untested_share"], coverage["stale"]) == (None, ["shop/cart.py"])
    assert "stale" in done.err
