import json
from xml.etree import ElementTree

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from faultcast.documents import reading as documents
from faultcast.documents.model_error import ModelError
from faultcast.documents.reading import parse_document, read_document
from faultcast.errors import FaultcastError, LimitError
from faultcast.output.plots import Curve, Panel, draw, image_format

words = st.text("abcxyz é<-:#", max_size=6)
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | words,
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(words.filter(lambda key: key != "<<"), inner, max_size=3)
    ),
)


@given(values)
def test_json_and_yaml_give_back_what_was_written(value):
    document = {"model": value}
    assert parse_document(json.dumps(document)) == document
    assert parse_document(yaml.safe_dump(document), "m.yml") == document


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_windows_saves_them(tmp_path, encoding):
    (tmp_path / "m.yaml").write_bytes("start: größe\r\nrate: 1e-9".encode(encoding))
    assert read_document(tmp_path / "m.yaml") == {"start": "größe", "rate": 1e-9}


def test_names_that_old_yaml_turns_into_something_else_stay_names():
    assert parse_document("on: [off, no, 010, 1:30, 2024-01-01, '1']") == {
        "on": ["off", "no", "010", "1:30", "2024-01-01", "1"]
    }


def test_anchors_and_merges():
    assert parse_document("a: &x {p: 1, q: 2}\nb: {q: 3, <<: *x}")["b"] == {"p": 1, "q": 3}


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ('{"a": [{"b": 1, "b": 2}]}', "a[0].b", "twice"),
        ("a:\n  - {b: 1, b: 2}", "a[0].b", "line 2.*twice"),
        ("a: !!python/object/apply:print [1]", "a", "tag"),
        ("a: &x [*x]", "a[0]", "alias"),
        ('{"a": 1,\n}', "", "line [12], column"),
        ("a: 1\n b: 2", "", "line 2"),
        ("a: 1\n---\na: 2", "", "several"),
        ("- 1", "", "top level"),
        (" \n", "", "empty"),
        ("version: 2", "version", "Upgrade"),
    ],
)
def test_faults_name_the_place(text, place, words):
    with pytest.raises(ModelError, match=words) as caught:
        parse_document(text)
    assert caught.value.place == place


def test_limits(tmp_path, monkeypatch):
    doubling = "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))
    for text in (doubling, "a: " + "[" * 500, '{"a": ' + "[" * 100_000):
        with pytest.raises(LimitError):
            parse_document(text)
    monkeypatch.setattr(documents, "MAX_BYTES", 4)
    (tmp_path / "m.yaml").write_text("a: 12345")
    with pytest.raises(LimitError):
        read_document(tmp_path / "m.yaml")


def test_labels_stay_text_and_pictures_repeat():
    label = r"_$\broken{$ <b>&"
    panels = [Panel("y\x1b", [Curve(label, [1, 2], [1e-9, 1]), Curve("b", [1, 2], [0, 1])], log_y=True)]
    picture = draw(panels, "svg", title=label)
    texts = [text.strip() for text in ElementTree.fromstring(picture).itertext()]
    assert texts.count(label) == 2
    assert picture == draw(panels, "svg", title=label)
    assert draw(panels, image_format("a.PNG")).startswith(b"\x89PNG")
    with pytest.raises(FaultcastError, match="svg"):
        image_format("a.gif")
