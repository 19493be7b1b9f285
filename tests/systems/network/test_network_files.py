import json

import networkx as nx
import pytest
from hypothesis import strategies as st

from faultcast.documents.model_error import ModelError
from faultcast.errors import FaultcastError, LimitError
from faultcast.systems.network import parse_network, read_network, solve_network
from tests.systems.network.graphs import document
from tests.systems.support import solved_or_refused

LINKS = [("a", "b", 0.9), ("b", "ü", 0.8), ("a", "ü", 0.7)]
CLEAN = "source,target,probability\na,b,0.9\nb,ü,0.8\na,ü,0.7\n"
GRAPHML = """<graphml><key id="p" attr.name="probability"/>
<graph><node id="a"/><node id="b"/>
{}</graph></graphml>"""


def chances(network):
    pairs = solve_network(network, advice=False).pairs
    return {frozenset((pair.source, pair.target)): pytest.approx(pair.probability) for pair in pairs}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "Our links;;\r\n\r\nFrom;To;Reliability\r\na;b;0,9\r\nb;ü;0,8\r\na;ü;0,7\r\n;;\r\n",
        "p\tnote\tsource\ttarget\n90%\told\ta\tb\n80%\t\tb\tü\n70%\t\ta\tü",
        "a b 0.9\nb ü 0.8\na ü 0.7\n",
        "from,to,failure probability\na,b,0.1\nb,ü,0.2\na,ü,0.3\n",
        "link_probability: 0.7\nedges:\n- {source: a, target: b, probability: 0.9}\n"
        "- {source: b, target: ü, probability: 0.8}\n- {source: a, target: ü}\n",
    ],
)
def test_files_as_people_save_them(tmp_path, text, encoding):
    (tmp_path / "links").write_bytes(text.encode(encoding))
    assert chances(read_network(tmp_path / "links")) == chances(document(LINKS))


@pytest.mark.parametrize("attribute", ["probability", "weight"])
def test_graphml_from_networkx(tmp_path, attribute):
    graph = nx.Graph([(a, b, {attribute: p}) for a, b, p in LINKS], target_probability=0.95)
    nx.write_graphml(graph, tmp_path / "links.graphml")
    network = read_network(tmp_path / "links.graphml")
    assert chances(network) == chances(document(LINKS))
    assert solve_network(network).target_probability == 0.95


def test_node_link_json_from_networkx():
    graph = nx.Graph([(a, b, {"probability": p}) for a, b, p in LINKS], target_probability=0.95)
    network = parse_network(json.dumps(nx.node_link_data(graph)))
    assert chances(network) == chances(document(LINKS))
    assert solve_network(network).target_probability == 0.95


@pytest.mark.parametrize(
    ("network", "place", "problem"),
    [
        (
            document([("a", "bb", 0.9)], nodes=["a", "b"]),
            "edges[0].target",
            "unknown node 'bb'. Did you mean 'b'",
        ),
        (document([("a", "b", 0)]), "edges[0].probability", "out of range"),
        (document([("a", "b", 99)]), "edges[0].probability", "write 0.99"),
        (document([("a", "b", float("nan"))]), "edges[0].probability", "expected a number"),
        (document([("a", "b", None)]), "edges[0].probability", "no probability"),
        (document([("a", "a", 1)]), "edges[0].target", "to itself"),
        (document(LINKS, nodes=["a", "b", "ü", "far"]), "nodes[3]", "no path leads from 'far'"),
        (document([*LINKS, ("x", "y", 1)]), "", "disconnected, in 2 pieces"),
        (document(LINKS, nodes=["a", "a"]), "nodes[1]", "listed twice"),
        (document(LINKS, target_probability=2), "target_probability", "out of range"),
        (document(LINKS, target_probabilty=1), "target_probabilty", "Did you mean"),
        (document(LINKS, directed=True), "directed", "both ways"),
        (document(LINKS, version=2), "version", "Upgrade"),
        (document([]), "edges", "no links"),
    ],
)
def test_a_fault_names_its_place(network, place, problem):
    with pytest.raises(ModelError, match=problem) as raised:
        solve_network(network)
    assert raised.value.place == place


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "b,c,1.5\n", "line 5: 1.5 is out of range"),
        (CLEAN + "b,c,high\n", "line 5: 'high' is not a number"),
        (CLEAN + ",c,0.5\n", "line 5: 'source' is missing"),
        ('{"edges": [', "line 1, column 12"),
        (
            GRAPHML.format('<edge source="a" target="c"/>'),
            "line 3: the edge's target is an unknown node, 'c'",
        ),
        (GRAPHML.format('<edge source="a" target="b"><data key="p">2</data></edge>'), "line 3: 2.0 is out"),
        (GRAPHML.format("<edge>"), "line 3, column .*not valid XML"),
        (GRAPHML.format("<hyperedge/>"), "line 3: a hyperedge"),
        ('<!DOCTYPE g [<!ENTITY e "a">]>' + GRAPHML.format("&e;"), "never expanded"),
        ("edges: !!python/object/apply:list []", "tag"),
    ],
)
def test_a_broken_file_names_its_line(text, message):
    with pytest.raises(FaultcastError, match=message):
        parse_network(text)


def test_a_repeated_link_counts_twice_with_a_notice():
    result = solve_network(document([("a", "b", 0.9), ("b", "a", 0.9)]))
    assert result.weakest_pair.probability == pytest.approx(0.99)
    assert "several links" in result.notices[0]


def test_names_that_look_alike():
    assert len(solve_network(document([("a", "\u00fc", 0.9), ("b", "u\u0308", 0.9)])).nodes) == 3
    assert "'a' and 'A' count as two" in solve_network(document([*LINKS, ("A", "b", 0.9)])).notices[0]


def test_an_oversized_file_is_refused(tmp_path):
    (tmp_path / "big.csv").write_bytes(b"a,b,1\n" * 3_000_000)
    with pytest.raises(LimitError, match="16 MB"):
        read_network(tmp_path / "big.csv")


_CELLS = st.sampled_from(
    ["a", "b", "c", "source", "target", "p", "q", "weight", "0.5", "1", "0", "", '"', "9%", "#"]
)
_TABLES = st.lists(st.lists(_CELLS, max_size=4).map(",".join), max_size=5).map("\n".join)
_TAGS = st.sampled_from(
    [
        *('<edge source="a" target="b">', "</edge>", '<edge source="a" target="b"/>', "<node/>", "<graph/>"),
        *('<data key="p">0.5</data>', '<data key="p">x</data>', "<data/>", "<key/>", "<default>1</default>"),
    ]
)
_VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.sampled_from("ab"),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from(["edges", "nodes", "source", "target", "probability", "graph"]), inner
        )
    ),
)


@solved_or_refused(
    _TABLES
    | st.lists(_CELLS, min_size=2, max_size=3).map(lambda cells: CLEAN + ",".join(cells))
    | st.lists(_TAGS, max_size=5).map("".join).map(GRAPHML.format)
    | _VALUES.map(json.dumps)
    | st.text(),
    examples=400,
)
def test_any_text_is_solved_or_refused(text):
    result = solve_network({"link_probability": 0.5, **parse_network(text)})
    assert all(0 < pair.probability <= 1 for pair in result.pairs)
