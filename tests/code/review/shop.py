"""A small project whose last commit brings a regression, and claims about it."""

import difflib
import json
import sys

from tests.support import Repo

BEFORE = '''\
def mean(prices):
    """The mean price, or 0 for an empty cart."""
    if not prices:
        return 0
    return sum(prices) / len(prices)


def discount(price, percent):
    return price - price * percent / 10 if percent > 50 else price - price * percent / 100


def label(name):
    return name
'''
CART = BEFORE.replace("    if not prices:\n        return 0\n", "").replace(
    "return name", "return name.title()"
)
FIXED = CART.replace("/ len(prices)", "/ len(prices) if prices else 0")
TESTS = """\
import unittest

from shop import cart


class Cart(unittest.TestCase):
    def test_mean(self):
        self.assertEqual(cart.mean([1, 3]), 2)
"""
LABEL_TEST = '\n    def test_label(self):\n        self.assertEqual(cart.label("tea"), "Tea")\n'
EMPTY_CART = "from shop.cart import mean\n\nassert mean([]) == 0\n"
PYTHON = [sys.executable, "-S"]
COMMAND = [*PYTHON, "-m", "unittest", "tests/test_cart.py"]


def shop(path):
    repo = Repo(path)
    repo.commit("Start", {"shop/__init__.py": "", "shop/cart.py": BEFORE, "tests/test_cart.py": TESTS})
    repo.commit(
        "Tidy the cart\n\nLabels get capitals.",
        {"shop/cart.py": CART, "tests/test_cart.py": TESTS + LABEL_TEST},
    )
    return repo


def patch(after, before=CART, path="shop/cart.py"):
    return "".join(
        difflib.unified_diff(before.splitlines(True), after.splitlines(True), f"a/{path}", f"b/{path}")
    )


FIX = patch(FIXED)


def claim(folder, witness=EMPTY_CART, fix=FIX, **said):
    folder.mkdir(parents=True)
    statement = {
        "version": 1,
        "path": "shop/cart.py",
        "line": 3,
        "title": "An empty cart raises ZeroDivisionError",
        "expected": "The docstring promises 0.",
        "command": [*PYTHON, "{claim}/witness.py"],
    }
    (folder / "claim.json").write_text(json.dumps(statement | said))
    (folder / "witness.py").write_text(witness)
    if fix:
        (folder / "fix.patch").write_text(fix)
    return folder
