"""How well the built-in rule recognises bug fixes, beside a plain search for "fix" or "bug" in the title.

    python benchmarks/forecasts/fix_rule.py CLONES [CLONES ...]

The folders hold clones of the corpus, of the projects in unseen.toml, and of soarsmu/BugsInPy.
fix_rule_sample.csv has commits drawn at random from those since 2016 that change 1 to 12 product files.
A language model labelled them from the message and the start of the diff, without seeing the rule's verdict.
A fix corrects wrong behaviour; speed, typing and wording do not count. The rule was designed on the rows
marked `design`. Only those marked `test`, nine of each repository, are measured here.
"""

import csv
import re
import sys
from collections.abc import Collection, Iterator
from pathlib import Path

from faultcast.cache import Cache
from faultcast.code.history.git.repository import find_repository
from faultcast.code.history.replay.labels import HistoryRules
from faultcast.code.history.replay.reader import HistoryReader
from faultcast.code.training.corpus.manifest import find_clone

PLAIN = re.compile(r"\b(fix|bug)", re.IGNORECASE)
Verdicts = tuple[bool, bool]
"""The rule's, and the plain search's."""


def locate(name: str) -> Path | None:
    return next((clone for folder in sys.argv[1:] if (clone := find_clone(Path(folder), name))), None)


def verdicts(clone: Path, wanted: Collection[str]) -> Iterator[tuple[str, Verdicts]]:
    """For those of the commits that the clone's default branch holds. A merge is a fix if it brings one."""
    repository = find_repository(clone)
    assert repository
    reader = HistoryReader(repository, repository.commit("HEAD"), HistoryRules(), Cache.open())
    numbers = [n for n, step in enumerate(reader.all_steps()) if any(c.id in wanted for c in step.commits)]
    for step in reader.steps_at(numbers):
        for commit in step.commits:
            if commit.id in wanted:
                parts = step.commits if commit is step.commit else [commit]
                yield commit.id, (any(part.fix >= 0 for part in parts), bool(PLAIN.search(commit.title)))


def read_sample(use: str) -> dict[str, dict[str, bool]]:
    """By repository and commit, whether it is a fix."""
    labels: dict[str, dict[str, bool]] = {}
    with open(Path(__file__).with_name("fix_rule_sample.csv"), encoding="utf-8") as stream:
        for row in csv.DictReader(stream):
            if row["use"] == use:
                labels.setdefault(row["repository"], {})[row["commit"]] = row["model_label"] == "fix"
    return labels


def against_sample() -> None:
    rows = [
        (commits[commit], *found)
        for name, commits in read_sample("test").items()
        if (clone := locate(name))
        for commit, found in verdicts(clone, commits)
    ]
    fixes = sum(row[0] for row in rows)
    print(f"Model-labelled sample: {len(rows)} commits, {fixes} fixes")
    for column, name in ((1, "rule"), (2, "plain search")) if fixes else ():
        said, right = sum(row[column] for row in rows), sum(row[0] and row[column] for row in rows)
        print(f"  {name}: precision {right}/{said} = {right / said:.0%}, recall {right / fixes:.0%}")


def against_bugs_in_py(listing: Path) -> None:
    found: list[Verdicts] = []
    for project in sorted((listing / "projects").iterdir()):
        if clone := locate(project.name):
            texts = (path.read_text(errors="replace") for path in project.glob("bugs/*/bug.info"))
            wanted = {
                commit for text in texts for commit in re.findall(r'fixed_commit_id\s*=\s*"(\w{40})"', text)
            }
            own = [verdict for _, verdict in verdicts(clone, wanted)]
            print(f"  {project.name}: {sum(rule for rule, _ in own)} of {len(own)}")
            found += own
    for column, name in enumerate(("rule", "plain search") if found else ()):
        right = sum(verdict[column] for verdict in found)
        print(f"  {name}: recall {right}/{len(found)} = {right / len(found):.0%}")


if __name__ == "__main__":
    against_sample()
    if listing := locate("soarsmu/BugsInPy"):
        print("BugsInPy's confirmed fixes")
        against_bugs_in_py(listing)
