"""Replay changes through the hints that read only code: how often each speaks, and a sample to be judged.

python benchmarks/check/hints.py REPOSITORY... (--keep FOLDER | --older) [--changes N] [--kinds KIND...]

Of each repository, the last N first-parent commits that add product code and are followed by a year of
history, as in replay.py. Nothing is scored, and a run that is stopped goes on from what it has kept.

With --older it draws a sample from the commits before those, whatever they touch. It reads them in a seeded
random order, and leaves a kind once each of its parts has a full sample, or after --most commits.
"""

import argparse
import functools
import random
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path

import msgspec

from faultcast.cache import Cache
from faultcast.code.hints.change import Change, Side
from faultcast.code.hints.kind import kinds
from faultcast.code.history.git.objects import files_at
from faultcast.code.history.git.patches import PATCH_OPTIONS, Patch, parse_listed_patches
from faultcast.code.history.git.repository import GitError
from faultcast.code.project.files import Project
from faultcast.code.results.check import Hint
from faultcast.code.source.analysis import analyse
from faultcast.code.source.generated import is_generated
from faultcast.code.source.units import SourceFile
from faultcast.dates import DAY
from faultcast.hint_kinds import HintKind

KINDS = ("broken-call", "removed-guard", "weakened-test", "duplicate")
Found = dict[str, list[Hint]]
"""By commit."""
DROPPED, LEFT_BEHIND = "broken-call (dropped)", "broken-call (left behind)"
BATCH = 500


def parts_of(kinds: Iterable[str]) -> list[str]:
    """What is judged on its own."""
    return [part for kind in kinds for part in ((LEFT_BEHIND, DROPPED) if kind == "broken-call" else (kind,))]


def part_of(hint: Hint) -> str:
    if hint.kind != "broken-call":
        return hint.kind
    return DROPPED if hint.message.startswith(("Drops ", "No longer passes ")) else LEFT_BEHIND


@functools.lru_cache(maxsize=512)
def parsed(path: str, content: bytes) -> SourceFile | None:
    """In this process, which spares each change the start of a worker."""
    file = analyse(path, content, links=False, details=False)
    return file if isinstance(file, SourceFile) else None


class Product(Mapping[str, SourceFile]):
    """Parses a file only if a hint looks into it."""

    def __init__(self, change: Change) -> None:
        self._change = change

    @cached_property
    def _texts(self) -> dict[str, bytes]:
        paths = filter(self._change.project.selection.is_product, self._change.added)
        texts = {path: self._change.read("after", path) or b"" for path in paths}
        return {path: text for path, text in texts.items() if not is_generated(text)}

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

    enabled: Collection[HintKind] = ()

    @cached_property
    def base_listing(self) -> Mapping[str, str]:
        return files_at(self.project.repository, self.base)

    @cached_property
    def touched(self) -> Collection[str]:
        return {path for patch in self.patches for path in (patch.old_path, patch.new_path) if path}

    @property
    def coverage(self) -> tuple[None, list[Hint]]:
        return None, []

    def names_hint(self, kind: HintKind, path: str) -> bool:
        return kind in self.enabled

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


def change_of(project: Project, base: str, head: str, patches: Sequence[Patch]) -> Change:
    change = Committed(project, Cache.open(), "ci", base, head, patches, patches, {}, None, None)
    change.product = Product(change)
    return change


def changes_of(project: Project) -> Iterator[Change]:
    """The latest first."""
    log = project.repository.run("rev-list", "--first-parent", "--timestamp", "HEAD").decode()
    commits = [line.split() for line in log.splitlines()]
    newest = int(commits[0][0]) - 365 * DAY
    pairs = [(head, base) for (time, head), (_, base) in pairwise(commits) if int(time) <= newest]
    for start in range(0, len(pairs), BATCH):
        for change in read_changes(project, pairs[start : start + BATCH]).values():
            written = (patch.path for patch in change.patches if any(hunk.added for hunk in patch.hunks))
            if any(map(project.selection.is_product, written)):
                yield change


def older_commits(project: Project, replayed: int) -> list[tuple[str, str]]:
    """Each with its parent."""
    *_, last = islice(changes_of(project), replayed)
    return list(pairwise(project.repository.run("rev-list", "--first-parent", last.base).decode().split()))


def read_changes(project: Project, commits: Sequence[tuple[str, str]]) -> dict[str, Change]:
    """With one run of git, and without those of which the clone lacks a file."""
    feed = "".join(f"{head} {base}\n" for head, base in commits).encode()
    options = ("--stdin", "--always", "-r", "--raw", "--no-abbrev", *PATCH_OPTIONS)
    try:
        output = project.repository.run("diff-tree", *options, feed=feed)
    except GitError:
        half = len(commits) // 2
        return read_changes(project, commits[:half]) | read_changes(project, commits[half:]) if half else {}
    diffs = re.split(rb"(?m)^[0-9a-f]{40}\n", output)[1:]
    return {
        head: change_of(project, base, head, parse_listed_patches(diff))
        for (head, base), diff in zip(commits, diffs, strict=True)
    }


