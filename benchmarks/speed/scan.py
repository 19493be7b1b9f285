"""What a scan costs beside git's own reading of the history, and what later scans cost beside the first.

python benchmarks/speed/scan.py REPOSITORY... [--jobs N] [--trend] [--commits N]
"""

import re
import tempfile
from pathlib import Path
from statistics import median

from checking import clone, edited_files, git
from measuring import FAULTCAST, GIT_LOG, Cost, measure, parser, ratio

from faultcast.code.source.languages import language_of
from faultcast.code.source.roles import role_of

_COMMIT = ("-c", "user.name=A", "-c", "user.email=a@example.org", "commit", "-qam", "Edit")
_EDITS = {
    "a constant": (rb"(?m)^([ \t]+[\w.]+ = )0(;?)$", rb"\g<1>1\2"),
    "a call": (rb"(?m)^([ \t]+[\w.]+ = )0(;?)$", rb"\1starting_value()\2"),
}


def commit_one_line(folder: str, pattern: bytes, replacement: bytes) -> None:
    for name in edited_files(folder):
        path = Path(folder, name)
        content, found = re.subn(pattern, replacement, path.read_bytes(), count=1)
        if found:
            path.write_bytes(content)
            git(folder, *_COMMIT)
            return
    raise SystemExit("No recently changed file has a line that sets a variable to 0.")


def report(repository: Path, jobs: str, *, trend: bool) -> None:
    scan = [*FAULTCAST, "scan", "--jobs", jobs]
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as caches:
        clone(repository, folder)
        cache, commits = f"{caches}/scan", int(git(folder, "rev-list", "--count", "HEAD"))
        log, first = measure(GIT_LOG, folder), measure(scan, folder, cache)
        print(
            f"{repository.resolve().name}: {commits:,} commits; first scan {first}, {first.megabytes:.0f} MB"
        )
        print(f"  first scan / git: {ratio(first, log)}", flush=True)
        later = {"second scan": measure(scan, folder, cache)}
        for name, edit in _EDITS.items():
            commit_one_line(folder, *edit)
            later[f"after a commit that changes {name}"] = measure(scan, folder, cache)
        Path(folder, "faultcast.toml").write_text("fix_pattern = '(?i)bug'\n")
        later["after changing fix_pattern"] = measure(scan, folder, cache)
        if trend:
            Path(folder, "faultcast.toml").unlink()
            later["trend, empty cache"] = measure(
                [*FAULTCAST, "trend", "-j", jobs], folder, f"{caches}/trend"
            )
    for name, cost in later.items():
        print(f"  {name} / first scan: {ratio(cost, first)}", flush=True)


def report_real_commits(repository: Path, jobs: str, count: int) -> None:
    """A first scan `count` commits back on the main line, and then a scan after each of them."""
    scan = [*FAULTCAST, "scan", "--jobs", jobs]
    every, with_code = [], []
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as cache:
        clone(repository, folder)
        start, *commits = git(
            folder, "rev-list", "--first-parent", "--reverse", f"-{count + 1}", "HEAD"
        ).split()
        git(folder, "reset", "-q", "--hard", start)
        first = measure(scan, folder, cache)
        for commit in commits:
            changed = git(folder, "diff", "--name-only", "-z", "HEAD", commit).split("\0")
            git(folder, "reset", "-q", "--hard", commit)
            every.append(cost := measure(scan, folder, cache))
            if any(language_of(path) and role_of(path) == "product" for path in changed):
                with_code.append(cost)
    for name, costs in (("real commits", every), ("of them that change product code", with_code)):
        if costs:
            middle = Cost(*map(median, zip(*costs, strict=True)))
            print(f"  median after {len(costs)} {name} / first scan: {ratio(middle, first)}", flush=True)


def main() -> None:
    arguments = parser(__doc__, runs=False)
    arguments.add_argument("repositories", nargs="+", type=Path)
    arguments.add_argument("--trend", action="store_true", help="also time twelve points of a trend")
    arguments.add_argument(
        "--commits", type=int, default=0, help="also scan after each of the last N commits"
    )
    options = arguments.parse_args()
    for repository in options.repositories:
        report(repository, options.jobs, trend=options.trend)
        if options.commits:
            report_real_commits(repository, options.jobs, options.commits)


if __name__ == "__main__":
    main()
