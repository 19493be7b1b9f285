"""How often blame finds the commit that a fix itself names as the cause of its bug.

    python benchmarks/forecasts/blame_agreement.py CLONE

curl's messages often say "Regression from ID". Reverts are left out: blame finds their cause too easily.
"""

import sys
from collections import Counter

from faultcast.cache import Cache
from faultcast.code.history.fixes.wording import named_causes
from faultcast.code.history.views.blame import causes
from faultcast.code.project.files import Project
from faultcast.code.training.timeline import Timeline


def main() -> None:
    with Project(sys.argv[1]) as project:
        timeline = Timeline(project, Cache.open(), jobs=1)
        history = timeline.today.read()
    commits = [commit for step in timeline.steps for commit in step.commits]
    numbers = {commit.id[:7]: number for number, commit in enumerate(commits)}
    blamed: dict[int, Counter[int]] = {}
    for fix, cause, lines in causes(history).tolist():
        blamed.setdefault(fix, Counter())[cause] += lines
    counts: Counter[str] = Counter()
    for number, fix in enumerate(history.column("fix").tolist()):
        message = commits[number].message
        found = ((name, numbers.get(name[:7], number)) for name in named_causes(message) if fix >= 0)
        named = {n for name, n in found if n < number and commits[n].id.startswith(name)}
        if not named or "reverts commit" in message:
            continue
        counts["fixes that name a cause"] += 1
        if suspects := blamed.get(fix):
            counts["of them, rewrite or remove a line"] += 1
            counts["of those, blame the named commit"] += not named.isdisjoint(suspects)
            counts["of those, blame it most"] += max(suspects, key=lambda n: (suspects[n], n)) in named
            counts["of those, blame nothing else"] += named.issuperset(suspects)
    for name, count in counts.items():
        print(f"{count:5} {name}")


if __name__ == "__main__":
    main()