def draw_older(projects: Mapping[str, Project], options: argparse.Namespace) -> None:
    pool = [(name, *each) for name, own in projects.items() for each in older_commits(own, options.changes)]
    chance, parts = random.Random(0), parts_of(options.kinds)
    chance.shuffle(pool)
    drawn, read = dict.fromkeys(parts, 0), dict.fromkeys(parts, 0)
    for start in range(0, min(len(pool), options.most), BATCH):
        batch = pool[start : start + BATCH]
        if min(drawn.values()) == options.sample:
            break
        changes = {}
        for name, project in projects.items():
            changes |= read_changes(project, [(head, base) for own, head, base in batch if own == name])
        for name, head, _ in (each for each in batch if each[1] in changes):
            for kind in options.kinds:
                wanted = [part for part in parts_of([kind]) if drawn[part] < options.sample]
                hints = hints_of(changes[head], kind) if wanted else []
                for part in wanted:
                    read[part] += 1
                    # One hint of a change, so that a large change does not fill the sample.
                    if own := [hint for hint in hints if part_of(hint) == part]:
                        drawn[part] += 1
                        show(name, head, random.Random(head).choice(own))
    for part in parts:
        print(f"{part}: {drawn[part]} in {read[part]:,} of {len(pool):,} commits")


def hints_of(change: Change, kind: str) -> list[Hint]:
    """Those of the defaults. Dropped names are judged though they are off."""
    hints = list(kinds()[kind].find(change))
    if kind == "broken-call":
        every = kinds()[kind].find(replace(change, enabled=[kind]))
        hints += [hint for hint in every if part_of(hint) == DROPPED and hint not in hints]
    return hints


def show(project: str, commit: str, hint: Hint) -> None:
    print(part_of(hint), project, commit[:9], f"{hint.path}:{hint.line}", hint.message, sep="\t", flush=True)


def replay(path: Path, most: int, names: Sequence[str], folder: Path) -> Found:
    files = {name: folder / f"{path.resolve().name}.{name}.jsonl" for name in names}
    decoder = msgspec.json.Decoder(tuple[str, list[Hint]])
    kept = {n: dict(decoder.decode_lines(f.read_bytes())) if f.exists() else {} for n, f in files.items()}
    with Project(path) as project:
        for change in islice(changes_of(project), most * any(len(own) < most for own in kept.values())):
            for name in (name for name in names if change.head not in kept[name]):
                kept[name][change.head] = hints = hints_of(change, name)
                with files[name].open("ab") as file:
                    file.write(msgspec.json.encode((change.head, hints)) + b"\n")
    return {
        head: [hint for own in kept.values() for hint in own[head]] for head in islice(kept[names[0]], most)
    }


def print_rates(found: Mapping[str, Found], parts: Sequence[str]) -> None:
    every = {head: hints for own in found.values() for head, hints in own.items()}
    print(f"| | Changes | {' | '.join(parts)} | Any |\n|---|{'--:|' * (len(parts) + 2)}")
    for name, own in {**found, "All": every}.items():
        spoken = [set(map(part_of, hints)) for hints in own.values()]
        counts = [len(own), *(sum(part in each for each in spoken) for part in parts), sum(map(bool, spoken))]
        print(f"| {name} | {' | '.join(map(str, counts))} |")


def print_sample(found: Mapping[str, Found], part: str, size: int) -> None:
    chance = random.Random(0)
    groups = [
        (name, head, own)
        for name, changes in found.items()
        for head, hints in changes.items()
        if (own := [hint for hint in hints if part_of(hint) == part])
    ]
    for name, head, hints in sorted(chance.sample(groups, min(size, len(groups))), key=lambda g: g[:2]):
        show(name, head, chance.choice(hints))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repositories", type=Path, nargs="+")
    mode = parser.add_mutually_exclusive_group(required=True)
    mode.add_argument("--keep", type=Path, help="a folder for the hints that are found")
    mode.add_argument("--older", action="store_true")
    parser.add_argument("--changes", type=int, default=350)
    parser.add_argument("--kinds", nargs="+", default=KINDS)
    parser.add_argument("--sample", type=int, default=30)
    parser.add_argument("--most", type=int, default=100_000)
    options = parser.parse_args()
    if options.older:
        with ExitStack() as stack:
            draw_older({p.name: stack.enter_context(Project(p)) for p in options.repositories}, options)
        return
    options.keep.mkdir(parents=True, exist_ok=True)
    found = {p.name: replay(p, options.changes, options.kinds, options.keep) for p in options.repositories}
    print_rates(found, parts_of(options.kinds))
    for part in parts_of(options.kinds):
        print_sample(found, part, options.sample)


if __name__ == "__main__":
    main()
