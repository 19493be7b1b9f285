"""Compare the functions found, and their v(g), with lizard's on real code.

python benchmarks/lizard_agreement.py FOLDER... [--files N] [--show N]
"""

import argparse
import random
import statistics
from collections import Counter, defaultdict
from pathlib import Path

import lizard

from faultcast.code.source.analysis import analyse
from faultcast.code.source.languages import language_of
from faultcast.code.source.units import Function, Skipped

LANGUAGES = ("python", "javascript", "typescript", "java", "go", "c", "cpp", "rust", "csharp", "ruby", "php")
# The tools may start a function on its return type, its name or its arrow.
START_SLACK = 10


def sample(folders: list[Path], count: int) -> dict[str, list[Path]]:
    files: dict[str, list[Path]] = defaultdict(list)
    for path in sorted(path for folder in folders for path in folder.rglob("*")):
        language = language_of(path.name)
        if language in LANGUAGES and lizard.get_reader_for(path.name) and path.is_file():
            files[str(language)].append(path)
    return {name: random.Random(0).sample(paths, min(count, len(paths))) for name, paths in files.items()}


def take_match(ours: list[Function], start: int, end: int) -> Function | None:
    near = [
        f
        for f in ours
        if f.start_line == start or (f.end_line == end and abs(f.start_line - start) <= START_SLACK)
    ]
    best = min(near, key=lambda f: abs(f.start_line - start) + abs(f.end_line - end), default=None)
    if best is not None:
        ours.remove(best)
    return best


def compare(path: Path, counts: Counter[str], differences: dict[str, list[str]]) -> list[Function]:
    """Add to `counts` and `differences`, and return our functions."""
    result = analyse(path.name, path.read_bytes(), links=False, details=False)
    counts["files"] += 1
    if isinstance(result, Skipped):
        counts["skipped"] += 1
        differences["skipped"].append(f"{path}: {result.reason}")
        return []
    counts["damaged"] += result.damaged
    ours = list(result.functions)
    counts["ours"] += len(ours)
    for theirs in lizard.analyze_file(str(path)).function_list:
        counts["lizard"] += 1
        place = f"{path}:{theirs.start_line}-{theirs.end_line} {theirs.name}"
        match = take_match(ours, theirs.start_line, theirs.end_line)
        if match is None:
            differences["only lizard"].append(place)
            continue
        counts["both"] += 1
        if match.metrics.cyclomatic == theirs.cyclomatic_complexity:
            counts["same v"] += 1
        else:
            differences["v(g)"].append(
                f"{place}: {match.metrics.cyclomatic}, lizard {theirs.cyclomatic_complexity}"
            )
    differences["only ours"] += [f"{path}:{f.start_line}-{f.end_line} {f.name}" for f in ours]
    return result.functions


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--files", type=int, default=300, help="files a language, drawn at random")
    parser.add_argument("--show", type=int, default=0, help="differences of each kind to list")
    options = parser.parse_args()
    print("| Language | Files | Skipped | Damaged | Ours | lizard's | lizard's found | Same v(g) | N/loc |")
    print("|---|---|---|---|---|---|---|---|---|")
    for language, paths in sorted(sample(options.folders, options.files).items()):
        counts: Counter[str] = Counter()
        differences: dict[str, list[str]] = defaultdict(list)
        functions = [function for path in paths for function in compare(path, counts, differences)]
        density = statistics.median([f.metrics.halstead_length / f.metrics.loc for f in functions] or [0])
        cells = " | ".join(f"{counts[name]:,}" for name in ("files", "skipped", "damaged", "ours", "lizard"))
        found, same = counts["both"] / max(1, counts["lizard"]), counts["same v"] / max(1, counts["both"])
        print(f"| {language} | {cells} | {found:.1%} | {same:.1%} | {density:.1f} |")
        for kind, places in differences.items():
            for place in random.Random(0).sample(places, min(options.show, len(places))):
                print(f"    {kind}: {place}")


if __name__ == "__main__":
    main()
