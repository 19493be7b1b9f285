"""Print a random sample of the pairs of copies that count as worth merging, to be judged.

python benchmarks/duplicates/sample.py REPOSITORY... [--each N] [--seed N]
"""

import argparse
import random

from faultcast.code.duplicates.search import find_copies
from faultcast.code.project.files import Project
from faultcast.code.scanning.inputs import ScanOptions, gather
from faultcast.code.source.batch import analyse_many
from faultcast.code.source.units import SourceFile


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repositories", nargs="+")
    parser.add_argument("--each", type=int, default=5)
    parser.add_argument("--seed", type=int, default=11)
    options = parser.parse_args()
    chance = random.Random(options.seed)
    for repository in options.repositories:
        with Project(repository) as project:
            inputs = gather(project, ScanOptions())
            parsed = analyse_many(inputs.sources, cache=inputs.cache, links=False)
            files = {
                p: file for p, file in parsed.items() if isinstance(file, SourceFile) and not file.generated
            }
            copies = find_copies(project.root, inputs.sources, files, inputs.cache).copies or {}
            pairs = [
                (paths, copy) for paths, found in copies.items() for copy in found if copy.is_substantial
            ]
            for (path, other), copy in chance.sample(pairs, min(options.each, len(pairs))):
                for name, start, end in (
                    (path, copy.start, copy.end),
                    (other, copy.other_start, copy.other_end),
                ):
                    lines = project.read(name).decode(errors="replace").split("\n")[start - 1 : end]
                    print(f"== {project.root.name} {name}:{start}-{end}", *lines, sep="\n")


if __name__ == "__main__":
    main()
