import json

import pytest

from faultcast import FaultcastError
from faultcast.code.project.tracker import read_bugs
from tests.code.history.samples import module, pasts

GITLAB = """Title,Description,Issue ID,URL,State,Labels
Cart is lost,"Steps:
1. log in, then; wait",41,https://gitlab.example.org/shop/-/issues/41,Closed,"type::bug,cart"
Dark mode,,42,https://gitlab.example.org/shop/-/issues/42,Open,type::feature
"""
JIRA = """Summary;Issue key;Issue id;Issue Type;Labels;Labels
Cart is lost;SHOP-12;10012;Bug;cart;login
Debug page;SHOP-13;10013;Story;debugging;
"""
PAGE = [{"id": 900, "number": 41, "labels": [{"name": "bug"}]}, {"id": 901, "number": 42, "labels": []}]
JIRA_SEARCH = {"issues": [{"id": "10012", "key": "SHOP-12", "fields": {"issuetype": {"name": "Bug"}}}]}


@pytest.mark.parametrize(
    ("export", "ids"),
    [
        ("# our bugs\n#41\n\nSHOP-12  The cart is lost\nhttps://github.com/a/b/issues/7\n", "41 7 shop-12"),
        ("41, 43, 44", "41 43 44"),
        ("41\tCLOSED\tCart is lost, again\tbug\t2024-01-01\n", "41"),
        (GITLAB, "41"),
        (JIRA, "shop-12"),
        (json.dumps(PAGE) + json.dumps([{"number": 7, "type": {"name": "Bug"}}]), "41 7"),
        (json.dumps([{"id": 900, "iid": 41, "labels": ["bug"]}]), "41"),
        (json.dumps(JIRA_SEARCH), "shop-12"),
        ('[41, "SHOP-12"]', "41 shop-12"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_each_export_gives_its_bugs(export, ids, encoding):
    assert read_bugs(export.replace("\n", "\r\n").encode(encoding), "bugs").ids == ids.split()


def test_issues_that_are_left_out_are_counted():
    assert read_bugs(JIRA.encode(), "bugs.csv").notice.startswith("Of the 2 issues in bugs.csv, only the 1 ")


@pytest.mark.parametrize(
    ("content", "complaint"),
    [(None, "does not hold"), (b"41\nsoon\n", "line 2: 'soon'"), (b"[{", "JSON"), (b'[{"a": 1}]', "entry 1")],
)
def test_a_bad_export_is_refused_with_its_cause(content, complaint):
    with pytest.raises(FaultcastError, match=complaint):
        read_bugs(content, "bugs")


def test_commits_that_mention_a_bug_add_to_the_built_in_rule(repo):
    values = dict.fromkeys(("alpha", "beta", "gamma", "delta", "epsilon"), 1)
    settings = {"faultcast.toml": 'fix_issues = "bugs.txt"', "bugs.txt": "SHOP-12\n41\n"}
    repo.commit("Start", {"m.py": module(**values), **settings})
    messages = (
        "shop-12: keep the cart",
        "Sum anew (#41)",
        "Fix the total",
        "SHOP-123 more",
        "See a/b#41, #410",
    )
    for name, message in zip(values, messages, strict=True):
        values[name] = 2
        repo.commit(message, {"m.py": module(**values)})
    assert [pasts(repo)[name].fixes for name in values] == [1, 1, 1, 0, 0]
