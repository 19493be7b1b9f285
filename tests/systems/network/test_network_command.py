import csv
import io
from xml.etree import ElementTree

import networkx as nx
import pytest

from faultcast.systems.network import read_network, solve_network
from faultcast.systems.network.reports.formats import network_csv
from faultcast.systems.network.reports.picture import network_picture
from faultcast.systems.network.reports.text import network_text
from tests.support import ROOT
from tests.systems.network.graphs import document, uniform
from tests.systems.support import faultcast, faultcast_json

EXAMPLES = ROOT / "examples" / "network"


def words_in(svg):
    return [text.text for text in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_text_and_picture(tmp_path):
    text = faultcast("solve", "network", EXAMPLES / "backbone.json", "--plot", tmp_path / "map.svg").stdout
    assert "Not stable. Losing the node Prague splits the network." in text
    assert "Best new link: Amsterdam - Milan" in text
    assert {"Prague", "Best new link", "Single point of failure"} <= set(
        words_in((tmp_path / "map.svg").read_bytes())
    )


def test_options_replace_the_file_s_settings():
    result = faultcast_json(
        "solve", "network", EXAMPLES / "ring.graphml", "--target", "0.99999", "--method", "factoring"
    )
    assert (result["stable"], result["target_probability"], result["method"]) == (False, 0.99999, "factoring")
    assert result["pairs"][0].keys() == {"source", "target", "probability", "failure_probability"}


def test_csv_of_links():
    text = faultcast(
        "solve", "network", EXAMPLES / "office.csv", "--format", "csv", "--table", "links"
    ).stdout
    rows = list(csv.DictReader(io.StringIO(text)))
    assert (len(rows), rows[0]["target"]) == (8, "warehouse")


def test_bad_input_names_the_file_and_line(tmp_path):
    (tmp_path / "links.csv").write_text("from,to,p\na,b,0.9\nb,c,1.2\n")
    done = faultcast("solve", "network", "links.csv", cwd=tmp_path, expect=2)
    assert "links.csv: line 3: 1.2 is out of range" in done.stderr


def test_csv_keeps_every_digit():
    result = solve_network(read_network(EXAMPLES / "office.csv"))
    rows = csv.DictReader(io.StringIO(network_csv(result)))
    assert [float(row["failure_probability"]) for row in rows] == [
        p.failure_probability for p in result.pairs
    ]


def test_names_stay_text():
    result = solve_network(document([("=1+1", "<b>$x$</b>", 0.9), ("=1+1", "a\x1b[2J", 0.9)]))
    assert network_csv(result).splitlines()[1].startswith("'=1+1,")
    assert "\x1b" not in network_text(result)
    assert "<b>$x$</b>" in words_in(network_picture(result, "svg"))


@pytest.mark.parametrize(("graph", "probability"), [(nx.path_graph(2), 1), (nx.star_graph(50), 0.9)])
def test_unusual_networks_can_be_drawn(graph, probability):
    result = solve_network(uniform(graph, probability), advice=False)
    assert network_picture(result, "png").startswith(b"\x89PNG")
