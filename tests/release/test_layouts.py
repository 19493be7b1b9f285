"""A drawing that a release exported opens as it was drawn."""

import json

import pytest

from tests.browser import browser, page  # noqa: F401


def test_every_element_keeps_its_place(written, page, tmp_path):  # noqa: F811
    pytest.importorskip("fastapi")
    from tests.web.serving import Server
    from tests.web.workbench import Workbench

    with Server(tmp_path / "workbench.db") as server:
        bench = Workbench(page, server, problems := [])
        for kind in ("blocks", "markov", "network"):
            then = json.loads((written / kind / "exported.json").read_text())
            bench.import_file("model.json", then)
            bench.wait_until_solved()
            now = bench.exported()["layout"]
            assert now == now | then["layout"]
    assert problems == []
