"""All the gates, common causes, substitutions, includes, event trees and phases."""

import itertools
import math
import os

import pytest

from faultcast.documents.model_error import ModelError
from faultcast.errors import LimitError
from faultcast.systems.tree import parse_tree, read_tree, solve_tree
from faultcast.systems.tree.reports.open_psa import to_open_psa
from tests.support import ROOT
from tests.systems.support import faultcast, faultcast_json
from tests.systems.tree.models import TIME, basic, model, needs_scram, scram_report, scram_top, tag

FIRE = ROOT / "examples" / "tree" / "fire.xml"
CHANCES = {"a": 0.1, "b": 0.2, "c": 0.3, "d": 0.4}
TRAINS = tag("and", tag("or", "a", "b"), tag("or", "c", "d"))


def solved(text, **options):
    return solve_tree(parse_tree(text), **options)


@pytest.mark.parametrize(
    ("formula", "rule"),
    [
        (tag("nand", *"abc"), lambda a, b, c, d: not (a and b and c)),
        (tag("nor", *"abc"), lambda a, b, c, d: not (a or b or c)),
        (tag("iff", *"ab"), lambda a, b, c, d: a == b),
        (tag("imply", "a", tag("nor", *"bc")), lambda a, b, c, d: not a or not (b or c)),
        *(
            (
                tag("cardinality", *"abcd", min=least, max=most),
                lambda *case, span=(least, most): span[0] <= sum(case) <= span[1],
            )
            for least, most in ((1, 2), (0, 1), (3, 4), (0, 4))
        ),
    ],
)
def test_a_gate_against_its_truth_table(formula, rule):
    expected = sum(
        math.prod(p if happens else 1 - p for p, happens in zip(CHANCES.values(), case, strict=True))
        for case in itertools.product((False, True), repeat=4)
        if rule(*case)
    )
    assert solved(model(formula, **CHANCES)).probability == pytest.approx(expected)


def group(kind, first, *factors, members="abcd", total=0.1):
    listed = [tag("factor", factor, level=level) for level, factor in enumerate(factors, first)]
    parts = tag("members", *basic(*members)), tag("distribution", total), tag("factors", *listed)
    return tag("define-CCF-group", *parts, name="group", model=kind)


@needs_scram
@pytest.mark.parametrize(
    "causes",
    [
        group("beta-factor", 4, 0.2),
        group("MGL", 2, 0.2, 0.3, 0.4),
        group("MGL", 2, 0.2, 0.3),
        group("alpha-factor", 1, 0.7, 0.2, 0.07, 0.03),
        group("phi-factor", 1, 0.7, 0.2, 0.07, 0.03),
        group("MGL", 2, tag("uniform-deviate", 0.1, 0.2), total=tag("exponential", 1e-5, TIME)),
    ],
)
def test_common_causes_beside_scram(causes, tmp_path):
    text = model(tag("atleast", *"abcd", min=3), causes)
    result = solved(text, trials=0)
    assert (result.probability, result.cut_set_count) == scram_top(text, tmp_path)
    assert result.probability == scram_top(to_open_psa(result.tree), tmp_path)[0]


def test_a_beta_factor_by_hand():
    result = solved(model(tag("and", *"ab"), group("beta-factor", 2, 0.2, members="ab")))
    assert result.probability == pytest.approx(0.02 + 0.98 * 0.08**2)
    assert [one.members for one in result.cut_sets] == [["[a b]"], ["[a]", "[b]"]]


@pytest.mark.parametrize(
    ("causes", "problem"),
    [
        (group("MGL", 3, 0.2), "each level from 2"),
        (group("phi-factor", 1, 0.5, 0.2), "add up to 1"),
        (group("beta-factor", 2, 1.2), "too large"),
        (group("binomial", 1, 1), "'binomial' is not supported"),
    ],
)
def test_a_faulty_group_is_refused(causes, problem):
    with pytest.raises(ModelError, match=problem):
        parse_tree(model(tag("or", *"abcd"), causes))


def substitution(hypothesis, target, source=""):
    parts = [
        tag("hypothesis", tag("and", *basic(*hypothesis))),
        *[tag("source", *basic(*source))] * bool(source),
    ]
    target = f'<constant value="{target}"/>' if target in ("true", "false") else basic(target)[0]
    return tag("define-substitution", *parts, tag("target", target), name=f"rule-{hypothesis}")


