"""Reading labelled tables."""

import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcast.code.training.from_table import part
from faultcast.code.training.from_table.arff import parse_arff
from faultcast.code.training.from_table.columns import METRICS
from faultcast.code.training.from_table.dataset import read_dataset
from faultcast.code.training.from_table.part import TableReading
from faultcast.errors import FaultcastError, LimitError

ROWS = [(number + 1, number / 4, number % 2) for number in range(24)]
ARFF = (
    "% Notes\n@RELATION r\n@attribute LOC numeric\n@attribute 'v(g)' real\n@attribute bug {no,yes}\n@data\n"
)


def lines(form, words=("no", "yes")):
    return "".join(form.format(loc, other, words[label]) + "\n" for loc, other, label in ROWS)


CLEAN = "loc,cyclomatic,defects\n" + lines("{},{},{}")


@pytest.fixture
def read(tmp_path):
    def read(text, *, only=None, encoding="utf-8", **reading):
        (tmp_path / "t.csv").write_bytes(text.encode(encoding))
        return read_dataset(tmp_path / "t.csv", TableReading(**reading), only=only)

    return read


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (CLEAN, {}),
        ("Defects of 2021\r\n\r\n" + CLEAN.replace(",", "\t").replace("\n", "\r\n"), {"encoding": "utf-16"}),
        ("NLOC;CCN;Bugs\n" + lines("{};{};{}", ("FALSCH", "WAHR")).replace(".", ","), {}),
        (",Lines of code,McCabe,bug count\n" + lines("{0},{0},{1},{2}", ("0", "3")), {}),
        ("path,loc,cyclomatic,is_buggy,notes\n" + lines('"a, b",{},{},{},', ("-1", "1.0")), {}),
        ("Size,,Outcome\nloc,cyclomatic,defects\nlines,,\n" + lines("{},{},{}"), {}),
        (CLEAN.replace("\n13,", "\nloc,cyclomatic,defects\n13,"), {}),
        (CLEAN.replace(",", "  "), {}),
        (
            "loc,cyclomatic,State\n" + lines("{},{},{}", ("", "Broken")),
            {"label": "state", "positive": "broken"},
        ),
        (ARFF + lines("{},{},{}"), {}),
        (ARFF + lines("{}, '{}', \"{}\" % a remark"), {"encoding": "utf-8-sig"}),
        (ARFF + lines("{{0 {}, 1 {}{}}}", ("", ", 2 yes")), {}),
    ],
    ids=range(12),
)
def test_every_way_of_saving_gives_the_same_rows(read, text, options):
    data = read(text, **options)
    table = data.table()
    assert set(table) == {"loc", "cyclomatic"}
    assert list(zip(table["loc"], table["cyclomatic"], data.labels, strict=True)) == ROWS


def test_columns_that_would_give_the_label_away_are_left_out_and_named(read):
    text = "id,loc,bug_count,author,year,own,defects\n" + lines("{0},{0},{1},x,2020,{1},{2}")
    data = read(text, label="defects", only=METRICS)
    assert data.features == ("loc",)
    assert data.summary.notes == [
        "Columns left out (another label): bug_count.",
        "Columns left out (identifiers): id.",
        "Columns left out (no metric of the model): own, year.",
        "Columns left out (text): author.",
    ]
    assert read(text, label="defects").features == ("loc", "own")
    assert read(text, label="defects", ignore=["Own"]).features == ("loc",)


def test_incomplete_rows_are_counted_and_duplicates_share_a_group(read):
    data = read(CLEAN + "5,?,yes\n6,1,\n#N/A,1,no\n1,0,yes\n")
    assert data.summary.notes == ["Rows left out for a missing value: 3."]
    assert (data.summary.rows, data.summary.duplicates) == (25, 1)
    assert list(np.flatnonzero(data.groups == data.groups[0])) == [0, 24]


def test_a_folder_pools_the_columns_that_its_tables_share(tmp_path):
    (tmp_path / "a.csv").write_text("loc,nesting,defects\n" + lines("{},{},{}"))
    (tmp_path / "B.ARFF").write_text(ARFF + lines("{},{},{}"))
    (tmp_path / "~$a.csv").write_text("a spreadsheet's lock file")
    data = read_dataset(tmp_path)
    assert (data.summary.files, data.features) == (["a.csv", "B.ARFF"], ("loc",))
    assert list(data.projects) == [0] * 24 + [1] * 24


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (CLEAN.replace("defects", "outcome"), {}, "--label: loc, cyclomatic, outcome"),
        ("loc,bug,defects\n" + lines("{0},{2},{2}"), {}, "several columns"),
        (CLEAN, {"label": "nope"}, "no column 'nope'"),
        (CLEAN + "3,1,maybe\n", {}, "line 26: the label 'maybe'"),
        (CLEAN + "about 3,1,no\n", {}, "line 26: 'about 3' is not a number.*'loc'"),
        (CLEAN + "3,1,5,no\n", {}, "line 26: more values than the header"),
        (CLEAN.replace("cyclomatic", "sloc"), {}, "both stand for loc"),
        (CLEAN.replace("yes", "no"), {}, "0 defective and 24 clean"),
        (lines("{},{},{}"), {}, "Add a header row"),
        ("wmc,rfc,bug\n" + lines("{},{},{}"), {"only": METRICS}, "needs a column named one of loc"),
        (ARFF.replace("@data\n", ""), {}, "no @data line"),
        (ARFF + "1,2\n", {}, "line 7: 2 values for 3 attributes"),
        (ARFF + "{7 1}\n", {}, "line 7: '7 1' is not an attribute's index"),
    ],
    ids=range(13),
)
def test_faults_are_named(read, text, options, message):
    with pytest.raises(FaultcastError, match=message):
        read(text, **options)


def test_too_many_rows_or_columns_are_refused(read):
    with pytest.raises(LimitError, match="200,000 rows"):
        read("loc,bug\n" + "1,0\n" * (part.MAX_ROWS + 1))
    with pytest.raises(LimitError, match="1,000 columns"):
        read("a," * part.MAX_COLUMNS + "bug\n" + "1," * part.MAX_COLUMNS + "0\n")


@given(st.lists(st.text("ab,%'\"\\ {}\t", min_size=1), min_size=2, max_size=2))
def test_quoted_arff_values_read_back(values):
    quoted = ",".join("'" + value.replace("\\", "\\\\").replace("'", "\\'") + "'" for value in values)
    sheet = parse_arff(f"@relation r\n@attribute a string\n@attribute b string\n@data\n{quoted}\n", "t")
    assert sheet.rows[1].cells == values


@pytest.mark.parametrize("text", [CLEAN, ARFF + lines("{},{},{}")], ids=["csv", "arff"])
@given(
    edits=st.lists(st.tuples(st.integers(0, 300), st.text("\n,;\t\"'%{}@#?-.e1 \0é", max_size=4)), max_size=4)
)
def test_a_damaged_table_is_read_or_refused_with_a_message(tmp_path_factory, text, edits):
    for place, piece in edits:
        text = text[:place] + piece + text[place + 1 :]
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_text(text, encoding="utf-8")
    with contextlib.suppress(FaultcastError):
        assert np.isfinite(read_dataset(path).values).all()
