"""Import cycles, and the import to cut."""

import graphlib
import itertools
import random

import pytest

from faultcast.code.calls.imports import ImportEdge, imports_among
from faultcast.code.plan.cycles import cycle_steps
from faultcast.code.plan.planning import make_plan
from faultcast.code.reports.plan import to_markdown, to_text
from faultcast.code.scanning.scan import ScanOptions
from faultcast.code.source.analysis import analyse


def imports(texts, encoding="utf-8"):
    contents = {path: text.encode(encoding) for path, text in texts.items()}
    found = imports_among({path: analyse(path, each) for path, each in contents.items()}, {}, contents.get)
    return {pair: (each.line, *each.names) for pair, each in found.items()}


@pytest.mark.parametrize(("newline", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-8-sig")])
def test_only_what_python_imports_while_loading_counts(newline, encoding):
    text = '''"""\nimport shop.d\n"""\nimport os, shop.b as b\nfrom . import c\nfrom shop.e import (
    one,  # (a, b)\n    two as three,\n)
if TYPE_CHECKING:\n    import shop.d\ndef f():\n    import shop.d\n'''
    files = {f"shop/{name}.py": "x = 1\n" for name in ("__init__", "b", "c", "d", "e")}
    assert imports(files | {"shop/a.py": text.replace("\n", newline)}, encoding) == {
        ("shop/a.py", "shop/b.py"): (4,),
        ("shop/a.py", "shop/c.py"): (5,),
        ("shop/a.py", "shop/e.py"): (6, "one", "two"),
    }


def test_typescripts_imports_of_types_do_not_count():
    text = """import type { T } from './b'\nimport { type T, Shape } from "./b"
import {\n  run as go, // why\n  Shape,\n} from './c.js'\nexport * from './d'\nconst e = require('./e')
function f() { return require('./b') }\n/*\nimport x from './b'\n*/\n"""
    files = {f"{name}.ts": "export interface Shape {}\nexport function run() {}\n" for name in "bcde"}
    assert imports(files | {"a.ts": text}) == {
        ("a.ts", "c.ts"): (3, "run"),
        ("a.ts", "d.ts"): (7,),
        ("a.ts", "e.ts"): (8,),
    }


def has_cycle(pairs):
    try:
        graphlib.TopologicalSorter({a: [b for one, b in pairs if one == a] for a, _ in pairs}).prepare()
    except graphlib.CycleError:
        return True
    return False


def test_where_one_cut_ends_a_cycle_it_is_the_one_named():
    chance, names, ended = random.Random(0), "abcde", 0
    for _ in range(100):
        pairs = set(chance.sample(list(itertools.permutations(names, 2)), 7))
        steps = cycle_steps(dict.fromkeys(sorted(pairs), ImportEdge(1, (), False)), names)
        assert bool(steps) == has_cycle(pairs)
        if steps and any(not has_cycle(pairs - {pair}) for pair in pairs):
            [step] = steps
            assert not has_cycle(pairs - {(step.path, step.partner)}) and "none would be" in step.message
            ended += 1
    assert ended > 20


def test_a_plan_names_the_import_that_takes_least(repo):
    files = {
        "cart.py": "from tax import rate, band\n",
        "tax.py": "import os\nfrom till import OPEN\n",
        "till.py": "from cart import one, two\n",
    }
    repo.commit("Start", files)
    plan = make_plan(repo.path, ScanOptions())
    for report in (to_text(plan), to_markdown(plan)):
        assert "1 import cycle" in report and "tax.py:2" in report and "Nothing stands out" not in report
    assert "OPEN from till.py, which imports this file through cart.py" in plan.cycles[0].message
