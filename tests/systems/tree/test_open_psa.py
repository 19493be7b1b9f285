"""Reading and writing Open-PSA files."""

import math
import re
from xml.etree import ElementTree

import pytest
from hypothesis import strategies as st

from faultcast.documents import xml
from faultcast.documents.model_error import ModelError
from faultcast.errors import LimitError
from faultcast.systems.blocks import read_blocks, solve_blocks
from faultcast.systems.tree import parse_tree, read_tree, solve_tree
from faultcast.systems.tree.model import Event, FaultTree, Gate
from faultcast.systems.tree.reports.drawing import tree_svg
from faultcast.systems.tree.reports.open_psa import to_open_psa
from tests.support import ROOT
from tests.systems.support import solved_or_refused
from tests.systems.tree.models import needs_scram, scram_top
from tests.systems.tree.trees import COOLING, random_tree

TEXT = COOLING.read_text()


def line_of(piece):
    return f"line {TEXT[: TEXT.index(piece)].count(chr(10)) + 1}"


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        (
            '<basic-event name="grid"/>',
            '<basic-event name="gird"/>',
            "'gird' is not defined. Did you mean 'grid'",
        ),
        ('<basic-event name="grid"/>', '<gate name="grid"/>', "'grid' is a basic-event"),
        ('<basic-event name="grid"/>', "<basic-event/>", "has no `name`"),
        ('<basic-event name="grid"/>', '<pand><event name="grid"/></pand>', "<pand> is not supported"),
        ('<basic-event name="grid"/>', "<and/>", "has no inputs"),
        ('<basic-event name="grid"/>', "<not>" * 300, "nested past the limit of 200"),
        ('<float value="0.02"/>', '<float value="1.02"/>', "probability of 'generator': 1.02 is too large"),
        ('<float value="0.02"/>', '<float value="NaN"/>', "expected a number"),
        ('<float value="0.02"/>', "<Weibull/>", "takes: scale, shape, delay, time"),
        ('<float value="3e-5"/>', '<float value="-3e-5"/>', "rate of 'grid'"),
        ('<float value="1e-5"/>', "<extern-function/>", "<extern-function> is not supported"),
        ('<float value="1e-5"/>', '<parameter name="chiller-rate"/>', "defined by itself"),
        ('unit="hours-1"', 'unit="weeks"', "'weeks' is not supported"),
        ('"sensor-3"><float value="0.01"/>', '"sensor-3">', "'sensor-3' has no probability"),
        ('"sensor-3"><float', '"sensor-2"><float', "already defined on line"),
        (
            "<model-data>",
            '<define-extern-library name="c"/><model-data>',
            "<define-extern-library> is not supported",
        ),
        ("<model-data>", '<xi:include href="x.xml"/><model-data>', "<include> needs the file 'x.xml'"),
        ('"sensor-3"><float', f'"{"x" * 1001}"><float', "at most 1,000 characters"),
        ('min="2"', 'min="two"', "whole number"),
        ("</atleast>", "</and>", "not valid XML"),
    ],
)
def test_an_error_names_its_line(old, new, problem):
    with pytest.raises(ModelError) as caught:
        parse_tree(TEXT.replace(old, new))
    assert caught.value.place.partition(",")[0] == line_of(old)
    assert problem in caught.value.problem


def test_a_cycle_is_spelt_out():
    with pytest.raises(ModelError, match=r"line \d+: .*cycle: .*'no-power' → 'no-cooling'"):
        parse_tree(TEXT.replace('<basic-event name="grid"/>', '<gate name="no-cooling"/>'))


def test_the_top_gate_is_chosen_only_when_there_are_several():
    two = TEXT.replace('<gate name="no-reading"/>', "")
    with pytest.raises(ModelError, match="2 top gates: 'overheats', 'no-reading'"):
        parse_tree(two)
    assert solve_tree(parse_tree(two, "no-reading")).probability == pytest.approx(3e-4 - 2e-6)


@pytest.mark.parametrize("entity", ['"0.5"', 'SYSTEM "{path}"'])
def test_entities_are_never_expanded(tmp_path, entity):
    (tmp_path / "value").write_text("0.5")
    doctype = f"<!DOCTYPE opsa-mef [<!ENTITY e {entity.format(path=(tmp_path / 'value').as_uri())}>]>"
    with pytest.raises(ModelError, match="never expanded"):
        parse_tree(TEXT.replace("<opsa-mef>", f"{doctype}<opsa-mef><label>&e;</label>"))


