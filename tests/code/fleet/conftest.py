import pytest

from tests.code_samples import plain, tangled
from tests.support import Repo


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    """Workers import nothing from the current folder, and must find these tests."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def listing(tmp_path, cache_folder):
    """Two sound repositories, and one whose objects are lost."""
    Repo(tmp_path / "calm").commit("Start", {"a.py": plain("f")})
    Repo(tmp_path / "wild").commit("Start", {"b.py": tangled("g") + plain("h")})
    broken = Repo(tmp_path / "broken")
    broken.commit("Start", {"c.py": plain("k")})
    broken.lose_object("HEAD^{tree}")
    (tmp_path / "list.txt").write_text("calm\nbroken\nwild\n")
    return tmp_path / "list.txt"
