"""Scans that follow another: what they load, and that the cache changes no result."""

import subprocess
import sys

from faultcast.code.calls import cached
from faultcast.code.scanning.scan import ScanOptions, scan_repository

DB = "def save(n):\n    return n\n\ndef load(n):\n    return n\n"


def shop(call):
    return {"db.py": DB, "shop.py": f"import db\n\ndef main():\n    {call}\n\nmain()\n"}


def test_a_parser_that_also_resolves_the_calls_gives_the_result_of_an_empty_cache(repo, monkeypatch):
    monkeypatch.setattr(cached, "WORKER_BYTES", 0)
    links = []
    for call in ("print(1)", "db.save(db.load(1))", "print(1)"):
        repo.commit("Change a call", shop(call))
        result = scan_repository(repo.path, ScanOptions(jobs=2))
        assert result == scan_repository(repo.path, ScanOptions(jobs=1, cache=False))
        links.append(len(result.reliability.links))
    assert links == [0, 1, 0]


def test_neither_a_stored_result_nor_starting_to_read_needs_numpy(repo):
    repo.commit("Start", shop("db.save(1)"))
    scan_repository(repo.path)
    program = (
        "import sys, faultcast.code.scanning.reading\n"
        "from faultcast.code.scanning.scan import scan_repository\n"
        "print(len(scan_repository('.').functions), 'numpy' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], cwd=repo.path, text=True) == "3 False\n"
