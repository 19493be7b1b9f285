import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcast.errors import FaultcastError, LimitError
from faultcast.tables import decode_text, parse_number, read_rows, read_text, split_rows

CLEAN = "name,loc,rate\ngröße,1500,0.25\nb,7,1234.5\n"
VALUES = [["größe", 1500, 0.25], ["b", 7, 1234.5]]


def cells(text, **options):
    return [row.cells for row in split_rows(text, "t.csv", **options).rows]


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(encoding)
            for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace(",", "\t").encode("utf-16"),
        "sep=|\nname|loc|rate\ngröße|1500|0.25\nb|7|1234.5",
        "name;loc;rate\ngröße;1.500;0,25\nb;7;1.234,5\n",
        "name;loc;rate\ngröße;1\u00a0500;25 %\nb;7;1\u202f234,5\n",
        'name, loc, rate\n"größe", "1,500", 25%\nb, 7.0, "1,234.5"\n',
        ",Report,,\n,,,\n,name,loc,rate,\n,größe,1500,0.25,\n,,,\n,b,7,1234.5,\n,Total,1507,1234.75\n\nDraft\n",
        "# made by a script, in May\n# name,loc,rate\ngröße,1500,0.25\n#c,1,2\nb,7,1234.5\n",
        f"```csv\n{CLEAN}```\n",
    ],
)
def test_every_way_of_saving_gives_the_same_table(content, tmp_path):
    (tmp_path / "t.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    sheet = read_rows(tmp_path / "t.csv")
    assert sheet.rows[0].cells == ["name", "loc", "rate"]
    assert [[row.cells[0], sheet.number(row, 1), sheet.number(row, 2)] for row in sheet.rows[1:]] == VALUES


def test_a_cyrillic_code_page_is_recognised():
    text = "модуль;помилки\nкерування живленням;3\nобробка даних;5\n"
    assert decode_text(text.encode("cp1251"), "t") == text


def test_shapes_that_look_like_clutter_are_kept():
    assert cells("hours\n1,5\n2,25\n") == [["hours"], ["1,5"], ["2,25"]]
    assert cells(",A,B\nA,,1\nB,2,\n") == [["", "A", "B"], ["A", "", "1"], ["B", "2", ""]]
    assert cells("A,B,1\nB,A,2\nTotal,A,5\n")[-1] == ["Total", "A", "5"]
    assert cells("id,day\n#12,3\n#13,4\nlost\n")[1:] == [["#12", "3"], ["#13", "4"], ["lost", ""]]
    assert cells("a  b 0.9\nb\tc 0.8\n c d\n", spaces=True) == [
        ["a", "b", "0.9"],
        ["b", "c", "0.8"],
        ["c", "d", ""],
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('title\n\na,b\n"two\nlines",1\nc,oops\n', "line 6: 'oops' is not a number"),
        ("a;b\nx;1.234\n", r"line 2: '1.234' could mean 1.234 or 1234"),
        ('a,b\nx,1\n"y,2\nz,3\n', "line 3: a cell never ends"),
        ("\n , \n", "empty"),
    ],
)
def test_faults_are_named_with_their_line(text, message):
    with pytest.raises(FaultcastError, match=message):
        sheet = split_rows(text, "t.csv")
        sheet.number(sheet.rows[-1], 1)


def test_files_that_are_no_text_or_too_large_are_refused(tmp_path):
    with pytest.raises(FaultcastError, match="Save it as CSV"):
        decode_text(b"PK\x03\x04\x14\0", "book.xlsx")
    with pytest.raises(FaultcastError, match="Cannot read"):
        read_text(tmp_path / "absent")
    (tmp_path / "t").write_text(CLEAN, encoding="utf-8")
    with pytest.raises(LimitError):
        read_text(tmp_path / "t", max_bytes=10)
    with pytest.raises(LimitError):
        split_rows("1,2\n" * 3000 + "1," * 4000, "ragged.csv")


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1e999", "1_000", "1,2,3", "1.2.3", "12 34", "10³", "½", "0x10", "."]
)
def test_what_is_no_number(text):
    with pytest.raises(ValueError):
        parse_number(text)


@given(st.integers(-(10**12), 10**12), st.sampled_from([",.", ".,", " ,", "'.", "\u00a0,"]))
def test_numbers_read_back_in_every_locale(cents, marks):
    assert parse_number(f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks)), None) == cents / 100


@given(
    st.lists(
        st.lists(st.text('ab,;"\n\t|é1', max_size=5).map("<{}>".format), min_size=3, max_size=3), min_size=1
    ),
    st.sampled_from(",;\t"),
)
def test_quoted_cells_read_back(rows, delimiter):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(rows)
    assert cells(stream.getvalue()) == rows
