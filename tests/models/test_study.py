"""A study without its networks, which test_networks.py covers."""

import itertools
import json

import numpy as np
import pytest

from faultcast.cli.main import run
from faultcast.code.reports.study import comparison, layout
from faultcast.code.reports.study.page import study_html
from faultcast.code.training.from_table.dataset import read_dataset
from faultcast.code.training.study import searches
from faultcast.code.training.study.protocols import oversample_first, split_first
from faultcast.code.training.study.running import MAX_METRICS, StudyOptions, study
from faultcast.code.training.study.vote import SELECTORS
from faultcast.errors import FaultcastError, LimitError
from tests.models.samples import as_csv, functions

MARKUP = "<b>|$x$"


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    columns, labels = functions(700)
    columns[MARKUP] = np.random.default_rng(1).random(700)
    path = tmp_path_factory.mktemp("study") / "t.csv"
    path.write_text(as_csv(columns, labels), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def result(table):
    return study(table, options=StudyOptions(networks=False, quick=True))


def test_the_vote_keeps_the_metrics_that_matter(result):
    vote = result.experiments[0].vote
    assert list(vote.picks) == list(SELECTORS) and len(SELECTORS) == 9
    assert set(vote.kept) == {"loc", "nesting"}
    assert vote.counts["loc"] == sum("loc" in picks for picks in vote.picks.values())


def test_oversampling_first_flatters_a_forest_but_not_loc(result):
    honest, leaky = (
        {trial.model: trial.figures.auc for trial in experiment.trials if trial.metrics == "all"}
        for experiment in result.experiments
    )
    assert leaky["Random forest"] > honest["Random forest"] + 0.1
    assert leaky["loc alone"] == pytest.approx(honest["loc alone"], abs=0.07)
    assert honest["Logistic regression"] > honest["loc alone"] > honest["Everything clean"] == 0.5
    assert result.experiments[0].seen_in_training == 0 < result.experiments[1].seen_in_training


def test_each_curve_has_its_trials_area(result):
    for trial in result.experiments[0].trials:
        across, up = np.array(trial.roc).T
        assert np.diff(across) @ (up[1:] + up[:-1]) / 2 == pytest.approx(trial.figures.auc, abs=0.01)


def test_splitting_first_hides_the_test_rows_from_everything(table):
    data = read_dataset(table)
    honest, leaky = split_first(data, 0), oversample_first(data, 0)
    assert not {*honest.training, *honest.voters} & set(honest.test)
    assert data.labels[honest.training].mean() == 0.5
    assert data.labels[honest.test].mean() == pytest.approx(data.labels.mean(), abs=0.01)
    assert set(leaky.training) & set(leaky.test)


@pytest.mark.parametrize("name", [name for name in SELECTORS if name not in ("PCA", "Autoencoder")])
def test_each_selector_that_reads_labels_finds_the_signal(name):
    random = np.random.default_rng(0)
    inputs = random.normal(size=(600, 6))
    chosen = SELECTORS[name](inputs, inputs[:, 1] - inputs[:, 4] + random.normal(0, 0.5, 600) > 0.5, 0)
    assert chosen[[1, 4]].all() and chosen.sum() <= 3


def test_the_exhaustive_search_agrees_with_one_regression_for_each_subset():
    values = np.random.default_rng(0).normal(size=(50, 6))
    values[:, 3] = values[:, 0] + values[:, 1]
    values -= values.mean(axis=0)
    inputs, target = values[:, :5], values[:, 5]
    expected = []
    for bits in itertools.product([False, True], repeat=5):
        columns = inputs[:, list(bits[::-1])]
        expected.append(np.mean((target - columns @ np.linalg.lstsq(columns, target, rcond=None)[0]) ** 2))
    assert searches.residuals_of_all_subsets(inputs, target) == pytest.approx(expected)


def test_reports_warn_of_the_leak_and_keep_names_as_text(result):
    blocks = comparison.study_blocks(result)
    assert layout.to_text(blocks).count("This order leaks") == 1
    assert r"\<b\>\|\$" in layout.to_markdown(blocks)
    page = study_html(result, {experiment.protocol: {} for experiment in result.experiments})
    assert "&lt;b&gt;" in page and "<b>" not in page


def test_the_command_repeats_the_result_and_draws_its_plots(result, table, tmp_path, capsys):
    options = "--quick --no-networks --protocol split-first --format json --plots"
    assert run(["study", str(table), *options.split(), str(tmp_path)]) == 0
    (experiment,) = json.loads(capsys.readouterr().out)["experiments"]
    aucs = [trial["figures"]["auc"] for trial in experiment["trials"]]
    assert aucs == [trial.figures.auc for trial in result.experiments[0].trials]
    for subject in ("vote", "roc", "confusion-all", "confusion-kept"):
        assert (tmp_path / f"split-first-{subject}.png").read_bytes().startswith(b"\x89PNG")


def test_the_table_cannot_be_the_output(table, capsys):
    assert run(["study", str(table), "-o", str(table)]) == 2
    assert "the table itself" in capsys.readouterr().err


@pytest.mark.parametrize(("count", "error"), [(1, FaultcastError), (MAX_METRICS + 1, LimitError)])
def test_too_few_or_too_many_metrics_are_refused(tmp_path, count, error):
    columns = {f"m{number}": np.arange(30) for number in range(count)}
    (tmp_path / "t.csv").write_text(as_csv(columns, np.arange(30) % 2), encoding="utf-8")
    with pytest.raises(error, match="metric"):
        study(tmp_path / "t.csv")