@needs_scram
def test_substitutions_that_are_rules_beside_scram(tmp_path):
    text = model(TRAINS, substitution("ac", "false"), substitution("bd", "e"), e=0.5, **CHANCES)
    result = solved(text)
    assert (result.probability, result.cut_set_count) == scram_top(text, tmp_path)


@needs_scram
def test_substitutions_that_rewrite_cut_sets_beside_scram(tmp_path):
    text = model(
        TRAINS, substitution("ac", "e", "c"), substitution("bd", "f", "bd"), e=0.5, f=0.01, **CHANCES
    )
    result = solved(text)
    products = scram_report(text, tmp_path, "--rare-event").iter("product")
    theirs = sorted(sorted(event.get("name") for event in product) for product in products)
    assert sorted(one.members for one in result.cut_sets) == theirs
    assert result.probability == pytest.approx(1 - (1 - 0.1 * 0.7) * (1 - 0.2 * 0.3) * 0.99)
    assert solved(to_open_psa(result.tree)).cut_sets == result.cut_sets


def including(href, pointer='xpointer="xpointer(/opsa-mef/*)"'):
    include = f'<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="{href}" {pointer}/>'
    return model(tag("or", "a", "b"), include, b=0)


DATA = tag("opsa-mef", tag("model-data", tag("define-basic-event", 0.25, name="a")))


@pytest.mark.parametrize("pointer", ['xpointer="xpointer(/opsa-mef/*)"', ""])
def test_a_file_beside_the_model_is_included(pointer, tmp_path):
    (tmp_path / "my data").mkdir()
    (tmp_path / "my data" / "a.xml").write_text(DATA)
    (tmp_path / "top.xml").write_text(including("my%20data/a.xml", pointer))
    assert solve_tree(read_tree(tmp_path / "top.xml")).probability == 0.25


@pytest.mark.parametrize(
    ("href", "problem"),
    [
        ("../a.xml", "outside the model's folder"),
        ("link.xml", "outside the model's folder"),
        ("{folder}/a.xml", "relative path"),
        ("file://{folder}/a.xml", "relative path"),
        ("top.xml", "includes itself"),
        ("absent.xml", "no file"),
    ],
)
def test_nothing_else_is_included(href, problem, tmp_path):
    (tmp_path / "model").mkdir()
    (tmp_path / "a.xml").write_text(DATA)
    os.symlink(tmp_path / "a.xml", tmp_path / "model" / "link.xml")
    (tmp_path / "model" / "top.xml").write_text(including(href.format(folder=tmp_path)))
    with pytest.raises(ModelError, match=problem):
        read_tree(tmp_path / "model" / "top.xml")


def test_text_in_hand_includes_nothing(tmp_path, monkeypatch):
    (tmp_path / "a.xml").write_text(DATA)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ModelError, match="only the command line reads files"):
        parse_tree(including("a.xml"))


def event_tree(name, *start, more=(), ends=("good", "bad"), forks=("f",)):
    defined = [tag("define-functional-event", name=fork) for fork in forks]
    defined += [end if end.startswith("<") else tag("define-sequence", name=end) for end in ends]
    return tag("define-event-tree", *defined, *more, tag("initial-state", *start), name=name)


def fork(name, **ways):
    return tag(
        "fork", *(tag("path", *way, state=state) for state, way in ways.items()), functional_event=name
    )


def collect(formula):
    return tag("collect-formula" if isinstance(formula, str) else "collect-expression", formula)


def setting(state):
    return tag("set-house-event", f'<constant value="{state}"/>', name="h")


START = tag("define-initiating-event", name="start", event_tree="first")
GOOD, BAD = tag("sequence", name="good"), tag("sequence", name="bad")
HOUSE = tag("define-house-event", '<constant value="false"/>', name="h")
SWITCHED = tag("or", tag("and", "h", "a"), "b")
ON_TOP = fork("f", up=[collect(tag("not", "top")), GOOD], down=[collect("top"), BAD])
IF_UP = tag("if", tag("test-functional-event", name="f", state="up"), collect(0.9), collect(0.1))
STUDIES = [
    FIRE.read_text(),
    model(SWITCHED, START, event_tree("first", setting("true"), ON_TOP), data=[HOUSE], a=0.1, b=0.2),
    model(
        TRAINS,
        START,
        event_tree(
            "first",
            fork(
                "g",
                up=[collect(tag("not", "a")), tag("sequence", name="on")],
                down=[collect("a"), tag("sequence", name="off")],
            ),
            ends=[tag("define-sequence", tag("event-tree", name="second"), name="on"), "off"],
            forks="g",
        ),
        event_tree("second", ON_TOP),
        **CHANCES,
    ),
    model(
        TRAINS,
        START,
        tag("define-rule", tag("block", IF_UP, collect(0.5)), name="weigh"),
        event_tree(
            "first",
            fork(
                "f",
                up=[tag("branch", name="rest")],
                down=[tag("branch", name="rest")],
                odd=[collect(0.01), BAD],
            ),
            more=[tag("define-branch", tag("rule", name="weigh"), GOOD, name="rest")],
        ),
        **CHANCES,
    ),
]


