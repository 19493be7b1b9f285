import csv
import io
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from faultcast.code.estimate import PROGRAM_TYPES, estimate, estimate_from_counts
from faultcast.code.reports.estimate import estimate_csv, estimate_plot, estimate_text
from faultcast.errors import FaultcastError
from tests.support import ROOT, faultcast, faultcast_json

PUBLISHED = (6.25, 2, 0, 5, 26, 10, 53, 9, 75)
NESTED = """for a in x:
    if a: pass
    for b in a:
        if b: pass
        for c in b: pass
"""


def test_the_worked_example():
    result = faultcast_json("estimate", "--counts", ",".join(map(str, PUBLISHED)), "--run-seconds", "20")
    assert result["expected_defects"] == pytest.approx(15.5091)
    assert result["failure_rate"] == pytest.approx(0.005 * 15.5091 / 20)
    assert result["reliability"] == pytest.approx(math.exp(-0.005 * 15.5091))
    assert result["by_program_type"] == pytest.approx(
        {"control": 3.39401, "output": 1.3179, "computation": 15.5091, "setup": 3.52585, "service": 170.2776}
    )


def test_a_tiny_chance_of_failure_keeps_its_digits():
    assert estimate_from_counts(PUBLISHED, gamma=1e-18).unreliability == pytest.approx(15.5091e-18, abs=0)


@given(st.lists(st.integers(0, 1000), min_size=9, max_size=9), st.sampled_from(PROGRAM_TYPES))
def test_the_estimate_is_the_sum_of_its_terms_and_never_negative(counts, program_type):
    result = estimate_from_counts([-counts[0], *counts[1:]], program_type=program_type)
    assert result.expected_defects == pytest.approx(max(0, sum(result.terms.values())))
    assert 0 <= result.reliability <= 1


@pytest.mark.parametrize(
    ("counts", "options", "message"),
    [
        (PUBLISHED[:8], {}, "nine counts"),
        ((0, -1, *PUBLISHED[2:]), {}, "z2: -1 is negative"),
        (PUBLISHED, {"program_type": "servise"}, "Did you mean 'service'"),
        (PUBLISHED, {"gamma": 2}, "gamma"),
        (PUBLISHED, {"run_seconds": 0}, "run_seconds"),
    ],
)
def test_bad_input_is_named(counts, options, message):
    with pytest.raises(FaultcastError, match=message):
        estimate_from_counts(counts, **options)


def test_nesting_weights(tmp_path):
    (tmp_path / "deep.py").write_text(NESTED)
    (tmp_path / "flat.py").write_text("for a in x: pass\n")
    deep, flat = estimate(tmp_path, program_type="service").modules
    assert (deep.deepest_loop, deep.counts["z1"], deep.counts["z9"]) == (3, (1 + 4) * 1.25, 16 * 1.25)
    assert (flat.counts["z9"], flat.expected_defects) == (-0.25, 0)


def test_own_modules_are_told_from_libraries(repo):
    importers = {
        "src/shop/cart.py": "import shop.tax, json, requests\n",
        "web/app.ts": "import a from './a'; import b from 'react'; import c from '@scope/c';\n",
        "jvm/org/shop/A.java": "package org.shop; import org.shop.tax.B; import org.x.C; import java.io.*;",
        "go/a.go": 'package a\nimport ("example.org/shop/tax"; "example.org/shopping"; "fmt")\n',
        "c/a.c": '#include "a.h"\n#include <stdio.h>\n#include <sys/time.h>\n',
        "rust/src/main.rs": "use shop_tax::Rate; use serde::Serialize; use std::fs;\n",
        "net/A.cs": "using Shop.Tax; using System; using Other; namespace Shop.Cart { }",
        "lib/cart.rb": "require 'tax'\nrequire 'json'\nrequire 'set'\n",
        "php/A.php": "<?php namespace Shop\\Cart; use Shop\\Tax; use Psr\\Log; use Exception;",
    }
    others = {
        **dict.fromkeys(
            ("src/shop/__init__.py", "src/shop/requests.py", "jvm/org/shop/tax/B.java", "lib/tax.rb"), ""
        ),
        "go/go.mod": "module example.org/shop\n",
        "rust/Cargo.toml": '[package]\nname = "shop-tax"\n',
    }
    repo.commit("Start", importers | others)
    found = {
        module.path: (module.counts["z3"], module.counts["z4"]) for module in estimate(repo.path).modules
    }
    assert {path: found[path] for path in importers} == dict.fromkeys(importers, (1, 2))


def test_a_lone_file_may_import_its_neighbours(tmp_path):
    (tmp_path / "main.py").write_text("import helper, numpy\n")
    (tmp_path / "helper.py").write_text("x = 1\n")
    counts = estimate(tmp_path / "main.py").counts
    assert (counts["z3"], counts["z4"], counts["z7"]) == (1, 1, 0)


def test_only_product_code_counts_and_what_cannot_is_listed(repo):
    files = {
        "a.py": "x = 1\n",
        "tests/test_a.py": "y = 2\n",
        "faultcast.toml": "gamma = 0.1\n",
        "binary.py": b"\0\1\2" * 50,
        "b.kt": "fun f() { }\n",
        "deep.c": "void f() {\n" + "while (a)\n" * 65 + ";}\n",
    }
    first = repo.commit("Start", files)
    repo.commit("More", {"a.py": "x = 1\ny = 2\n"})
    result = estimate(repo.path)
    assert (result.counts["z7"], result.gamma, estimate(repo.path, rev=first).counts["z7"]) == (2, 0.1, 1)
    assert [entry.path for entry in result.skipped] == ["b.kt", "binary.py", "deep.c"]
    assert "limit of 64" in result.skipped[2].reason


def test_a_folder_with_no_source_is_an_error(tmp_path):
    assert "holds no source" in faultcast("estimate", tmp_path, expect=2).stderr


def test_the_example_as_text_and_picture(tmp_path):
    text = faultcast("estimate", ROOT / "examples/estimate/heat.py", "--plot", tmp_path / "bars.svg").stdout
    assert text.startswith("Expected defects: 2.7042 (computation, 1 file")
    assert "z8 comment lines" in (tmp_path / "bars.svg").read_text(encoding="utf-8")


def test_reports_of_several_files(tmp_path):
    (tmp_path / "=a.py").write_text("x = 1\ny = 2\n")
    (tmp_path / "b.py").write_text("x = 1\n")
    result = estimate(tmp_path)
    rows = csv.DictReader(io.StringIO(estimate_csv(result)))
    assert [(row["path"], float(row["z7"])) for row in rows] == [("", 3), ("'=a.py", 2), ("b.py", 1)]
    assert "b.py" not in estimate_text(result, top=1)
    assert b"b.py" in estimate_plot(result, "svg")
