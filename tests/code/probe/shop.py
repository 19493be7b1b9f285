"""A small project whose tests miss one boundary, and never call one function."""

import hashlib
import json
import sys

CART = """\
def discount(total):
    if total > 100:
        return 10
    return 0


def refund(total):
    return total - 2
"""
CHECKS = "from shop.cart import discount\nassert discount(200) == 10\nassert discount(1) == 0\n"
FILES = {".gitignore": "*.log\n.venv\nnode_modules\nbuild\n", "shop/__init__.py": "", "tests/run.py": CHECKS}
COMMAND = (sys.executable, "-m", "tests.run")
OUTCOMES = {2: "survived", 3: "caught", 4: "caught", 8: "untested"}


def probe(cli, repo, *options, command=COMMAND, **variables):
    return json.loads(cli(repo.path, "probe", "--format", "json", *options, "--", *command, **variables).out)


def outcomes(result):
    return {fault["line"]: fault["outcome"] for fault in result["faults"]}


def state_of(folder):
    """Every file's content and time, and every folder's time, outside .git."""
    paths = [path for path in folder.rglob("*") if ".git" not in path.parts]
    return {
        path: (path.lstat().st_mtime_ns, path.is_file() and hashlib.sha1(path.read_bytes()).digest())
        for path in paths
    }
