"""Where a first scan's CPU time goes: its stages one after another, with no cache.

python benchmarks/speed/stages.py REPOSITORY... [--jobs N]
"""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from measuring import parser

import faultcast_models
from faultcast.code.calls.resolve import build_call_graph
from faultcast.code.chain.summary import summarise
from faultcast.code.duplicates.search import find_copies
from faultcast.code.history.replay.reader import read_history
from faultcast.code.history.views.activity import activity_of
from faultcast.code.project.files import Project
from faultcast.code.risk.assessment import assess_functions
from faultcast.code.risk.evidence import Evidence
from faultcast.code.risk.models import choose, load_model
from faultcast.code.scanning.inputs import ScanOptions, gather
from faultcast.code.source.batch import analyse_many
from faultcast.code.source.units import SourceFile
from faultcast.collector import collector_paused
from faultcast.progress import silent


@contextlib.contextmanager
def stage(name: str) -> Iterator[None]:
    before = os.times()
    yield
    spent = [now - then for now, then in zip(os.times(), before, strict=True)]
    print(f"  {name:14}{sum(spent[:2]):6.1f} s own {sum(spent[2:4]):6.1f} s in git and workers", flush=True)


def report(project: Project, jobs: int) -> None:
    with stage("listing"):
        inputs = gather(project, ScanOptions(cache=False))
    with stage("parsing"):
        outcomes = analyse_many(inputs.sources, cache=inputs.cache, jobs=jobs)
    files = {path: f for path, f in outcomes.items() if isinstance(f, SourceFile) and not f.generated}
    with stage("duplicates"):
        find_copies(project.root, inputs.sources, files, inputs.cache)
    with stage("history"):
        rules = project.selection.history_rules()
        history = read_history(project.repository, project.revision, rules, inputs.cache, silent, jobs=jobs)
    with stage("scoring"):
        choice = choose(load_model(inputs.model_name), project.subprojects, has_history=True)
        others = [load_model(name) for name in faultcast_models.builtin_names()]
        assess_functions(Evidence(files, activity_of(history, files)), choice, others)
    with stage("call graph"):
        graph = build_call_graph(files, inputs.manifests)
    with stage("reliability"):
        summarise(graph, [0.1] * len(graph.nodes), [1] * len(graph.nodes))


def main() -> None:
    arguments = parser(__doc__, runs=False)
    arguments.add_argument("repositories", nargs="+", type=Path)
    options = arguments.parse_args()
    for repository in options.repositories:
        print(repository.resolve().name)
        with collector_paused(), Project(repository) as project:
            report(project, int(options.jobs))


if __name__ == "__main__":
    main()
