"""Replay changes through `faultcast check`: how many it blocks, and whether those were fixed more often.

python benchmarks/check/replay.py REPOSITORY... [--changes N] [--keep FOLDER] [--verbose]

A change is a first-parent commit, checked against its parent with the default settings. Of each repository,
the last N are replayed that add product code and are followed by a year of history. A change was fixed if a
bug fix rewrote one of its lines within that year.
"""

import argparse
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import msgspec
import numpy as np

from faultcast.cache import Cache
from faultcast.code.check.run import CheckOptions, check_change
from faultcast.code.history.git.staging import committed_changes
from faultcast.code.history.replay.history import History
from faultcast.code.history.replay.reader import HistoryReader
from faultcast.code.history.views.blame import causes
from faultcast.code.project.files import Project
from faultcast.code.source.batch import Source, analyse_many
from faultcast.dates import DAY

YEAR = 365 * DAY
PEERS = 10
RESAMPLES = 1000


class Replayed(msgspec.Struct):
    commit: str
    added: int
    """Lines of product code."""
    is_fix: bool
    fixed: bool
    functions: int
    marks: list[str]
    """`blocked`, the rules that it broke, the kinds of its hints, and its level."""


def fixed_steps(history: History) -> set[int]:
    fix, cause = (
        np.searchsorted(history.step_ends, column, side="right") for column in causes(history).T[:2]
    )
    times = history.column("time")[np.array(history.step_ends) - 1]
    return set(cause[(fix > cause) & (times[fix] - times[cause] <= YEAR)].tolist())


def parse_all(path: Path, changes: list[tuple[str, str]]) -> None:
    """Into the cache and in one go, which spares each check the start of a worker."""
    with Project(path) as project:
        assert project.repository and project.blobs
        sources = {
            blob: Source(f"{blob}/{name}", blob, partial(project.blobs.read, blob))
            for base, head in changes
            for name, versions in committed_changes(project.repository, base, head).items()
            if project.selection.is_product(name)
            for blob in filter(None, (versions.old, versions.new))
        }
        analyse_many(list(sources.values()), cache=Cache.open(), links=False, jobs=1)


def replay(path: Path, changes: int) -> Iterator[Replayed]:
    with Project(path) as project:
        assert project.repository and project.revision
        repository, rules = project.repository, project.selection.history_rules()
        history = HistoryReader(repository, project.revision, rules, Cache.open(), cache_slot="replay").read()
    last = np.array(history.step_ends) - 1
    added, fixes, fixed = history.column("added")[last], history.column("fix"), fixed_steps(history)
    old_enough = history.column("time")[last] <= history.now - YEAR
    steps = [step for step in np.flatnonzero((added > 0) & old_enough).tolist() if step][-changes:]
    parse_all(path, [(history.step_id(step - 1), history.step_id(step)) for step in steps])
    if steps:  # Each check then goes on from the one before.
        HistoryReader(repository, history.step_id(steps[0] - 1), rules, Cache.open()).read()
    for step in steps:
        commit = history.step_id(step)
        result = check_change(
            path, CheckOptions(base=history.step_id(step - 1), head=commit, reliability=False)
        )
        marks = {*(finding.rule for finding in result.open_findings), *(hint.kind for hint in result.hints)}
        marks |= {"blocked"} if result.verdict == "fail" else set()
        if result.change:
            marks.add("mechanical" if result.change.mechanical else f"{result.change.level} risk")
        is_fix = bool((fixes[history.first_number(step) : history.step_ends[step]] >= 0).any())
        yield Replayed(commit, int(added[step]), is_fix, step in fixed, len(result.functions), sorted(marks))


def replayed_once(path: Path, changes: int, folder: Path | None) -> list[Replayed]:
    """Those that change a function."""
    kept = folder / f"{path.resolve().name}-{changes}.json" if folder else None
    if kept and kept.exists():
        return msgspec.json.decode(kept.read_bytes(), type=list[Replayed])
    found = [change for change in replay(path, changes) if change.functions]
    if kept:
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_bytes(msgspec.json.encode(found))
    return found


def against_peers(rows: np.ndarray) -> np.ndarray:
    """For each marked change: whether it was fixed, the share of its peers that were, and both sizes.

    `rows` are of one repository: marked, fixed, added. The peers are the unmarked changes nearest in size.
    """
    own, others = rows[rows[:, 0] == 1], rows[rows[:, 0] == 0]
    if not (len(own) and len(others)):
        return np.empty((0, 4))
    peers = others[np.argsort(np.abs(np.log(own[:, 2:] / others[:, 2])), axis=1, kind="stable")[:, :PEERS]]
    return np.column_stack(
        [own[:, 1], peers[:, :, 1].mean(axis=1), own[:, 2], np.median(peers[:, :, 2], axis=1)]
    )


def later_row(groups: Sequence[Sequence[Replayed]], mark: str) -> list[str]:
    """The interval comes from drawing each repository's changes again, and matching them anew."""
    random = np.random.default_rng(0)
    tables = [np.array([(mark in c.marks, c.fixed, c.added) for c in group]) for group in groups if group]
    pairs = np.concatenate([against_peers(random.permutation(rows)) for rows in tables])
    counted = share([mark in change.marks for group in groups for change in group])
    if not len(pairs):
        return [counted, *"----"]
    differences = []
    for _ in range(RESAMPLES):
        drawn = np.concatenate([against_peers(random.choice(rows, len(rows))) for rows in tables])
        differences += [np.mean(drawn[:, 0] - drawn[:, 1])] if len(drawn) else []
    low, high = np.percentile(differences, [2.5, 97.5]) * 100
    (own, peers), sizes = pairs[:, :2].mean(axis=0), np.median(pairs[:, 2:], axis=0)
    return [
        counted,
        f"{own:.0%}",
        f"{peers:.0%}",
        f"{low:+.0f} to {high:+.0f}",
        f"{sizes[0]:.0f}, {sizes[1]:.0f}",
    ]


def share(flags: Sequence[bool]) -> str:
    return f"{sum(flags):,} of {len(flags):,} ({np.mean(flags):.1%})" if flags else "none"


def table(header: Sequence[str], rows: dict[str, list[str]]) -> None:
    lines = [header, ["---"] * len(header), *([name, *row] for name, row in rows.items())]
    print("", *(f"| {' | '.join(line)} |" for line in lines), sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repositories", nargs="+", type=Path)
    parser.add_argument("--changes", type=int, default=400)
    parser.add_argument(
        "--keep", type=Path, help="a folder for each repository's results, to go on from later"
    )
    parser.add_argument("--verbose", action="store_true", help="list the blocked changes")
    options = parser.parse_args()
    groups = {p.resolve().name: replayed_once(p, options.changes, options.keep) for p in options.repositories}
    every = [change for group in groups.values() for change in group]
    for name, group in groups.items() if options.verbose else ():
        print(
            *(f"{name} {c.commit[:10]} {' '.join(c.marks)}" for c in group if "blocked" in c.marks), sep="\n"
        )
    table(
        ("Changes that touch a function", "Blocked", "Of bug fixes"),
        {
            name: [
                share(["blocked" in c.marks for c in group if c.is_fix >= fixes]) for fixes in (False, True)
            ]
            for name, group in {**groups, "All": every}.items()
        },
    )
    marks = ["blocked", *sorted({mark for change in every for mark in change.marks} - {"blocked"})]
    table(
        ("", "Changes", "Later fixed", "Others of their size", "Difference, 95%", "Median lines, both"),
        {mark: later_row([*groups.values()], mark) for mark in marks},
    )


if __name__ == "__main__":
    main()
