import io
import json
import os
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcast_models import ForecastError, load, storage
from faultcast_models.catalogue import WEIGHTS

LOGISTIC = WEIGHTS / "promise_logistic.npz"


def altered(path, source=LOGISTIC, header=None, members=None):
    with zipfile.ZipFile(source) as original, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as copy:
        content = {name: original.read(name) for name in original.namelist()}
        content["header.json"] = json.dumps(json.loads(content["header.json"]) | (header or {}))
        for name, member in (content | (members or {})).items():
            if member is not None:
                copy.writestr(name, member)
    return path


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


@pytest.mark.parametrize("name", ["promise_logistic", "promise_ensemble"])
def test_saving_a_loaded_model_gives_the_same_bytes(name, tmp_path):
    load(name).save(tmp_path / "new" / "copy.npz")
    assert (tmp_path / "new" / "copy.npz").read_bytes() == (WEIGHTS / f"{name}.npz").read_bytes()
    assert os.listdir(tmp_path / "new") == ["copy.npz"]


def test_a_file_of_format_1_keeps_opening(tmp_path):
    header = {
        "format": "faultcast-model",
        "version": 1,
        "kind": "logistic",
        "name": "old",
        "means": "it breaks",
    }
    header |= {"features": ["loc"], "threshold": 0.3, "about": {}, "intercept": -2, "logarithmic": True}
    with zipfile.ZipFile(tmp_path / "old.npz", "w") as archive:
        archive.writestr("header.json", json.dumps(header))
        archive.writestr("coefficients.npy", npy([0.5]))
        archive.writestr("typical.npy", npy([10.0]))
    assert load(tmp_path / "old.npz").predict({"loc": np.array([np.e**4 - 1])}) == pytest.approx([0.5])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"header": {"version": 2}}, "newer Faultcast"),
        ({"header": {"kind": "os:system"}}, "newer Faultcast"),
        ({"header": {"format": "other"}}, "not a Faultcast model"),
        ({"header": {"threshold": 7}}, "not a probability"),
        ({"header": {"name": "\x1b[2J"}}, "not plain text"),
        ({"header": {"features": ["loc"]}}, "damaged"),
        ({"header": {"intercept": float("nan")}}, "no probability"),
        ({"members": {"header.json": None}}, "not a Faultcast model"),
        ({"members": {"header.json": "[" * 100_000}}, "damaged"),
        ({"members": {"typical.npy": None}}, "'typical' is missing"),
        ({"members": {"typical.npy": npy(np.full(7, np.inf))}}, "not a finite number"),
        (
            {
                "members": {
                    "typical.npy": npy(np.ones(7)).replace(b"(7,), }" + b" " * 11, b"(999999999999,), }")
                }
            },
            "stated size",
        ),
        (
            {"source": WEIGHTS / "promise_ensemble.npz", "members": {"rnn.0.bias.npy": npy(np.ones(3))}},
            "damaged",
        ),
    ],
)
def test_an_unusable_file_is_refused_with_its_cause(change, message, tmp_path):
    with pytest.raises(ForecastError, match=message):
        load(altered(tmp_path / "model.npz", **change))


def test_pickles_are_never_opened(tmp_path):
    class MakesAFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "ran"),)

    with pytest.raises(ForecastError, match="other than numbers"):
        load(altered(tmp_path / "model.npz", members={"typical.npy": npy(np.array([MakesAFolder()]))}))
    assert not (tmp_path / "ran").exists()


def test_the_limit_applies_to_unpacked_content(tmp_path):
    with pytest.raises(ForecastError, match="more than 64 MB"):
        load(altered(tmp_path / "model.npz", members={"padding.npy": bytes(storage.MAX_BYTES)}))


@given(place=st.integers(0, LOGISTIC.stat().st_size - 1), mask=st.integers(1, 255), cut=st.booleans())
def test_damage_is_refused_or_harmless(tmp_path_factory, place, mask, cut):
    content = bytearray(LOGISTIC.read_bytes())
    content[place] ^= mask
    path = tmp_path_factory.getbasetemp() / "damaged.npz"
    path.write_bytes(content[:place] if cut else content)
    try:
        model = load(path)
    except ForecastError:
        return
    assert (model.coefficients == load("promise_logistic").coefficients).all()
