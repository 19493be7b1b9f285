"""The share of call sites resolved in real projects, and the CPU time that it takes.

python benchmarks/call_graph/resolved.py FOLDER...
"""

import argparse
import time
from pathlib import Path

from faultcast.code.calls.resolve import build_call_graph
from faultcast.code.source.analysis import analyse
from faultcast.code.source.languages import is_manifest, language_of
from faultcast.code.source.roles import role_of
from faultcast.code.source.units import SourceFile
from faultcast.collector import collector_paused


def read_project(root: Path, *, everything: bool = False) -> tuple[dict[str, SourceFile], dict[str, bytes]]:
    files, manifests = {}, {}
    for file in sorted(root.rglob("*")):
        path = file.relative_to(root).as_posix()
        if path.startswith(".git/") or not (everything or role_of(path) == "product") or not file.is_file():
            continue
        if is_manifest(path):
            manifests[path] = file.read_bytes()
        if language_of(path):
            found = analyse(path, file.read_bytes())
            if isinstance(found, SourceFile) and not found.generated:
                files[path] = found
    return files, manifests


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    print("| Project | Language | Lines | Call sites | In the project | Outside | Unknown | CPU |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for root in parser.parse_args().folders:
        files, manifests = read_project(root)
        with collector_paused():
            started = time.process_time()
            graph = build_call_graph(files, manifests)
            seconds = time.process_time() - started
        language, counts = max(graph.languages.items(), key=lambda pair: pair[1].total)
        shares = [counts.resolved, counts.external, counts.total - counts.resolved - counts.external]
        print(
            f"| {root.name} | {language} | {sum(len(file.code_lines) for file in files.values()):,} "
            f"| {counts.total:,} | {' | '.join(f'{share / counts.total:.0%}' for share in shares)} "
            f"| {seconds:.2f} s |",
            flush=True,
        )


if __name__ == "__main__":
    main()
