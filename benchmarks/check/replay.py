"""Replay commits through the gate: how many it blocks, and whether those were later fixed more often.

python benchmarks/check/replay.py REPOSITORY... [--commits N] [--days N] [--margins X,X,...] [--verbose]

Each first-parent commit is checked against its parent, so a merge counts as one change. Two stretches are
replayed: the latest commits, and the last ones that are followed by `--days` of history.
"""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from faultcast.cache import Cache
from faultcast.code.check.rules import broken_rules
from faultcast.code.check.run import CheckOptions, check_change
from faultcast.code.history.commits import Step
from faultcast.code.history.later import Follower
from faultcast.code.history.objects import files_at
from faultcast.code.history.reader import HistoryReader
from faultcast.code.project.files import Project
from faultcast.code.results.check import CheckResult
from faultcast.code.source.batch import Source, analyse_many
from faultcast.code.source.units import SourceFile
from faultcast.settings import CheckSettings

DAY = 86_400
PEERS = 5
RESAMPLES = 2000


@dataclass
class Replayed:
    step: Step
    result: CheckResult
    follower: Follower
    changed: dict[int, bool]
    """By the follower's number for each changed function: whether the gate objected to it."""
    lines: int = 0
    is_fix: bool = False
    fixed: set[int] = field(default_factory=set)

    @property
    def blocked(self) -> bool:
        return self.result.verdict == "fail"

    def blocked_at(self, margin: float) -> bool:
        limits, result = CheckSettings(margin=margin), self.result
        return any(any(broken_rules(function, result.threshold, limits)) for function in result.functions)


def replay(project: Project, step: Step, cache: Cache) -> Replayed:
    assert project.repository and project.blobs
    commit = step.commit
    options = CheckOptions(base=commit.parents[0], head=commit.id, reliability=False)
    result = check_change(project.root, options)
    paths = sorted({function.path for function in result.functions})
    blobs = files_at(project.repository, commit.id, paths) if paths else {}
    sources = [Source(path, blob, partial(project.blobs.read, blob)) for path, blob in blobs.items()]
    files = {
        p: f for p, f in analyse_many(sources, cache=cache, links=False).items() if isinstance(f, SourceFile)
    }
    places = [(path, f.name, f.start_line) for path, file in files.items() for f in file.functions]
    cited = {(finding.path, finding.function) for finding in result.open_findings}
    changed = {
        places.index((f.path, f.name, f.start_line)): (f.path, f.name) in cited for f in result.functions
    }
    return Replayed(step, result, Follower(files), changed)


def stretches(path: Path, commits: int, days: int) -> tuple[list[Replayed], list[Replayed]]:
    """The latest commits, and the earlier ones with their later fixes."""
    with Project(path) as project:
        assert project.repository and project.revision
        cache = Cache.open()
        reader = HistoryReader(project.repository, project.revision, project.selection.history_rules(), cache)
        steps = reader.all_steps()
        end = max(
            n for n, step in enumerate(steps, 1) if step.commit.time <= steps[-1].commit.time - days * DAY
        )
        spans = range(max(len(steps) - commits, 1), len(steps)), range(max(end - commits, 1), end)
        first = spans[1].start
        HistoryReader(reader.repository, steps[first - 1].commit.id, reader.rules, cache).read()
        replayed = {
            number: replay(project, steps[number], cache) for number in sorted({*spans[0], *spans[1]})
        }
        earlier, fixes = [replayed[number] for number in spans[1]], set()
        for number, step in enumerate(reader.steps(first), first):
            own = {n for n, commit in enumerate(step.commits, step.first_number) if commit.fix >= 0}
            fixes |= own
            if number in replayed:
                replayed[number].lines, replayed[number].is_fix = step.commit.lines, bool(own)
            for commit in earlier[: number - first]:
                if step.commit.time <= commit.step.commit.time + days * DAY:
                    commit.follower.follow(step)
    for commit in earlier:
        commit.fixed = {f for f, by in commit.follower.touched if by in fixes and f in commit.changed}
    return [replayed[number] for number in spans[0]], earlier


