"""Lines recorded from real runs of each test runner, with stacks and code left out."""

import pytest

from faultcast.code.review.runners import read_report

CARGO = "test result: FAILED. 1 passed; 1 failed; 0 ignored\n\nerror: test failed, to rerun pass `--lib`\n"
# The output, the tests that fail, and the count.
RUNS = {
    "pytest": (
        "ERROR    root:test_b.py:4 db.py - down\n"
        "FAILED test_a.py::Cart::test_bad - AssertionError: 1 != 2\n"
        "SUBFAILED test_a.py::Cart::test_sub - AssertionError: None\n"
        "FAILED test_b.py::test_p[a - b] - assert 0\nFAILED test_b.py::test_p[a - c] - assert 0\n"
        "5 failed, 3 passed in 1.32s\n",
        {"test_a.py::Cart::test_bad", "test_a.py::Cart::test_sub",
         "test_b.py::test_p[a - b]", "test_b.py::test_p[a - c]"}, 3,
    ),
    "unittest": (
        "ERROR: test_error (test_a.Cart.test_error)\nKeyError: 1\n\n"
        "FAIL: test_sub (test_a.Cart.test_sub) (n=1)\n\n"
        "Ran 4 tests in 0.022s\n\nFAILED (failures=2, errors=1)\n",
        {"test_error (test_a.Cart.test_error)", "test_sub (test_a.Cart.test_sub) (n=1)"}, 4,
    ),
    "go test": (
        "--- FAIL: TestBad (0.00s)\n    --- FAIL: TestBad/empty_cart (0.00s)\nFAIL\nFAIL\ta\t0.025s\nFAIL\n",
        {"TestBad", "TestBad/empty_cart"}, None,
    ),
    "cargo test": (f"running 2 tests\ntest good ... ok\ntest bad ... FAILED\n\n{CARGO}", {"bad"}, 1),
    "cargo test -q": (f"running 2 tests\n. 1/2\nbad --- FAILED\n\n{CARGO}", {"bad"}, 1),
    "node --test": (
        "# Subtest: cart\n    ok 1 - good\n    not ok 2 - bad\nnot ok 2 - cart\n# pass 1\n# fail 3\n",
        {"bad", "cart"}, 1,
    ),
    "node --test-reporter=spec": (
        "▶ cart\n  ✔ good (0.175982ms)\n  ✖ bad (42.580946ms)\n✖ cart (43.445715ms)\nℹ pass 1\n\n"
        "✖ failing tests:\n\ntest at n.js:3:48\n✖ bad (42.580946ms)\n",
        {"bad", "cart"}, 1,
    ),
    "mocha": (
        "  1) top\n  cart\n    ✔ good\n    2) bad\n    3) odd\n\n\n  1 passing (108ms)\n  3 failing\n\n"
        "  1) top:\n     Error: no\n\n"
        "  2) cart\n       bad:\n\n      AssertionError [ERR_ASSERTION]: 1 == 2\n\n"
        "  3) cart\n       odd:\n     Refusal: x\n",
        {"top", "cart bad", "cart odd"}, 1,
    ),
    "jest": (
        "FAIL ./a.test.js\n  ✕ top (35 ms)\n\n  ● top\n\n    no\n\n  ● cart › bad\n\n"
        "Test Suites: 1 failed, 1 total\nTests:       3 failed, 1 passed, 4 total\n",
        {"top", "cart › bad"}, 1,
    ),
    "vitest": (
        " FAIL  a.test.js > top\nError: no\n\n FAIL  a.test.js > cart > bad\nAssertionError: 1 == 2\n\n"
        " Test Files  1 failed (1)\n      Tests  3 failed | 1 passed (4)\n",
        {"a.test.js > top", "a.test.js > cart > bad"}, 1,
    ),
    "minitest": (
        "  2) Error:\nCart#test_error:\nRuntimeError: x\n\n"
        "  3) Failure:\na cart#test_0001_is not empty [m.rb:7]:\nEpic Fail!\n\n"
        "4 runs, 2 assertions, 2 failures, 1 errors, 0 skips\n",
        {"Cart#test_error", "a cart#test_0001_is not empty"}, 4,
    ),
    "ctest": (
        "20% tests passed, 4 tests failed out of 5\n\nThe following tests FAILED:\n"
        "\t  2 - bad (Failed)\n\t  3 - two words (Failed)\n\t  4 - gone (Not Run)\n\t  5 - ill (NUMERICAL)\n",
        {"bad", "two words", "gone", "ill"}, None,
    ),
}  # fmt: skip


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("runner", RUNS)
def test_the_failing_tests_are_named(runner, newline):
    output, failed, count = RUNS[runner]
    report = read_report(output.replace("\n", newline).encode())
    assert (report.failed, report.passed) == (failed, count)
    assert report.cut_short == runner.startswith("cargo")


def test_cargo_runs_the_rest_only_if_asked():
    assert not read_report(f"{CARGO}error: 1 target failed:\n    `--lib`\n".encode()).cut_short
