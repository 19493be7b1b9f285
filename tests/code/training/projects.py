"""Repositories in which it is known beforehand where the fixes will land."""

import random
import subprocess
from datetime import UTC, datetime

from tests.support import Repo

DAY = 86_400
START = int(datetime(2016, 1, 1, tzinfo=UTC).timestamp())


def function(name, steps, version=0):
    body = "".join(f"    total = total + {name}_step_{n}(order, {n})\n" for n in range(steps))
    return f"def {name}(order):\n    total = {version}\n{body}    return total\n"


def tangled(name, rounds=3):
    loop = (
        "    for item in items:\n        if item > {n} and a or b:\n            try:\n"
        "                if c == {n}:\n                    total += item\n                elif b:\n"
        "                    continue\n            except ValueError:\n                total -= 1\n"
    )
    body = "".join(loop.format(n=n) for n in range(rounds))
    return f"def {name}(a, b, c, items):\n    total = 0\n{body}    return total\n"


def troubled_project(path, *, seed=0, years=8, commits=320, proneness=None, fix_share=0.8):
    """Twenty files of ten functions. Most fixes go to one function in six, whatever its size."""
    chance = random.Random(seed)
    sizes = {(file, n): chance.randint(2, 14) for file in range(20) for n in range(10)}
    weights = [proneness(size) if proneness else chance.choice([1] * 5 + [60]) for size in sizes.values()]
    versions = dict.fromkeys(sizes, 0)

    def commit(message, day, files):
        lines = ["commit refs/heads/main", f"committer A <a@example.org> {START + day * DAY} +0000"]
        lines += [f"data {len(message)}", message]
        for file in files:
            text = "\n\n".join(function(f"f{file}_{n}", sizes[file, n], versions[file, n]) for n in range(10))
            lines += [f"M 644 inline shop/part{file}.py", f"data {len(text)}", text]
        return "\n".join(lines) + "\n"

    stream = [commit(f"Start shop {seed}", 0, range(20))]
    for number in range(1, commits + 1):
        is_fix = chance.random() < fix_share
        (place,) = chance.choices(list(sizes), weights if is_fix else None)
        versions[place] += 1
        stream.append(
            commit("Fix a total" if is_fix else "Tune a total", number * years * 365 // commits, place[:1])
        )
    repo = Repo(path)
    subprocess.run(["git", "fast-import", "--quiet"], cwd=path, input="".join(stream).encode(), check=True)
    repo.git("reset", "-q", "--hard")
    repo.now = datetime.fromtimestamp(START + years * 365 * DAY, UTC)
    return repo
