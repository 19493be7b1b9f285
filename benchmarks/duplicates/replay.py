"""Replay changes through the hint `duplicate` alone: how often it speaks, and what about.

python benchmarks/duplicates/replay.py REPOSITORY... [--changes N] [--sample N] [--seed N]

Of each repository, the last N first-parent commits that add lines to product code. The sample is printed
with its code, to be judged.
"""

import argparse
import random
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from faultcast.cache import Cache
from faultcast.code.hints.change import Change, Side
from faultcast.code.hints.kinds.duplicate import find
from faultcast.code.history.git.diffs import range_diff
from faultcast.code.history.git.objects import files_at
from faultcast.code.project.files import Project
from faultcast.code.results.check import Hint
from faultcast.code.source.analysis import analyse
from faultcast.code.source.units import SourceFile


@dataclass
class Committed(Change):
    """A check's view of a commit, without the scoring that takes most of its time."""

    @cached_property
    def base_listing(self) -> Mapping[str, str]:
        return files_at(self.project.repository, self.base)

    @cached_property
    def touched(self) -> Collection[str]:
        return {path for patch in self.patches for path in (patch.old_path, patch.new_path) if path}

    @cached_property
    def _head_listing(self) -> Mapping[str, str]:
        return files_at(self.project.repository, self.head)

    @property
    def coverage(self) -> tuple[None, list[Hint]]:
        return None, []

    def parse(self, side: Side, paths: Iterable[str], *, links: bool = False) -> dict[str, SourceFile]:
        """In this process, which spares each change the start of a worker."""
        found = {
            path: analyse(path, self.read(side, path) or b"", links=False, details=False) for path in paths
        }
        return {path: file for path, file in found.items() if isinstance(file, SourceFile)}

    def _read_touched(self, path: str) -> bytes | None:
        return self.project.blobs.read(blob) if (blob := self._head_listing.get(path)) else None


def replay(path: Path, most: int) -> Iterator[list[str]]:
    """For each change, its hints with their code."""
    with Project(path) as project:
        commits = project.repository.run("rev-list", "--first-parent", "HEAD").decode().split()
        for head, base in pairwise(commits):
            patches = range_diff(project.repository, base, head)
            change = Committed(project, Cache.open(), "ci", base, head, patches, patches, {}, None, None)
            added = {
                name: lines for name, lines in change.added.items() if project.selection.is_product(name)
            }
            if not any(added.values()):
                continue
            parsed = change.parse("after", [name for name, lines in added.items() if len(lines) > 6])
            change.product = {name: file for name, file in parsed.items() if not file.generated}
            yield [shown(change, hint) for hint in find(change)]
            if not (most := most - 1):
                return


def shown(change: Change, hint: Hint) -> str:
    lines = (
        change.read("after", hint.path).decode(errors="replace").splitlines()[hint.line - 1 : hint.end_line]
    )
    heading = f"{change.project.root.name} {change.head[:9]} {hint.path}:{hint.line} {hint.message}"
    return "\n".join([heading, *lines])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repositories", type=Path, nargs="+")
    parser.add_argument("--changes", type=int, default=200)
    parser.add_argument("--sample", type=int, default=30)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    chance, spoken = random.Random(options.seed), []
    print("| Repository | Changes | With a hint | Hints |\n|---|--:|--:|--:|")
    for path in options.repositories:
        changes = list(replay(path, options.changes))
        spoken += filter(None, changes)
        print(
            f"| {path.name} | {len(changes)} | {sum(map(bool, changes))} | {sum(map(len, changes))} |",
            flush=True,
        )
    # One hint of a change, so that a large change does not fill the sample.
    for hints in chance.sample(spoken, min(options.sample, len(spoken))):
        print(f"\n== {chance.choice(hints)}")


if __name__ == "__main__":
    main()
