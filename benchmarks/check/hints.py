"""Replay changes through the hints that read only code: how often each speaks, and a sample to be judged.

python benchmarks/check/hints.py REPOSITORY... --keep FOLDER [--changes N] [--kinds KIND...] [--sample N]

Of each repository, the last N first-parent commits that add product code and are followed by a year of
history, as in replay.py. Nothing is scored, and a run that is stopped goes on from what it has kept.
"""

import argparse
import functools
import random
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path

import msgspec

from faultcast.cache import Cache
from faultcast.code.hints.change import Change, Side
from faultcast.code.hints.kind import kinds
from faultcast.code.history.git.diffs import range_diff
from faultcast.code.history.git.objects import files_at
from faultcast.code.project.files import Project
from faultcast.code.results.check import Hint
from faultcast.code.source.analysis import analyse
from faultcast.code.source.generated import is_generated
from faultcast.code.source.units import SourceFile
from faultcast.dates import DAY

KINDS = ("broken-call", "removed-guard", "weakened-test", "duplicate")
Found = dict[str, list[Hint]]
"""By commit."""


@functools.lru_cache(maxsize=512)
def parsed(path: str, content: bytes) -> SourceFile | None:
    """In this process, which spares each change the start of a worker."""
    file = analyse(path, content, links=False, details=False)
    return file if isinstance(file, SourceFile) else None


class Product(Mapping[str, SourceFile]):
    """Parses a file only if a hint looks into it."""

    def __init__(self, change: Change) -> None:
        paths = filter(change.project.selection.is_product, change.added)
        texts = {path: change.read("after", path) or b"" for path in paths}
        self._texts = {path: text for path, text in texts.items() if not is_generated(text)}

    def __getitem__(self, path: str) -> SourceFile:
        return parsed(path, self._texts[path]) or parsed(path, b"")

    def __contains__(self, path: object) -> bool:
        return path in self._texts

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)

    def __len__(self) -> int:
        return len(self._texts)


@dataclass
class Committed(Change):
    """A check's view of a commit, without the scoring that takes most of its time."""

    @cached_property
    def base_listing(self) -> Mapping[str, str]:
        return files_at(self.project.repository, self.base)

    @cached_property
    def touched(self) -> Collection[str]:
        return {path for patch in self.patches for path in (patch.old_path, patch.new_path) if path}

    @property
    def coverage(self) -> tuple[None, list[Hint]]:
        return None, []

    def read(self, side: Side, path: str) -> bytes | None:
        if side == "before" and path in self.touched:
            blob = next((patch.old_blob for patch in self.patches if patch.old_path == path), None)
            return self.project.blobs.read(blob) if blob else None
        return self._read_touched(path) if path in self.touched else super().read(side, path)

    def parse(self, side: Side, paths: Iterable[str], *, links: bool = False) -> dict[str, SourceFile]:
        texts = {path: self.read(side, path) for path in paths}
        return {p: file for p, text in texts.items() if text is not None and (file := parsed(p, text))}

    def _read_touched(self, path: str) -> bytes | None:
        blob = next((patch.new_blob for patch in self.patches if patch.new_path == path), None)
        return self.project.blobs.read(blob) if blob else None


def changes_of(project: Project) -> Iterator[Change]:
    """The latest first."""
    log = project.repository.run("rev-list", "--first-parent", "--timestamp", "HEAD").decode()
    commits = [line.split() for line in log.splitlines()]
    for (time, head), (_, base) in pairwise(commits):
        if int(time) <= int(commits[0][0]) - 365 * DAY:
            patches = range_diff(project.repository, base, head)
            change = Committed(project, Cache.open(), "ci", base, head, patches, patches, {}, None, None)
            if any(lines and project.selection.is_product(path) for path, lines in change.added.items()):
                change.product = Product(change)
                yield change


def replay(path: Path, most: int, names: Sequence[str], folder: Path) -> Found:
    files = {name: folder / f"{path.resolve().name}.{name}.jsonl" for name in names}
    decoder = msgspec.json.Decoder(tuple[str, list[Hint]])
    kept = {n: dict(decoder.decode_lines(f.read_bytes())) if f.exists() else {} for n, f in files.items()}
    with Project(path) as project:
        for change in islice(changes_of(project), most * any(len(own) < most for own in kept.values())):
            for name in (name for name in names if change.head not in kept[name]):
                kept[name][change.head] = hints = list(kinds()[name].find(change))
                with files[name].open("ab") as file:
                    file.write(msgspec.json.encode((change.head, hints)) + b"\n")
    return {
        head: [hint for own in kept.values() for hint in own[head]] for head in islice(kept[names[0]], most)
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repositories", type=Path, nargs="+")
    parser.add_argument("--keep", type=Path, required=True, help="a folder for the hints that are found")
    parser.add_argument("--changes", type=int, default=350)
    parser.add_argument("--kinds", nargs="+", default=KINDS)
    parser.add_argument("--sample", type=int, default=30)
    options = parser.parse_args()
    options.keep.mkdir(parents=True, exist_ok=True)
    found = {p.name: replay(p, options.changes, options.kinds, options.keep) for p in options.repositories}
    every = {f"{name} {head[:9]}": hints for name, own in found.items() for head, hints in own.items()}
    print(f"| | Changes | {' | '.join(options.kinds)} | Any |\n|---|{'--:|' * (len(options.kinds) + 2)}")
    for name, own in {**found, "All": every}.items():
        spoken = [{hint.kind for hint in hints} for hints in own.values()]
        counts = [
            len(own),
            *(sum(k in each for each in spoken) for k in options.kinds),
            sum(map(bool, spoken)),
        ]
        print(f"| {name} | {' | '.join(map(str, counts))} |")
    for kind in options.kinds:
        chance = random.Random(0)
        groups = [(name, own) for name in every if (own := [h for h in every[name] if h.kind == kind])]
        # One hint of a change, so that a large change does not fill the sample.
        for name, hints in sorted(
            chance.sample(groups, min(options.sample, len(groups))), key=lambda g: g[0]
        ):
            hint = chance.choice(hints)
            print(kind, *name.split(), f"{hint.path}:{hint.line}", hint.message, sep="\t")


if __name__ == "__main__":
    main()
