"""How many real one-line commits leave the call graph's ingredients alone, so that the cache serves it.

python benchmarks/call_graph/unchanged.py REPOSITORY...
"""

import subprocess
import sys
from collections.abc import Iterator
from itertools import islice

from faultcast.code.calls.graph import outlines_of
from faultcast.code.source.analysis import analyse
from faultcast.code.source.languages import language_of
from faultcast.code.source.roles import role_of
from faultcast.code.source.units import SourceFile

COMMITS = 30


def outcomes(repository: str) -> Iterator[bool]:
    """For each recent commit that adds, removes or replaces one line of product code."""

    def git(*arguments: str) -> bytes:
        return subprocess.run(["git", "-C", repository, *arguments], capture_output=True, check=False).stdout

    for entry in git("log", "-900", "--no-merges", "--numstat", "--format=%x00%H").decode().split("\0")[1:]:
        commit, *rows = (line.split("\t") for line in entry.split("\n") if line)
        rows = [row for row in rows if language_of(row[2]) and role_of(row[2]) == "product"]
        if len(rows) == 1 and {*rows[0][:2]} in ({"1"}, {"0", "1"}):
            path = rows[0][2]
            old, new = (analyse(path, git("show", f"{commit[0]}{side}:{path}")) for side in ("^", ""))
            if isinstance(old, SourceFile) and isinstance(new, SourceFile):
                yield outlines_of({path: old}) == outlines_of({path: new})


if __name__ == "__main__":
    for name in sys.argv[1:]:
        found = list(islice(outcomes(name), COMMITS))
        print(f"{name}: {sum(found)} of {len(found)}")
