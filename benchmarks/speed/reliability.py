"""What reliability adds to a first scan's CPU time, and what a scan costs after a one-line commit.

python benchmarks/speed/reliability.py REPOSITORY... [--jobs N]

The first commit adds a comment, which leaves the calls as they were. The second repeats a call, so that
all calls are resolved again.
"""

import re
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from unittest import mock

from checking import clone, git
from measuring import FAULTCAST, measure, parser, ratio

from faultcast.code.calls.resolve import build_call_graph
from faultcast.code.chain.summary import summarise
from faultcast.code.project.files import Project
from faultcast.code.scanning.inputs import ScanOptions, gather
from faultcast.code.source import links
from faultcast.code.source.analysis import analyse
from faultcast.code.source.units import SourceFile
from faultcast.collector import collector_paused

_CALL = re.compile(rb"(?<![(,]\n)^[ \t]+[\w.]+\([\w., ]*\);?\n", re.MULTILINE)


@collector_paused()
def own_seconds(root: Path, paths: Iterable[str]) -> dict[str, float]:
    """A scan's workers collect call sites as they parse, so each part is timed again here."""
    extract, collecting = links.extract, 0.0

    def timed(*arguments: Any) -> bytes:
        nonlocal collecting
        started = time.process_time()
        packed = extract(*arguments)
        collecting += time.process_time() - started
        return packed

    with mock.patch.object(links, "extract", timed):
        outcomes = {path: analyse(path, (root / path).read_bytes()) for path in paths}
    files = {
        path: file for path, file in outcomes.items() if isinstance(file, SourceFile) and not file.generated
    }
    started = time.process_time()
    graph = build_call_graph(files)
    resolved = time.process_time()
    summarise(graph, [0.1] * len(graph.nodes), [1] * len(graph.nodes))
    solving = time.process_time() - resolved
    return {"collecting call sites": collecting, "resolving calls": resolved - started, "estimating": solving}


def report(repository: Path, jobs: str) -> None:
    scan = [*FAULTCAST, "scan", "--jobs", jobs]
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as cache:
        clone(repository, folder)
        first = measure(scan, folder, cache)
        print(f"{repository.resolve().name}\n  {'first scan':32}{first}", flush=True)
        with Project(folder) as project:
            paths = [source.path for source in gather(project, ScanOptions(cache=False)).sources]
        edited = max(
            (Path(folder, path) for path in paths), key=lambda file: len(_CALL.findall(file.read_bytes()))
        )
        comment = b"# Note.\n" if edited.suffix in (".py", ".rb") else b"// Note.\n"
        for label, replacement in (("a comment", comment + rb"\g<0>"), ("a call", rb"\g<0>\g<0>")):
            edited.write_bytes(_CALL.sub(replacement, edited.read_bytes(), count=1))
            git(folder, "-c", "user.name=A", "-c", "user.email=a@example.org", "commit", "-qam", "Edit")
            print(f"  {f'after {label} / first':32}{ratio(measure(scan, folder, cache), first)}", flush=True)
        parts = own_seconds(Path(folder), paths)
    for label, seconds in (*parts.items(), ("all three", sum(parts.values()))):
        print(f"  {label:32}{seconds / first.cpu:.1%} of the first scan's CPU time", flush=True)


def main() -> None:
    arguments = parser(__doc__, runs=False)
    arguments.add_argument("repositories", nargs="+", type=Path)
    options = arguments.parse_args()
    for repository in options.repositories:
        report(repository, options.jobs)


if __name__ == "__main__":
    main()
