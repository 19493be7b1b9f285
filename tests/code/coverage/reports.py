"""Small programs and what real tools wrote of them.

Each has the same two functions. Its test called discount(200), discount(1) and discount(2), never for a
member, and never refund. The tools were c8, nyc, lcov, gcovr, go and JaCoCo; only the folder was renamed.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from faultcast.code.coverage.reading import read_coverage
from faultcast.code.project.files import Project

SAMPLES = Path(__file__).with_name("samples")
SOURCES = {
    "js": "src/cart.js",
    "c": "src/cart.c",
    "go": "cart/cart.go",
    "java": "src/main/java/shop/Cart.java",
}
REPORTS = sorted(f"{path.parent.name}/{path.name}" for path in SAMPLES.glob("*/*.*") if path.name != "go.mod")
CART = '''"""Prices are in cents."""

def discount(total, member):
    if total > 100:
        return 10


    if member:
        total = total - 1
        return 5

    return 0


def refund(total):
    fee = 2
    return total - fee
'''
CART_TESTS = """from shop.cart import discount

def test_large():
    assert discount(200, False) == 10

def test_small():
    assert discount(1, False) == 0
"""


def lay_out(report, folder):
    """Copy a sample's program and report into `folder`; gives the source's path there, and the report."""
    language, name = report.split("/")
    shutil.copytree(SAMPLES / language, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    return SOURCES[language], folder / name


def measure_python(folder, *formats, branch=True):
    """Run the tests under pytest-cov, which leaves .coverage, and write it in more formats."""
    options = ["--cov=.", "--cov-context=test", "--cov-report=", *["--cov-branch"] * branch]
    python(folder, "pytest", "-q", "-p", "pytest_cov", "-p", "no:cacheprovider", *options)
    for name in formats:
        python(folder, "coverage", name, *["--show-contexts"] * (name == "json"))


def python(folder, *arguments):
    variables = {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-m", *map(str, arguments)]
    subprocess.run(command, cwd=folder, env=os.environ | variables, check=True, capture_output=True)


def lines_of(root, path, *reports):
    """What the reports say of one file, and their notices."""
    with Project(root) as project:
        coverage = read_coverage(project, reports)
        return coverage.of(path), " ".join(coverage.notices())


def lcov(files):
    """A tracefile from {path: {line: hits}}."""
    return "".join(
        f"SF:{path}\n" + "".join(f"DA:{line},{n}\n" for line, n in hits.items()) + "end_of_record\n"
        for path, hits in files.items()
    )
