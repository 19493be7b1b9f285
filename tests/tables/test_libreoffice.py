"""Tables that LibreOffice Calc 7.4 saved as CSV, from typed cells in American, British, German and Ukrainian
formats. The figures in them are invented."""

import itertools
from pathlib import Path

import pytest

from faultcast.documents.model_error import ModelError
from faultcast.systems.blocks import read_blocks
from faultcast.systems.growth import parse_growth, read_growth
from faultcast.systems.network import read_network

SAVED = Path(__file__).with_name("libreoffice")
TIMES = [1.5, 2.25, 4, 5.5, 8, 11.25, 13, 17.5, 23, 30.25, 39.75, 55, 78.5, 120]
MONTHS = {
    "counts": [21, 16, 13, 9, 8, 5, 4, 2],
    "period_ends": [28, 59, 87, 118, 148, 179, 209, 240],
    "unit": "day",
}


@pytest.mark.parametrize(
    ("name", "answer", "document"),
    [
        ("durations", None, {"failure_times": TIMES, "unit": "hour"}),
        ("months-de", None, MONTHS),
        ("months-us", ("Date", "month_first"), MONTHS),
        ("months-gb", ("Date", "day_first"), MONTHS),
        ("unsorted", ("Time (h)", "unsorted_time"), {"failure_times": TIMES, "unit": "hour"}),
        (
            "intervals",
            ("Time", "interval"),
            {"intervals": [b - a for a, b in itertools.pairwise([0, *TIMES])]},
        ),
    ],
)
def test_a_record_is_read_or_its_error_names_the_answer(name, answer, document):
    if answer:
        with pytest.raises(ModelError, match=f"--column .*{answer[1]}") as raised:
            read_growth(SAVED / f"{name}.csv")
        assert answer[1] in raised.value.details["roles"]
    assert read_growth(SAVED / f"{name}.csv", answer and dict([answer])) == document


def test_blocks_with_durations_and_links_in_per_cent():
    blocks = read_blocks(SAVED / "blocks.csv")["blocks"]
    assert [(block["failure_rate"], block["mttr"]) for block in blocks] == [(1e-4, 39.75), (2.5e-5, 0.5)]
    links = read_network(SAVED / "links.csv")["edges"]
    assert [(link["source"], link["probability"]) for link in links] == [
        ("Київ", 0.995),
        ("Львів", 0.99),
        ("Одеса", 0.9),
    ]


@pytest.mark.parametrize(
    ("text", "document"),
    [
        ("Soak test\n\nTime\n0:30\n39:45:36,0", {"failure_times": [0.5, 39.76], "unit": "hour"}),
        ("Time (min)\n1:30\n1:30:00\n100", {"failure_times": [1.5, 90, 100], "unit": "minute"}),
        ("Date,Time\n2025-03-01,09:15\n2025-03-03,11:00", {"counts": [1, 0, 1], "unit": "day"}),
        ("Date\n3/14/25\n3/15/25", {"counts": [1, 1], "unit": "day"}),
        (
            "Date,Bugs\n2025-03-08,4\n2025-03-01,7\n2025-03-15,1",
            {"counts": [7, 4, 1], "period_ends": [7, 14, 21], "unit": "day"},
        ),
    ],
)
def test_other_durations_and_dates(text, document):
    assert parse_growth(text) == document


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("Time\n1:30:00\n95", None, "line 3: '95' stands among durations"),
        ("Date\n1/1/25\n1/13/25", {"Date": "day_first"}, "line 3: .* not a date in that order"),
        ("Date,Bugs\n2025-03-01,4\n2025-03-01,7", None, "line 3: another row has the same date"),
    ],
)
def test_what_cannot_be_read_names_its_line(text, columns, message):
    with pytest.raises(ModelError, match=message):
        parse_growth(text, "", columns)
