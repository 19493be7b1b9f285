"""Which of the functions that each language's own parser finds does Faultcast find, ending on the same line?

python benchmarks/own_parsers/compare.py FOLDER... [--language NAME]... [--keep FOLDER] [--show]

It needs the programs named in references.py, with `typescript` on NODE_PATH; a language whose program is
missing is passed over. Files that the reference rejects are left out, as are minified and oversized ones.
"""

import argparse
import json
import shutil
import sys
from collections import Counter, defaultdict
from pathlib import Path

from references import REFERENCES

from faultcast.code.source.analysis import analyse
from faultcast.code.source.languages import dialect_of, is_notebook, language_of
from faultcast.code.source.units import Skipped


def files_by_language(folders: list[Path]) -> dict[str, list[str]]:
    files = defaultdict(list)
    for path in sorted(path for folder in folders for path in folder.resolve().rglob("*")):
        language = language_of(path.name)
        if language in REFERENCES and not is_notebook(path.name) and path.is_file() and not path.is_symlink():
            if path.suffix == ".h":
                language = dialect_of(path.name, language, path.read_bytes())[0]
            files[language].append(str(path))
    return files


def answers(language: str, paths: list[str], keep: Path | None) -> dict[str, str]:
    store = keep / f"{language}.json" if keep else None
    known = json.loads(store.read_text()) if store and store.exists() else {}
    if missing := [path for path in paths if path not in known]:
        known |= dict(zip(missing, REFERENCES[language].answer(missing), strict=True))
        if store:
            store.write_text(json.dumps(known))
    return {path: known[path] for path in paths}


def compare(path: str, words: list[str], show: bool) -> Counter[str]:
    result = analyse(path, Path(path).read_bytes(), links=False, details=False)
    if isinstance(result, Skipped) and not result.reason.startswith("cannot be parsed"):
        return Counter()
    skipped = isinstance(result, Skipped)
    ours = Counter(() if skipped else (function.end_line for function in result.functions))
    theirs = Counter(int(word) for word in words if word.isdigit())
    lambdas = Counter(int(word[:-1]) for word in words if word[:-1].isdigit() and word.endswith("?"))
    missed, extra, unplaced = theirs - ours, ours - theirs - lambdas, words.count("*")
    counts = Counter(files=1, skipped=skipped, damaged=not skipped and result.damaged)
    counts["theirs"] = theirs.total() + unplaced
    counts["missed"] = missed.total() + max(0, unplaced - extra.total())
    counts["extra"] = max(0, extra.total() - unplaced)
    if show and any(counts[name] for name in ("skipped", "damaged", "missed", "extra")):
        error = result.reason if skipped else result.error_line
        print(f"{path} error: {error} missed: {sorted(missed)} extra: {sorted(extra)}", file=sys.stderr)
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--language", action="append", choices=REFERENCES)
    parser.add_argument(
        "--keep", type=Path, help="a folder that keeps the references' answers for the next run"
    )
    parser.add_argument("--show", action="store_true", help="list each file that differs")
    options = parser.parse_args()
    files = files_by_language(options.folders)
    print("| Language | Reference | Files | Skipped | Damaged | Its functions | Missed | Found | Only ours |")
    print("|---|---|--:|--:|--:|--:|--:|--:|--:|")
    for language in options.language or REFERENCES:
        reference, total = REFERENCES[language], Counter[str]()
        if not shutil.which(reference.program):
            print(f"{language} is passed over: {reference.program} is not installed", file=sys.stderr)
            continue
        for path, answer in answers(language, files[language], options.keep).items():
            if answer != "invalid":
                total.update(compare(path, answer.split(), options.show))
        if total["theirs"]:
            print(
                f"| {language} | {reference.name} | {total['files']:,} | {total['skipped']} "
                f"| {total['damaged']} ({total['damaged'] / total['files']:.1%}) | {total['theirs']:,} "
                f"| {total['missed']:,} | {1 - total['missed'] / total['theirs']:.2%} | {total['extra']:,} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
