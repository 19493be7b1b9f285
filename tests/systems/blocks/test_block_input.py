"""Faulty models, and files as people save them."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faultcast.documents.model_error import ModelError
from faultcast.errors import FaultcastError
from faultcast.maths.logic import notation
from faultcast.systems.blocks import parse_blocks, read_blocks, solve_blocks
from faultcast.systems.blocks.reports.text import blocks_text
from tests.systems.blocks.models import EXAMPLES, series
from tests.systems.support import solved_or_refused


def second_block(**changes):
    document = series(3)
    document["blocks"][1] |= changes
    return document


def formula(text):
    return {"blocks": ["pump", "valve"], "works_when": text}


@pytest.mark.parametrize(
    ("document", "place", "problem"),
    [
        (second_block(failure_rate=-1), "blocks[1].failure_rate", "negative"),
        (second_block(failure_rate=float("nan")), "blocks[1].failure_rate", "expected a number"),
        (second_block(failure_rate=1e-41), "blocks[1].failure_rate", "too small"),
        (second_block(failure_rte=1), "blocks[1].failure_rte", "Did you mean 'failure_rate'"),
        (second_block(mttf=5, failure_rate=1), "blocks[1].mttf", "not both"),
        (second_block(repairs=1.5), "blocks[1].repairs", "whole number"),
        (second_block(repairs=1001), "blocks[1].repairs", "up to 1,000"),
        (second_block(name="x" * 201), "blocks[1].name", "at most 200"),
        (second_block(to="nowhere"), "blocks[1].to", "no path leads"),
        (second_block(to=1), "blocks[1].to", "to itself"),
        (second_block(crew="night"), "blocks[1].crew", "no crew 'night'"),
        (second_block(standby_for="b9"), "blocks[1].standby_for", "no block 'b9'"),
        (second_block(standby_for="b1"), "blocks[1].standby_for", "itself a spare"),
        (second_block(standby_for="b0", standby_rate=1), "blocks[1].standby_rate", "faster"),
        (series(2) | {"sink": "exit"}, "sink", "no block touches node 'exit'"),
        (series(2) | {"at_least": {2: 2}}, "at_least.2", "only 1 can"),
        (series(2) | {"works_when": "b0"}, "sink", "a diagram or a formula"),
        (series(2) | {"version": 2}, "version", "Upgrade"),
        (series(2) | {"times": [-1]}, "times[0]", "negative"),
        (series(0), "blocks", "no blocks"),
        (
            formula("pump and valv"),
            "works_when",
            "character 10: there is no block 'valv'. Did you mean 'valve'",
        ),
        (formula("(pump or valve"), "works_when", "character 1: this bracket is never closed"),
        (formula("pump and not valve"), "works_when", "solve tree"),
        (formula("at_least(3, pump, valve)"), "works_when", "3 of 2"),
        (formula("__import__('os')"), "works_when", "no block '__import__'"),
    ],
)
def test_an_error_names_its_place(document, place, problem):
    with pytest.raises(ModelError) as caught:
        solve_blocks(document)
    assert caught.value.place == place
    assert problem in caught.value.problem


def test_a_block_used_twice_has_one_set_of_rates():
    document = second_block(name="b0", failure_rate=0.1)
    assert solve_blocks(document).formula == "b0 and b2"
    document["blocks"][0]["failure_rate"] = 0.2
    with pytest.raises(ModelError, match=r"another value at blocks\[0\]"):
        solve_blocks(document)


def test_a_block_that_never_matters_is_pointed_out():
    assert (
        "'valve': whether the system works never depends"
        in solve_blocks(formula("pump or (pump and valve)")).notices[0]
    )


def test_deep_brackets_need_no_recursion():
    assert solve_blocks(formula("(" * 20_000 + "pump & valve" + ")" * 20_000)).formula == "pump and valve"


def test_a_yaml_tag_is_never_run(tmp_path):
    with pytest.raises(FaultcastError, match="line 1"):
        parse_blocks(f"blocks: !!python/object/apply:os.mkdir ['{tmp_path}/made']", "model.yaml")
    assert not (tmp_path / "made").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_spreadsheet_table_reads_as_the_clean_one(tmp_path, encoding):
    clean = (EXAMPLES / "bridge.csv").read_text()
    saved = clean.replace(",", ";").replace(".", ",").replace("failure_rate", "Failure Rate")
    (tmp_path / "saved.csv").write_text(f"Brücke;;;;;;\n\n{saved};;;;;;\n", encoding=encoding, newline="\r\n")
    assert read_blocks(tmp_path / "saved.csv") == read_blocks(EXAMPLES / "bridge.csv")


def test_an_accent_typed_in_two_ways_is_one_node():
    document = parse_blocks("name,from,to\nA,in,caf\u00e9\nB,cafe\u0301,out\n", "table.csv")
    assert solve_blocks(document).formula == "A and B"


def test_an_error_in_a_table_names_its_line():
    with pytest.raises(ModelError, match=r"line 4, column mttf: -3\.0 is too small"):
        parse_blocks("Pumps\nname,from,to,mttf\nA,1,2,10\nB,2,3,-3\n", "pumps.csv")


@given(st.lists(st.text(min_size=1, max_size=6), min_size=3, max_size=3, unique=True))
def test_any_name_survives_a_formula(names):
    first, second, third = map(notation.written_name, names)
    text = f"{first} or at_least(2, {first}, {second}, {third})"
    assert notation.write(notation.parse(text, names, ""), names) == (text, {})


WORDS = ["pump", "valve", "and", "or", "(", ")", ",", "at_least(1,", "at_least", "2", '"', "'", "&&", "²"]
CELLS = ["name", "from", "to", "mttf", "repairs", "standby_for", "A", "B", "1", "2", "0,5", "", "-1", '"']
VALUES = st.recursive(
    st.sampled_from(
        [None, True, 0, 1, 2, -1, 0.5, 1e39, 1e-39, 1e300, "", "b0", "b2", "c", "unlimited", "\ud800"]
    ),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["c", "size", "scan", 1]), inner)
    ),
    max_leaves=3,
)
BLOCK_KEYS = "name from to both_ways failure_rate repair_rate repairs mttf mttr crew standby_for standby_rate"
TOP_KEYS = "source sink works_when at_least defaults crews times time_unit name blocks"


@settings(max_examples=200)
@given(st.lists(st.sampled_from(WORDS), min_size=1, max_size=10))
def test_any_formula_is_read_or_refused(words):
    with contextlib.suppress(ModelError):
        assert notation.parse(" ".join(words), ["pump", "valve"], "").monotone


@solved_or_refused(
    st.sampled_from(["", "name,from,to,mttf\n", "name,from,to,mttf\nZ,in,out,9\n"]),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=4)
    | st.sampled_from(CELLS).map(lambda cell: [[cell, "in", "out", "5"]]),
    examples=100,
)
def test_any_table_is_read_or_refused(header, rows):
    assert parse_blocks(header + "\n".join(map(",".join, rows)), "table.csv")["blocks"]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@solved_or_refused(
    st.dictionaries(st.sampled_from(TOP_KEYS.split()), VALUES, max_size=1),
    st.dictionaries(st.sampled_from(BLOCK_KEYS.split()), VALUES, max_size=2),
    examples=250,
)
def test_any_document_is_solved_or_refused(top, block):
    result = solve_blocks(second_block(**block) | top)
    assert all(0 <= value <= 1 for value in result.availability + result.reliability)
    assert blocks_text(result).encode()
