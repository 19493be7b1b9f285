"""An extraction that is called legal must leave the program's behaviour as it was."""

import asyncio
import contextlib
import itertools
import random
import textwrap

import pytest

from faultcast.code.refactoring.steps import apply_step, steps_for
from faultcast.code.source.analysis import analyse
from faultcast.code.source.languages.python.legality import find_function
from faultcast.code.source.languages.python.rewriting import extract

NAMES = "abxyz"


def random_block(chance, depth, in_loop):
    lines = []
    for _ in range(chance.randint(1, 4)):
        one, two, three = (chance.choice(NAMES) for _ in range(3))
        simple = [
            f"{one} = {two} + 1",
            f"{one} = 2",
            f"{one} += {two}",
            f"log.append({one})",
            f"{one} = 6 // {two}",
            f"log.append([{one} + {two} for {one} in range(2)])",
            f"log.append({one} and ({two} := 3))",
            f"later.append(lambda: {one})",
            chance.choice([f"return {one}", f"del {one}", *["break", "continue"] * in_loop]),
        ]
        heads = [
            [f"if {one} > {two}:"],
            [f"if {one} % 2:", "else:"],
            [f"for {one} in range({two} % 3):"],
            [f"for {one} in range({two} % 3):", "else:"],
            ["try:", "except ZeroDivisionError:"],
            ["try:", f"except ZeroDivisionError as {three}:", "else:"],
            ["try:", "finally:"],
            ["with suppress(ZeroDivisionError):"],
        ]
        if depth == 0 or chance.random() < 0.65:
            lines.append(chance.choice(simple))
            continue
        for head in chance.choice(heads):
            inner = random_block(chance, depth - 1, in_loop or head.startswith("for"))
            lines += [head, *("    " + line for line in inner)]
    return lines


def behaviour(program):
    """What the function does for each input, up to the first use of a variable that is not set."""
    space = {"suppress": contextlib.suppress, "log": [], "later": []}
    exec(program, space)
    seen = []
    for arguments in itertools.product(range(3), repeat=2):
        space["log"].clear()
        space["later"].clear()
        try:
            outcome = space["f"](*arguments), [call() for call in space["later"]]
        except NameError:
            seen.append(None)
            continue
        except (ZeroDivisionError, TypeError) as error:
            outcome = type(error)
        seen.append(repr((outcome, space["log"])))
    return seen


@pytest.mark.filterwarnings("ignore::SyntaxWarning")
def test_random_programs_behave_the_same_after_every_legal_extraction():
    chance, applied = random.Random(1), 0
    for _ in range(20):
        lines = [
            "x = 1",
            *["y = 0"] * chance.randint(0, 1),
            "z = 2",
            *random_block(chance, 2, False),
            "return z",
        ]
        program = "def f(a, b):\n" + "".join(f"    {line}\n" for line in lines)
        before = behaviour(program)
        for first, last in itertools.combinations_with_replacement(range(2, len(lines) + 2), 2):
            if changed := extract(program.encode(), 1, first, last):
                applied += 1
                pairs = zip(before, behaviour(changed), strict=True)
                assert all(old is None or old == new for old, new in pairs), f"{program}\n{changed}"
    assert applied > 200


@pytest.mark.parametrize(
    "line",
    [
        "yield a",
        "print(locals())",
        "warn('old', stacklevel=2)",
        "total = a",
        "print(maybe)",
        "def inner(): pass",
    ],
)
def test_what_would_change_its_meaning_stays(line):
    program = (
        f"def f(a):\n    global total\n    if a:\n        maybe = 1\n    {line}\n    print(a)\n".encode()
    )
    function = find_function(program, 1)
    assert function.signature(5, 5) is None
    assert function.signature(6, 6).inputs == ("a",)


def test_a_lambda_keeps_seeing_what_a_later_clause_sets():
    program = b"def f(x):\n    try:\n        keep(lambda: x)\n    finally:\n        x = 2\n"
    assert find_function(program, 1).signature(3, 3) is None


METHOD = """\
class Base:
    def size(self):
        return 1

class Cart(Base):
    __rate = 2

    # About the total.
    @(lambda method: method)
    async def total(self, items, note):
        total = 0
        for item in items:
            if item > 2 and item < 9:
                total += await weigh(item) * self.__rate + super().size()
            elif item:
                note += '''
      kept'''
            else:
                total -= 1

        if total > 50 or total < 0:
            total = 0
        return (total, note) if items else None
"""


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_step_does_what_it_says(newline):
    async def weigh(item):
        return item

    content = METHOD.replace("\n", newline).encode()
    step = steps_for("cart.py", content, "Cart.total", 10)[0]
    changed = apply_step(content, step, 10)

    results = []
    for program in (METHOD, changed):
        exec(program, space := {"weigh": weigh})
        results.append(asyncio.run(space["Cart"]().total([0, 1, 4], "")))
    assert results == [(8, "\n      kept")] * 2
    complexity = {f.name: f.metrics.cyclomatic for f in analyse("cart.py", changed.encode()).functions}
    assert step.extraction.complexity_after == complexity["Cart.total"]
    assert step.extraction.complexity_extracted == complexity["Cart.__total_part1"]
    assert set(step.extraction.outputs) == {"total", "note"}
    assert changed.count("\n") == changed.count(newline)


def test_changed_lines_are_preferred():
    part = "for item in items:\n    if item > {0}:\n        print({0})\n"
    part += "    elif item:\n        print(0)\n    pass\n\n"
    content = ("def f(items):\n" + textwrap.indent("".join(map(part.format, range(12))), "    ")).encode()
    step = steps_for("a.py", content, "f", 1, near=[80])[0]
    assert step.start_line <= 80 <= step.end_line
