"""What `--crashes` adds to each command."""

import json
import math
import random
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from click.testing import CliRunner

from faultcast.cli.commands import check, explain, plan, reliability, scan
from faultcast.cli.solvers import growth
from faultcast.code.chain.shares import PRIOR_CRASHES
from faultcast.code.crashes import times
from faultcast.errors import FaultcastError
from faultcast.systems.growth import solve_growth
from tests.support import Repo

HERE = Path(__file__).parent
LOG = HERE / "recorded/python-logged.log"
CART = (HERE / "shop/python/shop/cart.py").read_text()
MAIN = "from shop.cart import Cart\n\nif __name__ == '__main__':\n    Cart({}).total([])\n"


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    """`split` crashes in the log, though nothing here calls it."""
    repo = Repo(tmp_path_factory.mktemp("shop"))
    basket = (HERE / "shop/typescript/basket.ts").read_text()
    repo.commit("Open the shop", {"shop/cart.py": CART, "run.py": MAIN, "typescript/basket.ts": basket})
    return repo


def run(module, *arguments):
    done = CliRunner().invoke(module.command, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    assert "SECRET" not in done.output
    return done.stdout


def as_json(module, *arguments):
    return json.loads(run(module, *arguments, "--format", "json"))


def test_crashes_update_the_shares_and_with_runs_the_level(shop):
    before, after = (as_json(reliability, shop.path, *more) for more in ((), ("--crashes", LOG)))
    counts = {own["function"]: own["count"] for own in after["crashes"]}
    assert (before["crashes"], counts) == (None, {"Cart.price_of": 2, "split": 1})
    prior = {own["function"]: own["share"] for own in before["functions"]}
    assert {own["function"]: own["share"] for own in after["functions"]} == pytest.approx(
        {
            name: (PRIOR_CRASHES * prior.get(name, 0) + counts.get(name, 0)) / (PRIOR_CRASHES + 3)
            for name in {*prior, "split"}
        }
    )
    assert "split" not in prior
    assert after["per_run"] == before["per_run"]
    assert after["shares"] == as_json(scan, shop.path, "--crashes", LOG)["reliability"]["shares"]
    fitted = as_json(reliability, shop.path, "--crashes", LOG, "--runs", 10_000)
    assert (fitted["gamma_source"], fitted["per_run"]) == ("fitted", pytest.approx(0.9997, abs=1e-9))


def test_every_report_shows_them_and_the_cache_does_not_keep_them(shop):
    seen = "crashed 2 times (KeyError), last on"
    for module, *more in ((scan,), (scan, "--format", "html"), (plan,), (reliability,)):
        assert seen in run(module, shop.path, "--crashes", LOG, *more)
    assert "### Crashes" in run(scan, shop.path, "--crashes", LOG, "--format", "markdown")
    text = run(explain, shop.path / "shop/cart.py::price_of", "--crashes", LOG)
    assert seen in text and "called from shop/cart.py::Cart.total" in text
    steps = as_json(plan, shop.path, "--crashes", LOG)["steps"]
    assert [(step["kind"], step["function"]) for step in steps] == [
        ("crash", "Cart.price_of"),
        ("crash", "split"),
    ]
    assert as_json(scan, shop.path)["crashes"] is None


@pytest.mark.parametrize(
    ("edited", "expected"),
    [
        (CART.replace("amount / people", "amount / max(people, 1)"), [("split", 13)]),
        (CART.replace("def split", "def share"), [("share", 12)]),
        (CART.replace("    return amount", "    # Evenly.\n    return amount"), []),
        (CART.replace("= prices", "= dict(prices)"), []),
    ],
)
def test_a_change_to_a_function_that_crashed_gets_a_hint(shop, monkeypatch, edited, expected):
    monkeypatch.chdir(shop.path)
    shop.write({"shop/cart.py": edited})
    hints = as_json(check, "--crashes", LOG)["hints"]
    shop.write({"shop/cart.py": CART})
    assert [(hint["function"], hint["line"]) for hint in hints if hint["kind"] == "crashed"] == expected


def test_a_profile_of_a_bundle_is_followed_to_its_source(shop):
    report = as_json(reliability, shop.path, "--profile", HERE / "recorded/bundled.cpuprofile")
    assert [(share["path"], share["function"]) for share in report["shares"]] == [
        ("typescript/basket.ts", "weigh")
    ]


def test_dated_crashes_are_the_failure_times_of_the_growth_models(shop, tmp_path):
    draw, start = random.Random(1), datetime(2025, 3, 1, tzinfo=UTC)
    hours = sorted(round(draw.expovariate(1 / 40) * 3600) / 3600 for _ in range(60))
    trace, other = ((HERE / f"recorded/{name}.log").read_text() for name in ("python-plain", "go-plain"))
    entries = [
        (0, "started\n"),
        *((hour, f"failed\n{trace}") for hour in hours),
        (300, f"\n{other}"),
        (400, "idle\n"),
    ]
    log = tmp_path / "app.log"
    log.write_text(
        "".join(f"{start + timedelta(hours=hour):%Y-%m-%d %H:%M:%S} {text}" for hour, text in entries)
    )
    expected = solve_growth({"failure_times": hours, "end": 400})
    ours, anyones = (as_json(growth, *path, "--crashes", log) for path in ((shop.path,), ()))
    assert (ours["failures"], anyones["failures"]) == (60, 61)
    assert ours["failure_rate"]["value"] == pytest.approx(expected.failure_rate.value, rel=1e-3)
    with pytest.raises(FaultcastError, match="no failure times"):
        run(growth, "--crashes", HERE / "recorded/go-plain.log")


def test_more_failure_times_than_a_record_holds_are_counted_by_period(monkeypatch):
    monkeypatch.setattr(times, "MOST_TIMES", 2000)
    failures = times.FailureTimes()
    for number in range(5000):
        failures.add(1.7e9 - 1e5 * math.log(1 - number / 6000))
    record = failures.record([1.7e9 - 60])
    assert sum(record["counts"]) == 5000
    assert solve_growth(record, model="goel-okumoto").defects_left.value == pytest.approx(1000, rel=0.02)
