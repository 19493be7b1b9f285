"""In every kind of table, a column is read right, or named."""

import pytest

from faultcast.documents.model_error import ModelError
from faultcast.documents.times import parse_times
from faultcast.errors import FaultcastError
from faultcast.systems.blocks import parse_blocks
from faultcast.systems.growth import parse_growth, solve_growth
from faultcast.systems.kinds import parse_model, possible_kinds
from faultcast.systems.markov import parse_markov
from faultcast.systems.network import parse_network, solve_network
from tests.systems.support import faultcast, faultcast_json

COUNTS = [20, 18, 16, 14, 12, 11, 10, 9, 7, 6, 5, 4, 4, 2, 2]
WEEKS = {"counts": COUNTS, "period_ends": list(range(1, 16)), "unit": "week"}


def triangle(header, value="0.001"):
    return f"{header}\nKyiv,Lviv,{value}\nLviv,Odesa,{value}\nOdesa,Kyiv,{value}\n"


def weekly(header, weeks=range(1, 16), step=1):
    return "\n".join(
        [header, *[f"{week},{count}" for week, count in zip(weeks, COUNTS, strict=True)][::step]]
    )


def weakest(document):
    return solve_network(document, advice=False).weakest_pair.probability


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Site A,Site B,Outage probability", "0.001"),
        ("Site A,Site B,P(fail)", "0.001"),
        ("Site A,Site B,Probability of failure", "0.001"),
        ("Від,До,Імовірність відмови", "0.001"),
        ("Від,До,Імовірність безвідмовної роботи", "0.999"),
        ("from,to,uptime", "0.999"),
        ("from,to,Availability (%)", "99.9"),
        ("from,to,availability\n,,%", "99.9"),
        ("Link,Link,Failure\nfrom,to,probability", "0.001"),
        (",,Failure\nfrom,to,probability", "0.001"),
        ("Here,There,P(works)", "0.999"),
    ],
)
def test_a_links_chance_is_read_the_right_way_round(header, value):
    assert weakest(parse_network(triangle(header, value))) == pytest.approx(1 - 0.001 * (1 - 0.999**2))


@pytest.mark.parametrize("heading", ["Ausfall", "P(x)", "Outage", "Probability of no loss"])
def test_an_unknown_chance_is_asked_about(heading):
    text = triangle(f"from,to,{heading}")
    with pytest.raises(ModelError, match="--column") as raised:
        parse_network(text)
    asked = raised.value.details
    assert asked["columns"][2] == {"number": 3, "heading": heading, "role": None, "sample": ["0.001"] * 3}
    assert "failure_probability" in asked["roles"]
    assert weakest(parse_network(text, "", {heading: "failure_probability"})) > 0.99
    assert weakest(parse_network(text, "", {"3": "probability"})) < 0.01


@pytest.mark.parametrize(
    ("kind", "text", "heading"),
    [
        ("network", "from,to,p,km\na,b,0.9,12", "km"),
        ("network", "from,to,carrier\na,b,x", "carrier"),
        ("growth", "week,failures,tester\n1,7,x\n2,4,y", "tester"),
        ("growth", "time,interval\n1,1\n3,2", "interval"),
        ("blocks", "name,from,to,notes\nA,1,2,old", "notes"),
        ("markov", ",a,b,owner\na,0,1,x\nb,1,0,y", "owner"),
    ],
)
def test_a_column_that_is_left_out_is_named(kind, text, heading):
    assert parse_model(kind, text).notices == [f"The column {heading!r} is left out."]
    assert parse_model(kind, text, "", {heading: "ignore"}).notices == []


@pytest.mark.parametrize(
    ("kind", "text", "role"),
    [
        ("growth", "week,Pannen\n1,7\n2,4", "count"),
        ("growth", "week,Pannen\n1,1\n2,2\n3,3", "count"),
        ("blocks", "name,from,to,Pannen\nA,1,2,7", "failure_rate"),
        ("markov", ",a,b,Pannen\na,0,1,7\nb,1,0,4", "failure_rate"),
    ],
)
def test_numbers_that_could_change_the_answer_are_asked_about(kind, text, role):
    with pytest.raises(ModelError, match=r"Pannen.*--column"):
        parse_model(kind, text)
    known = text.replace("Pannen", role)
    assert parse_model(kind, text, "", {"pannen": role}) == parse_model(kind, known)


@pytest.mark.parametrize(
    "text",
    [
        *(weekly(f"Week,{heading}") for heading in ("No. of failures", "New bugs", "Crashes", "# defects")),
        weekly("Week,Failures", step=-1),
        weekly("Week,Failures", range(31, 46)),
        weekly("Week,Failures", range(31, 46), step=-1),
        weekly("Week,Failures", [*range(45, 53), *range(1, 8)]),
        weekly("Week,Failures", [*range(45, 53), *range(1, 8)], step=-1),
        weekly("Time,Failures\n(weeks),(count)"),
        weekly("Week,Failures\nWoche,Ausfälle"),
        weekly("Testing,Number of\nweek,failures"),
    ],
)
def test_weekly_counts_however_they_are_kept(text):
    assert parse_growth(text) == WEEKS
    assert solve_growth(parse_growth(text)).failures == 140


