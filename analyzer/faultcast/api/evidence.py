"""The commands that run the project's tests, in a confined copy."""

from __future__ import annotations

import os
import shlex
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from faultcast.code.results.probe import ProbeResult
    from faultcast.code.results.review import ReviewResult

Place = str | os.PathLike[str]
Words = str | Sequence[Place]
"""A command. Text is split as a shell would split it; no shell runs it."""


def review(
    path: Place = ".",
    *,
    command: Words,
    base: str | None = None,
    top: int | None = None,
    functions: Sequence[str] = (),
    agent: str | None = None,
    agent_command: Words | None = None,
    claims: Place | None = None,
    budget: float | None = None,
) -> ReviewResult:
    """Have a coding agent look for defects, and prove each of its claims. `command` runs the tests.

    >>> result = faultcast.review("shop", command="python -m unittest tests/test_cart.py", base="HEAD~1",
    ...                           agent_command="python -c pass")  # Or agent="claude".
    >>> result.reviewed, result.findings
    (['shop/cart.py::label', 'shop/cart.py::mean'], [])
    """
    from faultcast.code.review import run

    options = run.ReviewOptions(
        _words(command), base, top, functions, agent,
        None if agent_command is None else shlex.join(_words(agent_command)),
        claims=None if claims is None else os.fspath(claims),
    )  # fmt: skip
    return run.review(path, options if budget is None else options._replace(budget=budget))


def prove(
    claims: Place | None, path: Place = ".", *, command: Words, base: str | None = None
) -> ReviewResult:
    """Test the claims in a folder, and with `base` the tests that the change adds. It needs no model.

    >>> result = faultcast.prove("claims", "shop", command="python -m unittest tests/test_cart.py",
    ...                          base="HEAD~1")
    >>> [(claim.outcome, claim.title) for claim in result.claims]
    [('regression', 'An empty cart raises ZeroDivisionError')]
    """
    from faultcast.code.review import prove

    return prove.prove(path, claims, prove.ProveOptions(_words(command), base))


def probe(
    path: Place = ".",
    *,
    command: Words,
    base: str | None = None,
    top: int | None = None,
    coverage: Sequence[Place] = (),
    budget: float = 300,
) -> ProbeResult:
    """Mutation testing of the lines changed since `base`, or of the `top` riskiest functions.

    >>> result = faultcast.probe("shop", command="python -m unittest tests/test_cart.py", top=1)
    >>> [(mutant.function, mutant.outcome) for mutant in result.faults]
    [('discount', 'untested')]
    """
    from faultcast.code.probe import run

    reports = [os.fspath(report) for report in coverage]
    return run.probe(path, run.ProbeOptions(_words(command), base, top, reports, budget))


def _words(command: Words) -> list[str]:
    return shlex.split(command) if isinstance(command, str) else [os.fspath(word) for word in command]
