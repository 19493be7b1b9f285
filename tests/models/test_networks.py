"""Everything that needs TensorFlow, together so that its import and tracing are paid for once."""

import importlib.util

import numpy as np
import pytest

from faultcast.code.training.measures import auc
from faultcast.code.training.study.running import StudyOptions, study
from faultcast_models import layers, load
from faultcast_models.model import matrix, sigmoid
from faultcast_models.training import fit_ensemble
from tests.models.samples import as_csv, functions, true_chances

pytestmark = pytest.mark.skipif(
    not importlib.util.find_spec("tensorflow"), reason="TensorFlow is not installed"
)


@pytest.fixture
def networks():
    from faultcast_models.training import networks

    return networks


def test_the_shipped_ensemble_agrees_with_keras(networks):
    model = load("promise_ensemble")
    table = dict(
        zip(
            model.features,
            model.typical[:, None] * np.random.default_rng(0).lognormal(0, 1.5, (7, 600)),
            strict=True,
        )
    )
    steps = model.scaling(matrix(table, model.features))[:, :, None].astype(np.float32)
    members = []
    for name in layers.NETWORKS:
        network = networks.BUILDERS[name]((7, 1))
        for layer in network.layers:
            layer.set_weights([model.networks[f"{name}.{layer.name}.{part.name}"] for part in layer.weights])
        members.append(network(steps).numpy()[:, 0])
    members = np.column_stack(members)
    assert model.members(table) == pytest.approx(members, abs=1e-5)
    assert model.predict(table) == pytest.approx(
        sigmoid(members @ model.stack[:3] + model.stack[3]), abs=1e-5
    )


@pytest.mark.parametrize(
    ("name", "sizes"),
    [("rbf", {"units": 6, "gamma": 0.05}), ("rnn", {"units": 5}), ("lstm", {"units": (4, 6)})],
)
def test_other_shapes_and_sizes_agree_with_keras(networks, name, sizes):
    random = np.random.default_rng(0)
    network = networks.BUILDERS[name]((5, 3), **sizes)
    network.set_weights([random.normal(0, 0.7, weight.shape) for weight in network.get_weights()])
    inputs = random.normal(size=(40, 5, 3)).astype(np.float32)
    ours = layers.network_log_odds(name, networks.export(network), inputs)
    assert ours.std() > 0.01
    assert ours == pytest.approx(network(inputs).numpy()[:, 0], abs=1e-5)


def test_the_stack_learns_is_calibrated_and_repeats_exactly(tmp_path):
    table, labels = functions(1200)

    def fit(seed):
        model = fit_ensemble(
            table,
            labels,
            ["loc", "nesting"],
            name="team",
            groups=np.arange(1200),
            seed=seed,
            folds=2,
            epochs=2,
        )
        model.save(tmp_path / "team.npz")
        return (tmp_path / "team.npz").read_bytes()

    first, other, again = fit(0), fit(1), fit(0)
    assert first == again != other
    fresh, fresh_labels = functions(4000, seed=1)
    chances = load(tmp_path / "team.npz").predict(fresh)
    assert auc(fresh_labels, chances) > auc(fresh_labels, fresh["loc"]) + 0.03
    assert np.abs(chances - true_chances(fresh)).mean() < 0.06


def test_a_study_tries_the_four_networks_and_the_stack(tmp_path):
    table, labels = functions(500)
    # Two metrics, as above, so that the networks are not traced again.
    table = {name: table[name] for name in ("loc", "nesting")}
    (tmp_path / "t.csv").write_text(as_csv(table, labels), encoding="utf-8")
    (experiment,) = study(
        tmp_path / "t.csv", options=StudyOptions(["split-first"], epochs=2, quick=True)
    ).experiments
    networks = [trial for trial in experiment.trials if (trial.family, trial.metrics) == ("network", "all")]
    assert [trial.model for trial in networks] == ["MLP", "RBF", "RNN", "LSTM", "Stack"]
    assert min(trial.figures.auc for trial in networks) > 0.6
