"""Try evidence that needs the whole project, each family added to the history model's regression.

    python benchmarks/forecasts/project_wide_evidence.py CLONES

CLONES holds repositories of the corpus. Each is scored by regressions that never saw its fold.
A model that read this evidence would make the hook parse every file, and so far it adds too little.
"""

import contextlib
import re
import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.stats import rankdata

from faultcast.cache import Cache
from faultcast.code.calls.resolve import build_call_graph
from faultcast.code.history.fixes.rule import SWEEPING_FILES
from faultcast.code.history.git.objects import files_at
from faultcast.code.history.views.activity import Activity
from faultcast.code.project.files import Project
from faultcast.code.risk.evidence import Evidence
from faultcast.code.risk.features import Columns
from faultcast.code.risk.features.dated import YEAR
from faultcast.code.source.languages import language_of
from faultcast.code.source.roles import role_of
from faultcast.code.training.corpus.extraction import usable_moments
from faultcast.code.training.corpus.fitting import terms
from faultcast.code.training.corpus.manifest import find_clone, read_manifest
from faultcast.code.training.rewind import Rewinder
from faultcast.code.training.samples import Sample, examples_of
from faultcast.code.training.scoreboard import FOLDS, Scoreboard
from faultcast_models.model import Array
from faultcast_models.training.history import Term, fit_regression

FAMILIES = {
    "folder_": "the folder's fixes and changes",
    "together_": "code that changes together",
    "graph_": "callers and callees",
    "words_": "words shared with fixed code",
    "authors_": "whether its authors are still active",
    "tests_": "whether tests name it",
    "relative_": "ranks within the repository",
}
"""By the prefix of their columns."""

_IDENTIFIER = re.compile(rb"[A-Za-z_]\w{2,}")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Za-z][a-z]+")
_RANKED = ("loc", "distinct_operands", "fixes_lately", "churn_lately", "age_months", "file_changes_lately")


def candidates(evidence: Evidence, named_in_tests: Counter[str]) -> Columns:
    """`named_in_tests` counts the test files that hold each identifier."""
    activity, functions = evidence.activity, evidence.functions
    assert activity
    folders = [path.rpartition("/")[0] for path, file in evidence.files.items() for _ in file.functions]
    calls = _calls(evidence)
    memberships = {
        "folder_": _membership([folder] for folder in folders),
        "together_": _commits(activity),
        "words_": _membership(map(str.lower, _WORD.findall(function.names)) for function in functions),
    }
    columns = {"graph_callers": calls.sum(axis=0), "graph_callees": calls.sum(axis=1)}
    for name in ("fixes_long_term", "focused_changes_lately"):
        heat = -np.expm1(-evidence[name])
        expected = evidence["loc"] ** 0.7
        expected = expected * heat.sum() / max(expected.sum(), 1)
        columns |= {prefix + name: _excess(shared, heat, expected) for prefix, shared in memberships.items()}
        columns[f"graph_caller_{name}"] = 10 * (heat @ calls) / (columns["graph_callers"] + 1)
        columns[f"graph_callee_{name}"] = 10 * (calls @ heat) / (columns["graph_callees"] + 1)
    columns["tests_files"] = np.array([named_in_tests[f.name.rpartition(".")[2]] for f in functions])
    columns["authors_active"] = _author_activity(activity)
    return columns | {f"relative_{name}": rankdata(evidence[name]) / len(functions) for name in _RANKED}


def _links(
    rows: Sequence[int] | Array, columns: Sequence[int] | Array, shape: tuple[int, int]
) -> sparse.csr_array:
    places = np.asarray(rows, dtype=np.int64), np.asarray(columns, dtype=np.int64)
    return sparse.csr_array((np.ones(len(rows)), places), shape=shape).sign()


def _membership(sets: Iterable[Iterable[str]]) -> sparse.csr_array:
    numbers: dict[str, int] = {}
    members = [[numbers.setdefault(item, len(numbers)) for item in items] for items in sets]
    rows = np.repeat(np.arange(len(members)), [len(items) for items in members])
    return _links(rows, [number for items in members for number in items], (len(members), len(numbers) + 1))


