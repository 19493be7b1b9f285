"""Proofs in projects, and of claims, as people really keep them."""

import json
import os
import sys

import pytest

from faultcast.code.check.run import CheckOptions, check_change
from faultcast.code.review.claims import read_claims
from faultcast.code.review.prove import ProveOptions, prove
from faultcast.output.json_text import to_json
from tests.code.review.shop import (
    BEFORE,
    CART,
    COMMAND,
    EMPTY_CART,
    FIX,
    FIXED,
    PYTHON,
    TESTS,
    claim,
    patch,
    shop,
)

NO_TESTS = [*PYTHON, "-c", "pass"]


def outcomes(result):
    return {each.name: each.reason or each.outcome for each in result.claims}


@pytest.mark.parametrize(
    ("head", "encoding", "newline", "typed"),
    [("# coding: latin-1\n", "latin-1", "\n", False), ("", "utf-8-sig", "\r\n", True)],
)
def test_a_source_keeps_its_encoding_and_its_finding_is_not_stale(
    repo, tmp_path, head, encoding, newline, typed
):
    wrong, right = (f'{head}def drink(): return "café" {sign} 2\n' for sign in "+*")
    repo.commit("Start", {"README": ""})
    (repo.path / "bar.py").write_bytes(wrong.replace("\n", newline).encode(encoding))
    witness = "import bar\nassert bar.drink() == 'caf\\xe9' * 2\n"
    folder = claim(tmp_path / "claim", witness, None, path="bar.py", line=wrong.count("\n"))
    (folder / "fix.patch").write_bytes(patch(right, wrong, "bar.py").encode("utf-8" if typed else encoding))
    result = prove(repo.path, folder, ProveOptions(NO_TESTS, "HEAD"))
    assert outcomes(result) == {"claim": "defect"}, result.claims[0].detail
    (tmp_path / "review.json").write_bytes(to_json(result))
    checked = check_change(repo.path, CheckOptions(review=str(tmp_path / "review.json"), reliability=False))
    assert [hint.kind for hint in checked.hints if hint.claim] == ["defect"], checked.notices


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_claim_saved_on_windows_reads_the_same(tmp_path, encoding):
    folder = claim(tmp_path / "claim", title="Ein leerer Wagen stürzt ab")
    clean = read_claims(folder)
    for file in folder / "claim.json", folder / "fix.patch":
        file.write_bytes(file.read_text().encode(encoding))
    assert read_claims(folder) == clean


@pytest.mark.skipif(sys.platform != "linux", reason="needs any bytes in a name")
def test_odd_claims_do_not_stop_the_others_in_a_folder_with_no_git(tmp_path):
    project, claims = tmp_path / "shop", tmp_path / "shop/claims"
    (project / "shop").mkdir(parents=True)
    (project / "shop/cart.py").write_text(CART)
    (project / "shop/old.py").write_text("a = 1\n")
    (project / "shop/older.py").write_text("b = 1\n")
    moves = (
        "diff --git a/shop/old.py b/shop/new.py\nsimilarity index 100%\n"
        "rename from shop/old.py\nrename to shop/new.py\n"
        "diff --git a/shop/older.py b/shop/older.py\ndeleted file mode 100644\n"
        "--- a/shop/older.py\n+++ /dev/null\n@@ -1 +0,0 @@\n-b = 1\n"
        "diff --git a/shop/cart.py b/shop/cart.py\n"
    )
    loud = f"import os\nos.write(1, b'\\xff\\n' * 200_000)\n{EMPTY_CART}"
    claim(claims / os.fsdecode(b"caf\xe9 \n"), loud, (moves + FIX).replace("\n", "\r\n"))
    (claim(claims / "backslash") / "witness.py\\more").touch()
    (claims / "claim.json").write_text("{}")
    result = prove(project, claims, ProveOptions(NO_TESTS))
    assert outcomes(result) == {"caf\ufffd \n": "defect", "backslash": "invalid", "claim.json": "invalid"}
    assert json.loads(to_json(result))["claims"][0]["output"].endswith("division by zero")


def test_a_renamed_file_is_followed_to_the_base(tmp_path):
    project = shop(tmp_path / "shop")
    project.commit("Back", {"shop/cart.py": BEFORE, "shop/__init__.py": "from .cart import mean\n"})
    (project.path / "shop/cart.py").unlink()
    project.write({"shop/basket.py": CART, "shop/__init__.py": "from .basket import mean\n"})
    claim(tmp_path / "claim", EMPTY_CART.replace(".cart", ""), None, path="shop/basket.py")
    assert outcomes(prove(project.path, tmp_path / "claim", ProveOptions(NO_TESTS, "HEAD"))) == {
        "claim": "changed"
    }


def test_from_a_sub_folder_no_fix_may_steer_the_tests(repo, tmp_path):
    script = "import shop.cart\n"
    repo.commit("Start", {"app/shop/cart.py": CART, "app/verify.py": script})
    fix = patch(FIXED, CART, "app/shop/cart.py")
    said = {"witness": EMPTY_CART.replace("shop.", "app.shop."), "path": "app/shop/cart.py"}
    claim(tmp_path / "claims/fair", fix=fix, **said)
    claim(tmp_path / "claims/steers", fix=fix + patch("pass\n", script, "app/verify.py"), **said)
    result = prove(repo.path / "app", tmp_path / "claims", ProveOptions([*PYTHON, "verify.py"]))
    assert outcomes(result) == {"fair": "defect", "steers": "fix-touches-tests"}


def test_a_new_failure_is_seen_in_the_middle_of_a_long_output(tmp_path):
    project = shop(tmp_path / "shop")
    loud = "\n    def test_a(self):\n        self.fail('noise\\n' * 20_000)\n"
    tests = TESTS + loud + loud.replace("test_a", "test_z")
    project.write({"tests/test_cart.py": tests})
    claim(tmp_path / "claim", fix=patch(CART.replace("sum(prices) / len(prices)", "0")))
    (found,) = prove(project.path, tmp_path / "claim", ProveOptions(COMMAND)).claims
    assert found.reason == "fix-breaks-tests" and "test_mean" in found.detail
