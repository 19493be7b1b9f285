import pytest

from tests.code.check.samples import SIMPLE, tangled
from tests.support import Repo, faultcast, faultcast_json


@pytest.fixture
def shop(repo):
    files = {"pay/bill.py": tangled(), "web/page.py": SIMPLE, "tool.py": SIMPLE}
    repo.commit("Start", files | {".github/CODEOWNERS": "/pay/ @shop/Pay\n/web/ @shop/web @shop/pay\n"})
    return repo


def test_a_scan_groups_by_owner_and_keeps_one(shop):
    whole = faultcast_json("scan", shop.path)
    assert {o["name"]: o["files"] for o in whole["owners"]} == {"@shop/Pay": 2, "@shop/web": 1, "unowned": 1}
    own = faultcast_json("scan", shop.path, "--owner", "SHOP/web")
    assert [(f["path"], f["risk"]) for f in own["functions"]] == [
        (f["path"], f["risk"]) for f in whole["functions"] if f["path"] == "web/page.py"
    ]
    assert "shop/Pay" in faultcast("scan", shop.path, "--format", "markdown").stdout
    assert "Did you mean @shop/web?" in faultcast("scan", shop.path, "--owner", "web", expect=2).stderr
    shop.write({".github/CODEOWNERS": "* @new\n"})
    assert "@new" in faultcast("scan", shop.path).stdout


def test_a_fleet_sums_each_owner_over_its_repositories(shop, tmp_path):
    other = Repo(tmp_path / "other")
    other.commit("Start", {"a.py": SIMPLE, "CODEOWNERS": "* @shop/pay\n"})
    (listing := tmp_path / "list.txt").write_text(f"{shop.path}\n{other.path}\n")
    assert faultcast_json("fleet", listing, "-j", 1)["owners"][0]["files"] == 3
    own = faultcast_json("fleet", listing, "-j", 1, "--owner", "@shop/web")
    assert ({f["path"] for f in own["functions"]}, own["failed"]) == ({"web/page.py"}, [])
    assert "owns nothing in 1 of the 2" in own["notices"][-1]


def test_json_can_be_limited_to_the_riskiest(shop):
    whole, cut = (faultcast_json("scan", shop.path, *option) for option in (["--top", 1], ["--limit", 1]))
    assert cut["functions"] == whole["functions"][:1]
    assert cut["totals"]["functions"] == len(whole["functions"]) > 1