def test_periods_with_labels_are_put_in_order():
    document = parse_growth(weekly("Week,Bugs", [f"2025-W{week}" for week in range(31, 46)], step=-1))
    assert document["counts"] == COUNTS
    assert "newest first" in solve_growth(document).notices[0]


def test_weeks_can_be_said_to_count_from_the_start():
    assert parse_growth(weekly("Week,Bugs", range(31, 46)), "", {"Week": "time"})["period_ends"][0] == 31


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("growth", "time\nn/a\n4\n9"),
        ("growth", "week,failures\n1,n/a\n2,4"),
        ("network", "from,to,probability\na,b,n/a\nb,c,0.9"),
        ("blocks", "name,from,to,mttf,mttr\nA,1,2,n/a,n/a\nB,2,3,5,1"),
    ],
)
def test_a_gap_under_the_heading_is_named_by_its_line(kind, text):
    with pytest.raises(FaultcastError, match=r"line 2.*n/a"):
        parse_model(kind, text)


def test_a_unit_under_a_lone_heading():
    assert parse_growth("time\nhours\n4\n9") == {"failure_times": [4, 9], "unit": "hour"}


@pytest.mark.parametrize(
    "text",
    [
        "name,from,to,failure_rate,mttr\n,,,[1/h],(hours)\nA,1,2,0.001,2",
        "name,from,to,failure_rate,mttr\n,,,1/year,min\nA,1,2,8.76,120",
        "Component,From,To,λ (FIT),MTTR (h)\nA,1,2,1000000,2",
    ],
)
def test_a_blocks_units_are_brought_to_one(text):
    document = parse_blocks(text)
    assert document["blocks"] == [{"name": "A", "from": "1", "to": "2", "failure_rate": 0.001, "mttr": 2}]
    assert document["time_unit"] == "hours"


@pytest.mark.parametrize(
    "text",
    [
        "state,a,b,failure_rate\n,1/h,1/h,1/day\na,0,1,24\nb,2,0,48",
        "From,To,To,\nstate,a,b,failure_rate\na,0,1,1\nb,2,0,2",
    ],
)
def test_a_matrix_under_two_header_rows(text):
    assert parse_markov(text) == parse_markov(",a,b,failure_rate\na,0,1,1\nb,2,0,2")


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c\na,0,.9,.8\nb,.9,0,0\nc,.8,0,0",
        ",a,b,c\na,-,.9,.8\nb,,-,\nc,,,-",
        "From,To,,\n,a,b,c\n,%,%,%\na,0,90,80\nb,0,0,0\nc,0,0,0",
    ],
)
def test_a_networks_adjacency_matrix(text):
    assert weakest(parse_network(text)) == pytest.approx(0.72)


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        ("name,from,to,probability\nL1,a,b,0.9", ["network"]),
        ("name,from,to,mttf\nA,a,b,9", ["blocks"]),
        ("name,from,to\nA,a,b", ["blocks", "network"]),
        (",a,b\na,0,0.9\nb,0.9,0", ["network", "markov"]),
        (",a,b\na,0,40\nb,0.9,0", ["markov"]),
        (",a,b,failure_rate\na,0,0.9,1\nb,0.9,0,2", ["markov"]),
        (weekly("Week,Crashes"), ["growth"]),
        ("a b 0.9\nb c 0.8", ["network"]),
        ("x,y\n1,2\n3,4\n5,6", ["blocks", "network", "markov", "growth"]),
        ("<opsa-mef/>", ["tree"]),
        ("counts: [3, 1]", ["growth"]),
    ],
)
def test_a_files_kind_is_told_or_left_open(text, kinds):
    assert possible_kinds(text) == kinds


def test_what_an_editor_would_lose_is_found_in_reading():
    assert "'Kyiv' and 'kyiv'" in parse_network("from,to\nKyiv,Lviv\nLviv,kyiv").notices[0]
    with pytest.raises(ModelError, match="another value"):
        parse_blocks("blocks: [{name: A, mttf: 1}, {name: A, mttf: 2}]")


@pytest.mark.parametrize(
    ("text", "times", "advice"),
    [
        ("0,100,1e3", [0, 100, 1000], None),
        ("10, 100", [10, 100], None),
        ("8,760", [8, 760], "write 8760"),
        ("0,5", [0, 5], "write 0.5"),
        ("0,5; 1,5", [0.5, 1.5], None),
        ("8 760; 1:2:1", [8760, 1, 2], None),
    ],
)
def test_times_with_commas(text, times, advice):
    found, notice = parse_times(text)
    assert found == times
    assert advice in notice if advice else notice is None


@pytest.mark.parametrize("text", ["1,000", "0,05", "8,760; 5", "soon", ""])
def test_times_that_are_no_list_are_refused(text):
    with pytest.raises(ModelError):
        parse_times(text)


def test_the_command_line_asks_and_is_told(tmp_path):
    (tmp_path / "n.csv").write_text(triangle("from,to,Ausfall"))
    assert "--column 'Ausfall=ROLE'" in faultcast("solve", "network", tmp_path / "n.csv", expect=2).stderr
    told = faultcast_json("solve", "network", tmp_path / "n.csv", "--column", "Ausfall=failure_probability")
    assert told["weakest_pair"]["probability"] == pytest.approx(0.999998, abs=1e-6)
