import json
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom

from faultcast.code.chain import model as limits
from faultcast.code.reliability import ModelledProgram, ReliabilityOptions, assess, assessment
from faultcast.code.reports.chain_model import model_document
from faultcast.code.reports.reliability import reliability_text
from faultcast.code.traces.counts import TraceBuilder
from faultcast.code.traces.reading import read_traces
from faultcast.errors import FaultcastError, LimitError
from faultcast.systems.markov import solve_markov
from faultcast.systems.markov.reading.matrix import matrix_document
from faultcast.systems.markov.reports.exports import to_matrix, to_mermaid
from faultcast.tables import split_rows
from tests.code.chain.graphs import call_tables, graph_of, names, risk_tables, risks_of, summary

CALLS = {
    ("main.run", "web.serve"): 1.0,
    ("main.run", "batch.run"): 1.0,
    ("web.serve", "db.read"): 1.0,
    ("batch.run", "db.migrate"): 1.0,
}
GRAPH = graph_of(CALLS, ["main.run"])
RISKS = {"db.migrate": 0.9, "db.read": 0.1, "web.serve": 0.2}


def assessed(graph=GRAPH, risks=RISKS, times=None, **options):
    program = ModelledProgram(graph, risks_of(graph, risks), [(1, 1)] * len(graph.nodes), "test")
    result = assess(program, ReliabilityOptions(**options))
    result.add_curves(times)
    return result


def test_the_report_agrees_with_the_scan_and_names_the_risky_path():
    report = assessed().report
    assert [row.per_run for row in report.orders] == [
        summary(GRAPH, RISKS, order=order).per_run for order in (1, 2, 3)
    ]
    assert report.per_run == report.orders[1].per_run
    assert (report.paths[0].modules, report.paths[0].function) == (
        ["main.py", "batch.py", "db.py"],
        "migrate",
    )
    assert sum(path.share for path in report.paths) == pytest.approx(1)
    assert "main.py → batch.py → db.py (migrate)" in reliability_text(report, 5)


@pytest.mark.parametrize(
    ("options", "odds", "mean_time"),
    [
        ({}, False, False),
        ({"run_seconds": 2}, False, False),
        ({"gamma": 0.005}, True, False),
        ({"observed": (1, 100), "run_seconds": 2}, True, True),
        ({"probed_gamma": 0.01, "run_seconds": 2}, True, True),
    ],
)
def test_the_text_says_only_what_is_known(options, odds, mean_time):
    report = assessed(**options).report
    text = reliability_text(report, 5)
    assert ("1 run in" in text, "Mean time" in text) == (odds, mean_time)
    assert "83%" in text
    assert not set(text) & set("γλμ")
    assert report.mttf > 0


def test_a_gain_is_what_the_fix_would_give():
    report = assessed().report
    assert [module.path for module in report.modules] == ["db.py", "web.py"]
    fixed = assessed(risks={"web.serve": 0.2}).report
    assert report.modules[0].gain == pytest.approx(fixed.per_run - report.per_run)


def test_failures_come_as_often_in_time_as_per_run():
    report = assessed(run_seconds=60, times=[0, 6000]).report
    assert report.mttf == pytest.approx(60 / (1 - report.per_run), rel=0.01)
    assert report.reliability == pytest.approx([1, report.per_run**100], rel=0.01)
    assert report.failure_rate[1] == pytest.approx(1 / report.mttf, rel=0.01)


@given(
    call_tables, st.lists(names, min_size=1, max_size=3), risk_tables, st.integers(1, 3), st.integers(1, 3)
)
def test_exports_solve_to_the_same_answers(calls, entries, risks, order, own_order):
    risks = {name: max(risk, 0.01) for name, risk in risks.items()}
    own = {f"{entries[0][0]}.py": own_order}
    result = assessed(graph_of(calls, entries), risks, order=order, module_orders=own, times=[50])
    states, start, report = result.timed.states(), result.timed.start(), result.report
    model = model_document(states, start)
    assert solve_markov(model, [50]).states == report.states + 1
    for document in (model, matrix_document(split_rows(to_matrix(states, start), "m.csv"))):
        solved = solve_markov(document, [50])
        assert (solved.mttf, *solved.reliability, *solved.failure_rate) == pytest.approx(
            (report.mttf, *report.reliability, *report.failure_rate)
        )


def test_a_large_chain_takes_short_cuts_to_the_same_answers(monkeypatch):
    small = assessed(times=[100])
    monkeypatch.setattr(assessment, "MOST_SCALED", 0)
    large = assessed(times=[100])
    assert large.timed.timed.failure_rates == pytest.approx(small.timed.timed.failure_rates, rel=0.01)
    assert "unscaled" in large.report.notices[0]
    assert (large.report.mttf, *large.report.reliability) == pytest.approx(
        (small.report.mttf, *small.report.reliability), rel=0.01
    )


def test_mermaid_stays_within_what_it_draws():
    modules = [f'm"{number}.f' for number in range(30)]
    graph = graph_of({(a, b): 1.0 for a in modules for b in modules}, modules[:1])
    text = to_mermaid(assessed(graph, {}, order=1).timed.states())
    assert 300 < text.count("-->") <= 500
    assert "more states" in text
    assert 'm"' not in text


def test_observed_failures_fit_gamma():
    report = assessed(observed=(7, 1000)).report
    assert report.per_run == pytest.approx(0.993, abs=1e-10)
    low, high = (1 - assessed(gamma=gamma).report.per_run for gamma in report.calibration.gamma_interval)
    assert (binom.sf(6, 1000, low), binom.cdf(7, 1000, high)) == pytest.approx((0.025, 0.025))
    none_seen = assessed(observed=(0, 1000)).report
    assert none_seen.calibration.gamma_interval[0] == 0 < none_seen.gamma
    with pytest.raises(FaultcastError, match="cannot be fitted"):
        assessed(observed=(990, 1000))


