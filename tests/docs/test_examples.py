"""The manual's commands.

One in a `console` block runs, and must print what is shown; `...` stands for any text, and the end may
be left off.
One in an `sh` block runs too, unless it needs something that a test cannot have. Then its options must parse.
"""

import doctest
import json
import os
import re
import shlex
import shutil
import sys

import click
import pytest

from faultcast.cli.main import faultcast, run
from tests.code.review import shop as cart
from tests.docs.manual import PAGES, blocks, name_of
from tests.release.project import shop
from tests.support import ROOT

SHIPPING = "\n\ndef ships_free(total):\n    return total >= 50\n"
SHIPPING_TEST = "\n    def test_shipping(self):\n        self.assertTrue(cart.ships_free(80))\n"
LOG = """\
2022-03-20 10:00:00 ERROR checkout failed
Traceback (most recent call last):
  File "/srv/app/shop/cart.py", line 3, in mean
    return sum(prices) / len(prices)
ZeroDivisionError: division by zero
"""
COBERTURA = """\
<coverage><packages><package><classes><class filename="shop/cart.py">
<lines><line number="3" hits="1"/><line number="7" hits="0"/></lines>
</class></classes></package></packages></coverage>
"""
SARIF = json.dumps({"version": "2.1.0", "runs": [{"tool": {"driver": {"name": "lint"}}, "results": []}]})
CANNOT_RUN = re.compile(
    r"--agent|--lint-command"  # Another program.
    r"|serve|train |fleet |--rev v|links\.csv| trace |--trace"  # A server, or data of the reader's own.
)


def examples(language, pattern):
    return [
        pytest.param(*found.groups(), id=f"{name_of(page)}: {found[1]}")
        for page in PAGES
        for block in blocks(page, language)
        for found in re.finditer(pattern, block, re.MULTILINE)
    ]


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    """A shop, on a branch that deletes a guard and adds a loosely tested boundary."""
    repo = shop(tmp_path_factory.mktemp("manual") / "shop")
    start = {"shop/__init__.py": "", "shop/broken.py": None, "shop/cart.py": cart.BEFORE}
    repo.commit("Add the cart", start | {"tests/test_cart.py": cart.TESTS})
    repo.git("checkout", "-q", "-b", "tidy")
    repo.commit(
        "Tidy the cart",
        {"shop/cart.py": cart.CART + SHIPPING, "tests/test_cart.py": cart.TESTS + SHIPPING_TEST},
    )
    claim = cart.claim(repo.path / "claims/empty-cart")
    (claim / "claim.json").write_text(blocks(ROOT / "docs/guides/review.md", "json")[0])
    lcov = "SF:shop/cart.py\nFN:1,mean\nFNDA:1,mean\nDA:3,1\nend_of_record\n"
    inputs = {
        "app.log": LOG,
        "coverage.xml": COBERTURA,
        "lcov.info": lcov,
        "old.sarif": SARIF,
        "new.sarif": SARIF,
    }
    repo.write(inputs | {".git/info/exclude": "\n".join(["claims/", *inputs])})
    return repo.path


@pytest.fixture
def output_of(sample, tmp_path, monkeypatch, capsys):
    """Runs a command in a copy of the shop, or in the checkout if it reads one of the examples."""

    def output(command):
        monkeypatch.chdir(ROOT if "examples/" in command else shutil.copytree(sample, tmp_path / "shop"))
        monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
        status = run(shlex.split(command, comments=True)[1:])
        printed = capsys.readouterr()
        assert status == 0, printed.out + printed.err
        return printed.out

    return output


@pytest.mark.parametrize(("command", "shown"), examples("console", r"^\$ (.*)\n((?:(?!\$ ).*\n)*)"))
def test_a_command_prints_what_is_shown(output_of, command, shown):
    printed = output_of(command)
    assert shown.strip(".\n")
    assert re.match(
        ".*".join(map(re.escape, shown.replace("...\n", "...").split("..."))), printed, re.DOTALL
    ), printed


@pytest.mark.parametrize("command", examples("sh", r"^(faultcast .*)"))
def test_a_command_works(output_of, command):
    if not CANNOT_RUN.search(command):
        output_of(command)
        return
    found, words = faultcast, shlex.split(command, comments=True)[1:]
    while isinstance(found, click.Group):
        found = found.get_command(None, words.pop(0))
    found.make_context(found.name, words)


def test_the_python_example(sample, monkeypatch):
    monkeypatch.chdir(sample)
    (code,) = blocks(ROOT / "docs/python-api.md", "pycon")
    result = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(code, {}, "python-api.md", None, 0)
    )
    assert result.attempted and not result.failed