def against_peers(commits: Sequence[Replayed]) -> Iterator[tuple[float, float, int, float]]:
    """For each blocked commit: whether it was fixed, the share of its peers that were, and both sizes.

    Its peers are the passed commits nearest to it in changed lines, among those that changed a function.
    """
    passed = [commit for commit in commits if commit.changed and not commit.blocked]
    for commit in commits:
        if commit.blocked and passed:
            peers = sorted(passed, key=lambda peer: abs(np.log((peer.lines + 1) / (commit.lines + 1))))[
                :PEERS
            ]
            fixed, lines = np.mean([(bool(peer.fixed), peer.lines) for peer in peers], axis=0)
            yield bool(commit.fixed), fixed, commit.lines, lines


def difference_range(groups: Sequence[Sequence[Replayed]]) -> str:
    """A 95% interval, from drawing each repository's commits again and matching them anew."""
    random, differences = np.random.default_rng(0), []
    for _ in range(RESAMPLES):
        drawn = ([group[n] for n in random.integers(len(group), size=len(group))] for group in groups)
        if pairs := [pair for group in drawn for pair in against_peers(group)]:
            differences.append(np.mean([own - peers for own, peers, *_ in pairs]))
    low, high = np.percentile(differences, [2.5, 97.5]) * 100
    return f"{low:+.0f} to {high:+.0f}"


def share(flags: Sequence[bool]) -> str:
    return f"{sum(flags)} of {len(flags)} ({np.mean(flags):.1%})" if flags else "none"


def blocked_row(commits: Sequence[Replayed]) -> list[str]:
    with_code, fixes = [c for c in commits if c.changed], [c for c in commits if c.is_fix and c.changed]
    return [share([commit.blocked for commit in group]) for group in (commits, with_code, fixes)]


def later_row(groups: Sequence[Sequence[Replayed]]) -> list[str]:
    pairs = np.array([pair for group in groups for pair in against_peers(group)])
    commits = [commit for group in groups for commit in group]
    if not len(pairs):
        return [share([c.blocked for c in commits]), *"------"]
    (own, peers), sizes = pairs[:, :2].mean(axis=0), np.median(pairs[:, 2:], axis=0)
    functions = [(cited, f in c.fixed) for c in commits if c.blocked for f, cited in c.changed.items()]
    return [
        share([commit.blocked for commit in commits]),
        *(f"{own:.0%}", f"{peers:.0%}", difference_range(groups), f"{sizes[0]:.0f}, {sizes[1]:.0f}"),
        *(share([fixed for cited, fixed in functions if cited == wanted]) for wanted in (True, False)),
    ]


def table(header: Sequence[str], rows: dict[str, list[str]]) -> None:
    lines = [header, ["---"] * len(header), *([name, *row] for name, row in rows.items())]
    print("", *(f"| {' | '.join(line)} |" for line in lines), sep="\n")


def list_blocked(commits: Sequence[Replayed]) -> None:
    for commit in commits:
        if commit.blocked:
            print(commit.step.commit.id[:10], "fix" * commit.is_fix, commit.lines, commit.step.commit.title)
            for finding in commit.result.open_findings:
                print(f"    {finding.function}: {finding.message} ({'; '.join(finding.reasons)})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repositories", nargs="+", type=Path)
    parser.add_argument("--commits", type=int, default=200)
    parser.add_argument("--days", type=int, default=365, help="how long a later fix may take")
    parser.add_argument("--margins", default="", help="also show the share blocked under these margins")
    parser.add_argument("--verbose", action="store_true", help="list the blocked commits")
    options = parser.parse_args()
    latest, earlier = {}, {}
    for path in options.repositories:
        name = path.resolve().name
        latest[name], earlier[name] = stretches(path, options.commits, options.days)
        if options.verbose:
            list_blocked(latest[name])
    latest["All"] = [commit for commits in latest.values() for commit in commits]
    table(
        ("Latest commits", "Blocked", "Of those that change a function", "Of fixes that do"),
        {name: blocked_row(commits) for name, commits in latest.items()},
    )
    table(
        ("Earlier commits", "Blocked", "Later fixed", "Peers", "Difference, 95%", "Median lines, both",
         "Cited functions fixed", "Their other functions"),
        {name: later_row([commits]) for name, commits in earlier.items()}
        | {"All": later_row([*earlier.values()])},
    )  # fmt: skip
    if margins := [float(margin) for margin in options.margins.split(",") if margin]:
        rows = {
            name: [f"{np.mean([commit.blocked_at(margin) for commit in commits]):.1%}" for margin in margins]
            for name, commits in latest.items()
        }
        table(("Margin", *map(str, margins)), rows)


if __name__ == "__main__":
    main()
