"""`faultcast metrics --no-cache` against big-code-analysis (`pip install big-code-analysis-cli`).

python benchmarks/speed/metrics_bca.py FOLDER... [--jobs N] [--runs N] [--format text|json]

Both get a copy of the files in the languages that both read with tree-sitter, and as many workers.
"""

import shutil
import tempfile
from pathlib import Path

from measuring import FAULTCAST, best, measure, parser, ratio

SUFFIXES = {
    ".py",
    ".js",
    ".jsx",
    ".ts",
    ".tsx",
    ".java",
    ".go",
    ".c",
    ".h",
    ".cc",
    ".cpp",
    ".rs",
    ".cs",
    ".rb",
    ".php",
}


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("folders", nargs="+", type=Path)
    arguments.add_argument("--format", choices=["text", "json"], default="text")
    options = arguments.parse_args()
    shared = ["--jobs", options.jobs, "--format", options.format, "."]
    print("| Code | Lines | Faultcast | bca | Ratio |\n|---|--:|---|---|---|")
    for folder in options.folders:
        paths = [path for path in sorted(folder.rglob("*")) if path.suffix in SUFFIXES and path.is_file()]
        ours, theirs = [], []
        with tempfile.TemporaryDirectory() as copy:
            for number, path in enumerate(paths):
                shutil.copyfile(path, Path(copy, f"{number}{path.suffix}"))
            for _ in range(options.runs):
                ours.append(measure([*FAULTCAST, "metrics", "--no-cache", *shared], copy))
                theirs.append(measure(["bca", "metrics", "--no-skip-generated", *shared], copy))
        lines = sum(path.read_bytes().count(b"\n") for path in paths)
        cells = folder.name, f"{lines:,}", best(ours), best(theirs), ratio(best(ours), best(theirs))
        print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
