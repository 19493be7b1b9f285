"""What the hint `duplicate` costs a warm hook, against `python -c "import numpy"`.

python benchmarks/duplicates/hook.py REPOSITORY [--runs N]

The staged change pastes a function of 15 to 40 lines below itself, and is new to the cache in each run.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from compare import cpu_seconds

from faultcast.code.source.analysis import analyse
from faultcast.code.source.languages import language_of
from faultcast.code.source.roles import role_of

run = partial(subprocess.run, check=True, capture_output=True, text=True)
CHECK = [sys.executable, "-m", "faultcast", "check", "--staged", "--format", "json"]


def with_a_paste() -> tuple[Path, str]:
    for name in run(["git", "log", "-50", "--name-only", "--format="]).stdout.split():
        if language_of(name) and role_of(name) == "product" and (path := Path(name)).is_file():
            lines = path.read_text().splitlines(keepends=True)
            for function in getattr(analyse(name, path.read_bytes(), links=False), "functions", ()):
                if 15 <= function.metrics.loc <= 40 and 3 <= function.metrics.cyclomatic < 8:
                    lines[function.end_line : function.end_line] = lines[
                        function.start_line - 1 : function.end_line
                    ]
                    return path, "".join(lines)
    sys.exit("The latest commits changed no file with such a function.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repository", type=Path)
    parser.add_argument("--runs", type=int, default=5, help="the cases take turns; the median counts")
    options = parser.parse_args()
    times: dict[str, list[float]] = {"import numpy": [], "without": [], "with the hint": []}
    with tempfile.TemporaryDirectory() as scratch:
        run(["git", "clone", "--shared", options.repository, f"{scratch}/clone"])
        os.chdir(f"{scratch}/clone")
        os.environ |= {"FAULTCAST_CACHE": f"{scratch}/cache", "OPENBLAS_NUM_THREADS": "1", "PRE_COMMIT": "1"}
        path, text = with_a_paste()
        for number in range(2 * options.runs + 1):
            case = "without" if number % 2 else "with the hint"
            Path("faultcast.toml").write_text('[check]\ndisable = ["duplicate"]\n' * (case == "without"))
            path.write_text(text + "\n" * number)
            run(["git", "add", path])
            if not number:
                print("The hint is given:", '"duplicate"' in run(CHECK).stdout)
                continue
            times[case].append(cpu_seconds(partial(run, CHECK), runs=1))
            times["import numpy"].append(
                cpu_seconds(partial(run, [sys.executable, "-c", "import numpy"]), runs=1)
            )
    for case, seconds in times.items():
        median, peer = statistics.median(seconds), statistics.median(times["import numpy"])
        print(f"{case}: {median:.3f} s of CPU, {median / peer:.2f} times NumPy")


if __name__ == "__main__":
    main()
