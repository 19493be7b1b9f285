"""A change's level, spots and hints, in every report."""

import json
import re

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from faultcast.code.reports.check.wording import frequency
from faultcast.code.reports.markdown.check import fitted_report
from faultcast.code.reports.sources import site_of
from faultcast.code.results.check import ChangeCoverage, ChangeRisk, CheckResult, Hint, Spot
from tests.code.reports.test_formats import EVERY, Page, names, written

HEAD, FIX = "a" * 40, "b" * 40
OPENING = "High risk: about 1 in 3 changes like this needed a fix; usually 1 in 9"


def result_of(level="high", *, name="cart.py", hints=True, **details):
    spots = [Spot(name, n * 10, n * 10 + 3, name, 0.04, [f"reason {n} `{name}`"]) for n in range(1, 9)]
    change = ChangeRisk(
        0.31, 0.93, level, [name], spots, usual_risk=0.11, calibrated=True, written_lines=40, **details
    )
    found = [
        Hint("undoes-fix", name, 5, f"This undoes the fix “{name}”", commit=FIX),
        Hint("survived", name, 6, f"No test fails if `{name}`", before=f"a > {name}", after=f"a >= {name}"),
    ]
    result = CheckResult(1, "pass", "commit", FIX, HEAD, files=1, model="history", change=change)
    if hints:
        result.hints, result.coverage = found, ChangeCoverage(4, 3, not_measured=[name], tests=[name])
    return result


@pytest.mark.parametrize("name", ["text", "markdown", "html", "sarif", "gitlab", "github"])
def test_every_report_gives_the_level_five_spots_and_the_hints(name):
    report = written("check", result_of(), name)
    assert report.index(OPENING) < report.index("reason 2")
    assert sorted(set(re.findall(r"reason (\d)", report))) == list("12345")
    assert "undoes the fix" in report and "No test fails if" in report


@pytest.mark.parametrize("result", [result_of("low", hints=False), result_of(hints=False, mechanical=True)])
def test_a_low_or_mechanical_change_gets_one_line(result):
    (line,) = written("check", result, "text").splitlines()
    assert "nothing to review" not in line
    assert len(written("check", result, "markdown").partition("<details>")[0].strip().splitlines()) == 1
    assert json.loads(written("check", result, "gitlab")) == []


@pytest.mark.parametrize(
    ("variables", "remote", "link"),
    [
        (
            {"GITHUB_REPOSITORY": "o/r", "GITHUB_SERVER_URL": "https://git.example"},
            None,
            "https://git.example/o/r/blob",
        ),
        ({"CI_PROJECT_URL": "https://git.example/o/r"}, None, "https://git.example/o/r/-/blob"),
        ({}, "git@github.com:o/r.git", "https://github.com/o/r/blob"),
        ({}, "https://user:secret@gitlab.example/o/s/r.git", "https://gitlab.example/o/s/r/-/blob"),
        ({}, "/srv/git/r.git", None),
    ],
)
def test_a_spot_links_to_its_lines(variables, remote, link):
    report = fitted_report(result_of(name="a (1).py"), site_of(variables, remote), None, 65_000)
    place = "a%20%281%29.py#L10-" + ("13" if link and "/-/" in link else "L13")
    assert f"]({link}/{HEAD}/{place})" in report if link else f"]({place})" in report
    assert (f"/commit/{FIX})" in report) == bool(link)


@given(name=names)
@example(name=EVERY)
def test_no_name_in_a_spot_or_hint_becomes_markup_or_a_command(name):
    report = written("check", result_of(name=name), "markdown")
    assert Page(report).tags == Page(written("check", result_of(), "markdown")).tags
    assert not re.search(r"@\w|^/", report, re.MULTILINE)
    for format_name in ("text", "github"):
        assert not re.search(
            r"##(vso)?\[|\x1b|^\s*::error", written("check", result_of(name=name), format_name), re.M
        )
    assert "<img" not in written("check", result_of(name=name), "html")


@pytest.mark.parametrize("name", ["text", "markdown"])
def test_facts_come_before_the_forecast_and_asides_after_it(name):
    report = written("check", result_of(), name)
    assert report.index("No test fails if") < report.index(OPENING) < report.index("undoes the fix")
    assert report.count(OPENING) == 1 and "Add a test that fails on that mutant" in report


def test_an_aside_alone_stays_below_the_fold():
    result = result_of("low")
    result.hints, result.coverage = result.hints[:1], None
    in_view, _, folded = written("check", result, "markdown").partition("<details>")
    assert len(in_view.strip().splitlines()) == 1 and "undoes the fix" in folded


def test_an_operator_in_a_reason_stays_code():
    assert "reason 1 `a || b`" in written("check", result_of(name="a || b"), "markdown")


@given(st.floats(0.01, 0.93))
def test_a_frequency_is_close_to_its_chance(chance):
    some, among = map(int, re.findall(r"\d+", frequency(chance)))
    assert some / among == pytest.approx(chance, rel=0.16)