def test_nothing_that_can_fail_and_nothing_to_run():
    report = assessed(risks={}).report
    assert (report.per_run, report.mttf, report.modules) == (1, None, [])
    assert "infinite" in reliability_text(assessed(risks={}, gamma=0.1, run_seconds=1).report, 5)
    assert "No reliability figure" in reliability_text(assessed(graph_of({})).report, 5)


def test_an_order_that_does_not_fit_is_refused_only_when_asked_for(monkeypatch):
    monkeypatch.setattr(limits, "MAX_STATES", 4)
    with pytest.raises(LimitError, match="highest order that fits is 1"):
        assessed(order=3)
    assert assessed().report.order == 1


def otlp(runs, by_file=True):
    """Each run is a tree: (module.function, children...)."""
    resources, clock = [], iter(range(0, 10**18, 10**6))

    def add(trace, parent, name, *children):
        module, function = name.split(".")
        code = {"code.file.path": f"/srv/app/{module}.py", "code.function.name": name} if by_file else {}
        span = {"traceId": f"{trace:032x}", "parentSpanId": parent, "name": function}
        span["startTimeUnixNano"] = span["spanId"] = str(next(clock))
        span["attributes"] = [{"key": key, "value": {"stringValue": value}} for key, value in code.items()]
        for child in children:
            add(trace, span["spanId"], *child)
        span["endTimeUnixNano"] = str(next(clock))
        service = {"attributes": [{"key": "service.name", "value": {"stringValue": module}}]}
        resources.append({"resource": service, "scopeSpans": [{"spans": [span]}]})

    for trace, run in enumerate(runs):
        add(trace, "", *run)
    return resources


def traced(tmp_path, resources):
    """As a collector writes them: a batch on each line."""
    (tmp_path / "spans.json").write_text(
        "\n".join(json.dumps({"resourceSpans": [item]}) for item in resources)
    )
    return read_traces([tmp_path / "spans.json"], 4)


WEB = ("main.run", ("web.serve", ("db.read",)))
BATCH = ("main.run", ("batch.run", ("db.migrate",)))


@pytest.mark.parametrize("by_file", [True, False])
def test_measured_usage_gives_the_true_share_of_clean_runs(tmp_path, by_file):
    traces = traced(tmp_path, otlp([WEB] * 90 + [BATCH] * 10, by_file) * 2)
    report = assessed(traces=traces, gamma=0.5, order=3).report
    assert report.per_run == pytest.approx(0.9 * (1 - 0.1) * (1 - 0.05) + 0.1 * (1 - 0.45))
    assert (report.traced_runs, report.notices) == (100, [])
    assert report.run_seconds == pytest.approx(0.005)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_auto_finds_the_order_that_made_the_data(order):
    draw, runs = random.Random(1), []
    for _ in range(25):
        walk = [0, 1, 2]
        for _ in range(120):
            likely = sum(walk[-order:]) % 3 if order > 1 else 0
            walk.append((walk[-1] + 1 + (likely if draw.random() < 0.8 else draw.randrange(3))) % 4)
        runs.append(walk)
    builder = TraceBuilder(4)
    for walk in runs:
        history, state = (-1,), None
        for module in walk:
            history = (builder.module(f"m{module}"), *history)
            following = builder.state(history)
            if state is None:
                builder.starts[following] += 1
            else:
                builder.next[state][following] += 1
            state = following
    assert assessed(traces=[builder.finish()], order="auto").report.order == order


def test_operations_without_source_get_a_typical_risk_and_a_notice(tmp_path):
    report = assessed(traces=traced(tmp_path, otlp([("billing.charge",)], by_file=False))).report
    assert 1 - report.per_run == pytest.approx(0.005 * np.mean(risks_of(GRAPH, RISKS)))
    assert "name no function" in report.notices[0]


def test_damaged_spans_name_the_place(tmp_path):
    resources = otlp([WEB])
    spans = [resource["scopeSpans"][0]["spans"][0] for resource in resources]
    spans[-1]["parentSpanId"] = spans[0]["spanId"]
    with pytest.raises(FaultcastError, match="own ancestors"):
        traced(tmp_path, resources)
    del spans[1]["endTimeUnixNano"]
    with pytest.raises(FaultcastError, match=r"line 2: resourceSpans\[0\].*spans\[0\]\.endTimeUnixNano"):
        traced(tmp_path, resources)


BUSY = graph_of({**CALLS, ("web.serve", "db.read"): 50.0}, ["main.run"])


def test_a_gamma_is_a_chance_per_call_whichever_model_it_was_fitted_with():
    levelled, per_call = (assessed(BUSY, observed=(2, 1000), per_call=own).report for own in (False, True))
    assert (per_call.levelled_gamma, levelled.gamma) == (None, per_call.gamma)
    assert (levelled.shares[0].function, per_call.shares[0].function) == ("migrate", "read")
    assert assessed(BUSY, gamma=levelled.gamma).report.shares == per_call.shares
    for option in ({"gamma": levelled.gamma}, {"levelled_gamma": levelled.levelled_gamma}):
        again = assessed(BUSY, **option).report
        assert (again.per_run, again.gamma) == pytest.approx((0.998, levelled.gamma), rel=1e-2, abs=0)
        assert again.per_run == pytest.approx(0.998, abs=1e-9)


def test_runs_that_fail_more_often_than_the_levelled_model_can_are_fitted_per_call():
    report = assessed(BUSY, risks={"db.read": 0.1}, observed=(500, 1000)).report
    assert (report.levelled_gamma, report.per_run) == (None, pytest.approx(0.5))
    assert "every call counts in full" in report.notices[0]
