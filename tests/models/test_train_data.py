"""`faultcast train --data`, and scanning with the result."""

import numpy as np
import pytest

from faultcast.code.training.from_table.dataset import read_dataset
from faultcast.code.training.from_table.evaluation import evaluate
from faultcast.code.training.from_table.fitting import rebuild_promise, train_on_table
from faultcast.code.training.from_table.part import TableReading
from faultcast.errors import FaultcastError
from faultcast.progress import silent
from faultcast_models import load
from tests.models.samples import as_csv, functions
from tests.support import faultcast, faultcast_json

NESTED = (
    "def deep(a):\n" + "".join(f"{' ' * depth}if a > {depth}:\n" for depth in range(1, 7)) + " " * 7 + "a()\n"
)
FLAT = "def flat(a):\n" + " a()\n" * 7


@pytest.fixture
def table(tmp_path):
    (tmp_path / "defects.csv").write_text(as_csv(*functions(1500)), encoding="utf-8")
    return tmp_path / "defects.csv"


def test_a_scan_ranks_by_what_the_table_taught(table, tmp_path):
    said = faultcast("train", "--data", table, cwd=tmp_path).stdout
    assert "is better than loc alone" in said
    assert "faultcast scan --model faultcast-model.npz" in said
    (tmp_path / "code.py").write_text(NESTED + FLAT)
    scan = faultcast_json("scan", "--model", "faultcast-model.npz", cwd=tmp_path)
    deep, flat = sorted(scan["functions"], key=lambda function: function["name"])
    assert scan["model"] == "faultcast-model"
    assert deep["metrics"]["loc"] == flat["metrics"]["loc"] and deep["risk"] > 5 * flat["risk"]
    metrics = {name: np.array([value]) for name, value in deep["metrics"].items()}
    assert load(tmp_path / "faultcast-model.npz").predict(metrics) == pytest.approx([deep["risk"]], abs=1e-5)


def test_training_repeats_byte_for_byte(table, tmp_path):
    paths = [tmp_path / folder / "team.npz" for folder in "ab"]
    for path in paths:
        train_on_table(table, path)
    assert paths[0].read_bytes() == paths[1].read_bytes()


def test_no_held_out_row_has_a_twin_in_training(tmp_path):
    columns, labels = functions(300)
    for name, rows in {"a": np.r_[0:200, 0:50], "b": np.r_[100:300]}.items():
        text = as_csv({key: column[rows] for key, column in columns.items()}, labels[rows])
        (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
    data = read_dataset(tmp_path)

    class Memory:
        name = "memory"

        def __init__(self, seen):
            self.known = set(map(tuple, data.values[seen & data.labels]))

        def predict(self, table):
            return np.array([row in self.known for row in zip(*table.values(), strict=True)], dtype=float)

    baseline, memory = evaluate(data, lambda seen: [Memory(seen)], seed=0, progress=silent)
    assert baseline.name == "loc alone" and baseline.figures.auc > 0.65
    assert (memory.figures.auc, memory.projects) == (0.5, {"a.csv": 0.5, "b.csv": 0.5})


def test_few_groups_give_few_folds(tmp_path):
    columns, labels = functions(300)
    path, output = tmp_path / "t.csv", tmp_path / "m.npz"
    path.write_text(as_csv(columns | {"release": np.arange(300) % 3, "team": np.ones(300)}, labels), "utf-8")
    assert train_on_table(path, output, TableReading(group="release")).folds == 3
    with pytest.raises(FaultcastError, match=r"values of 'team'.*finer --group"):
        train_on_table(path, output, TableReading(group="team"))


def test_a_bad_destination_is_refused_and_the_table_kept(table, tmp_path):
    before = table.read_bytes()
    for output, message in (
        (table, "not a model"),
        (tmp_path, "is a folder"),
        (table / "m.npz", "Cannot write"),
    ):
        with pytest.raises(FaultcastError, match=message):
            train_on_table(table, output)
    assert table.read_bytes() == before


def test_rebuilding_the_promise_models_needs_their_columns(table, tmp_path):
    with pytest.raises(FaultcastError, match=r"need halstead_length.*--output model\.npz"):
        rebuild_promise(tmp_path, tmp_path / "models")
