import json

import pytest

from tests.support import faultcast


@pytest.fixture
def project(repo):
    repo.commit("Start", {"shop.py": "def total(a):\n    return a + 1\n"})
    return repo.path


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("x.HTML", "<!doctype html"),
        ("x.json", "{"),
        ("x.csv", "path,"),
        ("x.md", "#"),
        ("x.txt", "1 function"),
    ],
)
def test_the_format_comes_from_the_name(project, name, start):
    faultcast("scan", "-o", name, cwd=project)
    assert (project / name).read_text("utf-8-sig").lower().startswith(start)


def test_a_given_format_wins_in_either_order(project):
    faultcast("scan", "--format", "sarif", "-o", "a.json", cwd=project)
    faultcast("scan", "-o", "b.png", "--format", "sarif", cwd=project)
    assert all("runs" in json.loads((project / name).read_text()) for name in ("a.json", "b.png"))


def test_a_picture_is_never_filled_with_text(project):
    done = faultcast("scan", "-o", "x.png", cwd=project, expect=2)
    assert "named like png" in done.stderr
    assert not (project / "x.png").exists()
