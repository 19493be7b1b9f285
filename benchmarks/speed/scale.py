"""How `scan` and `check` grow with ten times the lines, the commits, or both, on generated repositories.

python benchmarks/speed/scale.py [--lines N] [--commits N] [--largest] [--keep FOLDER] [--jobs N]
"""

import tempfile
from pathlib import Path

from checking import check_costs
from generated import generate
from measuring import FAULTCAST, best, measure, parser, ratio


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--lines", type=int, default=100_000, help="of the smallest repository")
    arguments.add_argument("--commits", type=int, default=10_000, help="of the smallest repository")
    arguments.add_argument("--keep", type=Path, help="a folder to keep the repositories in between runs")
    arguments.add_argument("--largest", action="store_true", help="only ten times both")
    options = arguments.parse_args()
    scan, smallest = [*FAULTCAST, "scan", "--jobs", options.jobs], None
    print("| Lines | Commits | First scan | Growth | Memory | Second scan | Cold check | Warm check |")
    print("|---|---|---|---|---|---|---|---|")
    for more_lines, more_commits in ((10, 10),) if options.largest else ((1, 1), (10, 1), (1, 10), (10, 10)):
        lines, commits = options.lines * more_lines, options.commits * more_commits
        with tempfile.TemporaryDirectory() as scratch:
            folder = (options.keep or Path(scratch)) / f"{lines}-{commits}"
            if not folder.exists():
                generate(folder, lines, commits)
            first = best([measure(scan, folder, f"{scratch}/{run}") for run in range(options.runs)])
            second = measure(scan, folder, f"{scratch}/0")
            cold, warm = check_costs(str(folder), f"{scratch}/0")
        smallest = smallest or first
        cells = (f"{lines:,}", f"{commits:,}", first, ratio(first, smallest), f"{first.megabytes:.0f} MB")
        print("|", " | ".join(map(str, (*cells, second, cold, warm))), "|", flush=True)


if __name__ == "__main__":
    main()