def test_too_many_elements_are_refused(monkeypatch):
    monkeypatch.setattr(xml, "MAX_ELEMENTS", 50)
    with pytest.raises(LimitError, match="50 XML elements"):
        parse_tree(TEXT)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding):
    text = TEXT.replace("No power", "Kein Strom für Kühlung")
    saved = "\n" + text.replace("<opsa-mef>", "<!DOCTYPE opsa-mef>\n<opsa-mef>")
    (tmp_path / "tree.xml").write_text(saved, encoding=encoding, newline="\r\n")
    assert read_tree(tmp_path / "tree.xml") == parse_tree(text)


def test_a_tree_may_span_files(tmp_path):
    gates, data = TEXT.split("<model-data>")
    (tmp_path / "gates.xml").write_text(f"{gates}</opsa-mef>")
    (tmp_path / "data.xml").write_text(f"<opsa-mef><model-data>{data}")
    assert read_tree(tmp_path / "gates.xml", tmp_path / "data.xml") == parse_tree(TEXT)
    with pytest.raises(ModelError, match=r"gates\.xml: line \d+: .*name that file too"):
        read_tree(tmp_path / "gates.xml")


def test_private_names_and_nested_formulas():
    tree = parse_tree("""<opsa-mef><define-fault-tree name="plant">
      <define-gate name="top"><and>
        <gate name="left.stops"/><not><event name="pump"/></not><constant value="true"/>
      </and></define-gate>
      <define-basic-event name="pump"><float value="0.25"/></define-basic-event>
      <define-component name="left" role="private">
        <define-gate name="stops"><event name="pump"/></define-gate>
        <define-basic-event name="pump"><exponential><float value="0.1"/><int value="3"/></exponential>
        </define-basic-event>
      </define-component></define-fault-tree></opsa-mef>""")
    result = solve_tree(tree)
    assert result.probability == pytest.approx(0.75 * (1 - math.exp(-0.3)))
    assert result.cut_sets[0].members == ["plant.left.pump"]


def scram(tree, folder):
    return scram_top(to_open_psa(tree), folder, top=tree.top)[0]


@pytest.mark.parametrize("seed", range(40))
def test_what_is_written_reads_back(seed):
    tree = random_tree(seed)
    first, again = solve_tree(tree), solve_tree(parse_tree(to_open_psa(tree)))
    assert again.probability == pytest.approx(first.probability)
    assert again.cut_sets_by_order == first.cut_sets_by_order


@needs_scram
@pytest.mark.parametrize("seed", range(40))
def test_scram_agrees_on_what_is_written(seed, tmp_path):
    tree = random_tree(seed)
    theirs = scram(tree, tmp_path)
    # SCRAM 0.16.2 accepts, but can miscount, a vote in which one input stands twice.
    if all(len(set(gate.inputs)) == len(gate.inputs) for gate in tree.gates if gate.kind == "atleast"):
        assert theirs == solve_tree(tree).probability


@needs_scram
def test_scram_takes_the_tree_of_a_block_diagram(tmp_path):
    result = solve_blocks(read_blocks(ROOT / "examples" / "blocks" / "bridge.csv"), [100])
    assert scram(result.fault_tree, tmp_path) == result.unavailability[0]


@needs_scram
def test_scram_takes_any_name(tmp_path):
    names = ["a b", "a_b", "a.b", "A_B", "1", "-x--", "<&>", "насос", "泵", "😀", "ſ", "\x07", "x-1", "Ωµ"]
    events = [Event(name, probability=0.1) for name in names]
    tree = FaultTree("my tree.v2", "top", [Gate("top", "or", names, label="a\tb\x00")], events)
    assert scram(tree, tmp_path) == 1 - 0.9 ** len(names)
    assert parse_tree(to_open_psa(tree)).events[0].label == "a b"


PIECES = re.findall(r'"[^"]*"|<[\w-]+ [^>]*/>|[^"<]+|.', TEXT)
SWAPS = [piece for piece in dict.fromkeys(PIECES) if piece[0] == '"' or piece.endswith("/>")]


@solved_or_refused(
    st.dictionaries(
        st.sampled_from([place for place, piece in enumerate(PIECES) if piece in SWAPS]),
        st.sampled_from([*SWAPS, "", '""', '"1e999"', "<not/>", '<constant value="1"/>', "&x;"]),
        max_size=3,
    ),
    examples=200,
)
def test_any_edit_is_solved_or_refused(edits):
    tree = parse_tree("".join(edits.get(place, piece) for place, piece in enumerate(PIECES)))
    assert 0 <= solve_tree(tree).probability <= 1
    ElementTree.fromstring(tree_svg(tree))