@needs_scram
@pytest.mark.parametrize("text", STUDIES, ids=["fire", "house", "link", "rule"])
def test_sequences_beside_scram(text, tmp_path):
    theirs = {
        each.get("name"): float(each.get("value")) for each in scram_report(text, tmp_path).iter("sequence")
    }
    assert {each.name: each.probability for each in solved(text).sequences} == pytest.approx(theirs, rel=1e-5)


def test_a_frequency_multiplies_the_formulas():
    good, bad = solved(model(TRAINS, START, event_tree("first", collect(3), ON_TOP), **CHANCES)).sequences
    assert (good.probability, bad.probability) == pytest.approx((3 - 3 * 0.28 * 0.58, 3 * 0.28 * 0.58))
    assert (bad.cut_sets[0].members, bad.cut_sets[0].probability) == (["b", "d"], pytest.approx([3 * 0.08]))


@needs_scram
def test_phases_beside_scram(tmp_path):
    phases = [
        tag("define-phase", name="running", time_fraction=0.75),
        tag("define-phase", setting("true"), name="serviced", time_fraction=0.25),
    ]
    alignment = tag("define-alignment", *phases, name="year")
    text = model(SWITCHED, alignment, data=[HOUSE], a=0.1, b=tag("exponential", 1e-5, TIME))
    found = scram_report(text, tmp_path).iter("sum-of-products")
    theirs = {f"year.{each.get('phase')}": float(each.get("probability")) for each in found}
    assert {each.phase: each.probability for each in solved(text).tops} == pytest.approx(theirs, rel=1e-5)


@pytest.mark.parametrize(
    ("tree", "problem"),
    [
        (event_tree("first", tag("sequence", name="god")), "'god' is not defined. Did you mean 'good'"),
        (event_tree("first", fork("f", up=[GOOD], down=[])), "after f = down ends in no <sequence>"),
        (event_tree("first", fork("f", up=[ON_TOP])), "already forked"),
        (event_tree("first", tag("event-tree", name="first")), "leads back to itself"),
        (event_tree("first", collect(-1), GOOD), "0 or more"),
    ],
)
def test_a_faulty_event_tree_is_refused(tree, problem):
    with pytest.raises(ModelError, match=problem):
        parse_tree(model(TRAINS, START, tree, **CHANCES))


def test_an_event_tree_of_a_billion_paths_is_refused(monkeypatch):
    monkeypatch.setattr("faultcast.systems.tree.reading.event_trees.MAX_STEPS", 2_000)
    onward = [[tag("branch", name=f"b{at}")] for at in range(1, 30)] + [[GOOD]]
    branches = [
        tag("define-branch", fork(f"f{at}", up=way, down=way), name=f"b{at}") for at, way in enumerate(onward)
    ]
    tree = event_tree("first", tag("branch", name="b0"), more=branches, forks=[f"f{at}" for at in range(30)])
    with pytest.raises(LimitError, match="2,000 steps"):
        parse_tree(model(TRAINS, START, tree, **CHANCES))


def test_the_command_solves_an_event_tree(tmp_path):
    result = faultcast_json("solve", "tree", FIRE)
    assert sum(each["probability"] for each in result["sequences"]) == pytest.approx(1)
    assert sum(each["uncertainty"]["mean"] for each in result["sequences"]) == pytest.approx(1)
    assert faultcast("solve", "tree", FIRE).stdout in (ROOT / "docs/systems/fault-trees.md").read_text(
        encoding="utf-8"
    )
    faultcast("solve", "tree", FIRE, "--top", "no-water", "-o", tmp_path / "tree.svg")
    assert "[pump-a pump-b]" in (tmp_path / "tree.svg").read_text(encoding="utf-8")
