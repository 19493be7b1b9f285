import pytest
from hypothesis import strategies as st

from faultcast.documents.model_error import ModelError
from faultcast.errors import FaultcastError, LimitError
from faultcast.systems.growth import parse_growth, read_growth, solve_growth
from faultcast.systems.growth.reports.formats import growth_csv
from faultcast.systems.growth.reports.text import growth_text
from tests.systems.support import solved_or_refused

TIMES = {"failure_times": [1.5, 4, 9]}
WEEKS = {"counts": [7, 4, 0], "period_ends": [1, 2, 3], "unit": "week"}


@pytest.mark.parametrize(
    ("text", "document"),
    [
        ("1.5\n4\n9", TIMES),
        ("n,Failure time\n1,1.5\n2,4\n3,9", TIMES),
        ("failures,time\n1,1.5\n2,4\n3,9", TIMES),
        ("Test log;\r\n\r\nNo;Time\r\n1;1,5\r\n2;4\r\n3;9\r\n", TIMES),
        ("Cumulative hours\n1.5\n4\n9", TIMES | {"unit": "hour"}),
        ("Days between failures\n1\n0\n5", {"intervals": [1, 0, 5], "unit": "day"}),
        ("week,failures\n1,7\n2,4\n3,0", WEEKS),
        ("Week\tNumber of defects found\n1\t7\n2\t4\n3\t0\nTotal\t11", WEEKS),
        ("week,cumulative failures\n0,0\n1,7\n2,11\n3,11", WEEKS),
        (
            "week,duration (h),bugs\n1,40,7\n2,8,4",
            {"counts": [7, 4], "period_ends": [40, 48], "unit": "hour"},
        ),
        ("sprint,bugs\nA,7\nB,4", {"counts": [7, 4]}),
        (
            "id,created\n9,2025-03-04 9:30 PM\n8,2025-03-01\n7,2025-03-01",
            {"counts": [2, 0, 0, 1], "unit": "day"},
        ),
        ("date;bugs\n14.03.2025;4\n07.03.2025;7", {"counts": [7, 4], "period_ends": [7, 14], "unit": "day"}),
        (
            "stage,time,errors\n1,13,3\n2,12,7",
            {"stages": [{"time": 13, "errors": 3}, {"time": 12, "errors": 7}]},
        ),
        (
            "type,probability,count\nlogic,26%,2\nclean,,98",
            {"error_types": [{"probability": 0.26, "count": 2}], "clean_runs": 98},
        ),
        ('Created\n01/Mar/25 9:30 AM\n2 March 2025\n"Mar 2, 2025"', {"counts": [1, 2], "unit": "day"}),
        ("counts: [7, 4]", {"counts": [7, 4]}),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_tables_as_people_save_them(tmp_path, text, document, encoding):
    (tmp_path / "log.csv").write_bytes(text.encode(encoding))
    assert read_growth(tmp_path / "log.csv") == document


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time\n1\n5\n3", "line 4: 3 is before the time above it"),
        ("interval\n1\n-5", "line 3: -5.0 is negative"),
        ("week,failures\n1,3\n2,2.5", "line 3: expected a whole number"),
        ("week,failures\n1,3\n2,many\n3,1", "line 3: 'many' is not a number"),
        ("hours,failures\n40,3\n40,2", "line 3: .*ROLE is interval"),
        ("week,total\n1,3\n2,2", "line 3: a running total cannot fall"),
        ("date\n01/02/2025\n03/04/2025", "line 2: .*day or the month first"),
        ("date\n2025-01-01\n2025-02-30", "line 3: .*not a date"),
        ("type,probability,count\nlogic,2,1", "line 2: 2 is no probability"),
        ("1,2\n3,4", "line 1: two columns"),
        ("colour,size\n1,2", "line 1: the column 'colour' holds numbers"),
        ("week,failures", "no rows"),
    ],
)
def test_a_broken_table_names_its_line(text, message):
    with pytest.raises(FaultcastError, match=message):
        parse_growth(text)


@pytest.mark.parametrize(
    ("document", "place"),
    [
        ({"counts": [1, "x"]}, "counts[1]"),
        (TIMES | {"end": 5}, "end"),
        (TIMES | {"counts": [1]}, "counts"),
        (TIMES | {"version": 2}, "version"),
        ({"count": [1]}, "count"),
        ({"stages": [{"time": 0, "errors": 1}]}, "stages[0].time"),
        ({"error_types": [{"probability": 0.1, "count": 9}], "runs": 5}, "runs"),
    ],
)
def test_a_fault_names_its_place(document, place):
    with pytest.raises(ModelError) as raised:
        solve_growth(document)
    assert raised.value.place == place


def test_running_totals_under_the_wrong_heading_get_a_hint():
    assert "running totals" in solve_growth({"counts": [9, 15, 19, 21, 22, 22]}).notices[0]


def test_limits(tmp_path):
    with pytest.raises(LimitError, match="100,001 rows"):
        solve_growth({"intervals": [1] * 100_001})
    with pytest.raises(LimitError, match="200,000 rows"):
        parse_growth("1\n" * 200_000)
    with pytest.raises(LimitError, match="10,000,001 failures"):
        solve_growth({"counts": [10_000_000, 1]})
    (tmp_path / "big.csv").write_bytes(b"1\n" * 9_000_000)
    with pytest.raises(LimitError, match="16 MB"):
        read_growth(tmp_path / "big.csv")


_HEADINGS = st.sampled_from(
    [
        "time",
        "interval",
        "failures",
        "total",
        "date",
        "stage",
        "corrected",
        "statements",
        "type",
        "probability",
    ]
)
_CELLS = st.sampled_from(
    ["0", "1", "2", "7", "40", "0.5", "-1", "1e30", "1e-30", "", "clean", "2025-01-01", "13/1/2025"]
)
_NUMBERS = st.lists(st.sampled_from([0, 0, 1, 2, 50, 9000, 1e-30, 1e20]), min_size=3, max_size=9)


@st.composite
def _tables(draw):
    header = draw(st.lists(_HEADINGS, min_size=1, max_size=3))
    rows = draw(st.lists(st.lists(_CELLS, min_size=len(header), max_size=len(header)), max_size=4))
    return "\n".join(map(",".join, [header, *rows]))


@st.composite
def _damaged_records(draw):
    rows = [["week", "failures"], ["1", "9"], ["2", "6"], ["3", "3"], ["4", "1"]]
    rows[draw(st.integers(0, 4))][draw(st.integers(0, 1))] = draw(_CELLS | _HEADINGS)
    return "\n".join(map(",".join, rows))


def _check(document):
    result = solve_growth(document, force=True)
    assert "nan" not in growth_text(result) + growth_csv(result)


@solved_or_refused(_tables() | _damaged_records() | st.text(), examples=400)
def test_any_text_is_solved_or_refused(text):
    _check(parse_growth(text))


@solved_or_refused(st.sampled_from(["counts", "intervals"]), _NUMBERS, examples=100)
def test_extreme_records_are_solved_or_refused(kind, numbers):
    _check({kind: numbers, "target_failure_rate": 0.01})