def _commits(activity: Activity) -> sparse.csr_array:
    rows = activity.functions
    focused = activity.commits["files"][rows.commit] <= SWEEPING_FILES
    return _links(rows.owner[focused], rows.commit[focused], (rows.owners, len(activity.commits["time"])))


def _excess(membership: sparse.csr_array, heat: Array, expected: Array) -> Array:
    """How much hotter than their sizes suggest the others are in the sets to which each function belongs."""
    rows, sets = membership.nonzero()
    seen, due = ((values @ membership)[sets] - values[rows] for values in (heat, expected))
    total = np.bincount(rows, np.log((np.maximum(seen, 0) + 1) / (np.maximum(due, 0) + 1)), len(heat))
    excess: Array = total / np.sqrt(np.bincount(rows, minlength=len(heat)) + 1)
    return excess


def _calls(evidence: Evidence) -> sparse.csr_array:
    graph, count = build_call_graph(evidence.files), len(evidence.functions)
    sizes = (len(file.functions) for file in evidence.files.values())
    first = dict(zip(evidence.files, np.cumsum([0, *sizes]).tolist(), strict=False))
    rows = [first[node.path] + node.index if node.index >= 0 else -1 for node in graph.nodes]
    pairs = [(rows[call.caller], rows[call.callee]) for call in graph.calls if call.caller != call.callee]
    callers, callees = np.array([pair for pair in pairs if min(pair) >= 0]).reshape(-1, 2).T
    return _links(callers, callees, (count, count))


def _author_activity(activity: Activity) -> Array:
    years = np.maximum(activity.now - activity.commits["time"], 0) / YEAR
    author = np.unique(activity.commits["author"], return_inverse=True)[1]
    busy = np.bincount(author, np.exp2(-4 * years))
    rows = activity.functions
    weight = np.exp2(-years[rows.commit] / 2)
    total = np.bincount(rows.owner, weight * np.sqrt(busy / busy.max())[author[rows.commit]], rows.owners)
    active: Array = total / (np.bincount(rows.owner, weight, rows.owners) + 0.01)
    return active


def _named_in_tests(project: Project, revision: str) -> Counter[str]:
    assert project.repository and project.blobs
    named: Counter[bytes] = Counter()
    for path, key in files_at(project.repository, revision).items():
        if language_of(path) and role_of(path) == "test":
            with contextlib.suppress(OSError):
                named.update(set(_IDENTIFIER.findall(project.blobs.read(key))))
    return Counter({name.decode(): count for name, count in named.items()})


def samples_in(folder: Path) -> list[Sample]:
    manifest, samples = read_manifest(), []
    for name, commit in manifest.repositories.items():
        if clone := find_clone(folder, name):
            with Project(clone, commit) as project:
                rewinder = Rewinder(project, Cache.open(), jobs=1)
                for moment in usable_moments(rewinder, manifest.cut_off_times, links=True):
                    more = candidates(moment.evidence, _named_in_tests(project, moment.revision))
                    samples.append(Sample.of(name, moment, more))
    return samples


def main() -> None:
    samples, scoreboard = samples_in(Path(sys.argv[1])), Scoreboard()
    names = sorted({sample.repository for sample in samples})
    trials = {"none": (), **{about: (prefix,) for prefix, about in FAMILIES.items()}, "all": tuple(FAMILIES)}
    for fold in range(FOLDS):
        unseen = [sample for sample in samples if sample.repository in names[fold::FOLDS]]
        examples = examples_of([sample for sample in samples if sample.repository not in names[fold::FOLDS]])
        for about, prefixes in trials.items():
            more = [
                Term(column, "added", -np.inf) for column in examples.table if column.startswith(prefixes)
            ]
            model = fit_regression(examples, terms() + more, name=about)
            for sample in unseen:
                ranking = sample.ranking(model.predict(sample.table))
                scoreboard.add(about, sample.repository, ranking.measure(sample.fixed))
    for about in trials:
        found = scoreboard.contender(about, "none")
        print(
            f"{about}: AUC {found.auc:.3f}, top 10% {found.top_tenth:.1%}, lines {found.fifth_of_lines:.1%}"
        )


if __name__ == "__main__":
    main()
