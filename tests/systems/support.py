"""The command line without a process of its own, and property tests that must see both outcomes."""

import contextlib
import io
import json
from collections import Counter
from types import SimpleNamespace

from hypothesis import given, settings
from hypothesis import strategies as st

from faultcast.cli.main import run
from faultcast.errors import FaultcastError


def faultcast(*arguments, cwd=".", expect=0):
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    with contextlib.chdir(cwd), contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = run(list(map(str, arguments)))
    done = SimpleNamespace(stdout=out.buffer.getvalue().decode(), stderr=err.buffer.getvalue().decode())
    assert code == expect, done
    return done


def faultcast_json(*arguments):
    return json.loads(faultcast(*arguments, "--format", "json").stdout)


def solved_or_refused(*strategies, examples):
    """Makes a test of a function that checks a result or raises `FaultcastError`.

    Each must happen in a twentieth of the examples, so that refusing everything, or nothing, fails.
    """

    def as_test(check):
        def test():
            outcomes = Counter()

            @settings(max_examples=examples)
            @given(st.tuples(*strategies))
            def attempt(drawn):
                try:
                    check(*drawn)
                except FaultcastError as error:
                    assert str(error)
                    outcomes["refused"] += 1
                else:
                    outcomes["solved"] += 1

            attempt()
            assert min(outcomes["solved"], outcomes["refused"]) >= examples / 20, outcomes

        return test

    return as_test
