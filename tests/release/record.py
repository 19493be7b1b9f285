"""Write a release's fixtures. Run it from this checkout, with a Python that has that release installed:

python -m tests.release.record COMMIT
"""

import json
import os
import random
import shutil
import sqlite3
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import faultcast_models
from tests.browser import find_chromium
from tests.code.training.projects import troubled_project
from tests.release import surface
from tests.release.project import CHIP, shop
from tests.support import faultcast
from tests.web.serving import Server
from tests.web.workbench import Workbench

MODELS = {
    "blocks": ("bridge.csv", "sensors.json", "web-shop.yaml"),
    "growth": ("weekly-counts.csv",),
    "markov": ("cubesat.yaml", "service.csv"),
    "network": ("backbone.json", "office.csv", "ring.graphml"),
    "tree": ("cooling.xml",),
}
DRAWN = {"blocks": "web-shop.yaml", "markov": "cubesat.yaml", "network": "backbone.json"}
SETTINGS = """\
version = 1
model = "history"
threshold = 0.2
exclude = ["main.py"]
include = ["docs/conf.py"]
max-file-size = 100000
fix_pattern = "^Fix"
fix_commits = ["{commit}"]
order = 1
gamma = 0.01
entries = ["shop/billing.py::bill"]

[check]
margin = 0.2
max_complexity = 30
max_risk = 0.99
max_reliability_drop = 0.5
warn_only = true
fail_on_skipped = true
baseline = "accepted.jsonl"
"""


def write_json(path, value):
    path.write_text(json.dumps(value, indent=1) + "\n")


def record_repository(folder, scratch, repo, troubled):
    (folder / "faultcast.toml").write_text(SETTINGS.format(commit=repo.git("rev-parse", "HEAD")))
    faultcast("trace", "--output", folder / "run.trace", "--", sys.executable, "-B", "main.py", cwd=repo.path)
    faultcast("train", "--repo", troubled.path, "-o", folder / "from-history.npz")
    chance = random.Random(0)
    rows = [(loc := chance.randint(1, 90), 1 + loc // 5, chance.random() < loc / 120) for _ in range(300)]
    table = scratch / "table.csv"
    table.write_text("loc,cyclomatic,defective\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rows))
    faultcast("train", "--data", table, "--no-evaluate", "-o", folder / "from-table.npz")
    risks = {
        name: surface.as_json(["scan", "--model", folder / name], repo.path)["functions"][0]["risk"]
        for name in ("from-history.npz", "from-table.npz")
    }
    write_json(folder / "risks.json", risks)
    probe = ("probe", "--base", "HEAD~1", "--output", folder / "probe.json")
    faultcast(*probe, "--", sys.executable, "-B", "main.py", cwd=repo.path)
    shutil.copytree(Path(faultcast_models.__file__).with_name("weights") / "changes", folder / "changes")
    write_json(folder / "changes/log-odds.json", surface.change_risk(folder / "changes"))
    repo.commit("Add a chip", {"chip.js": CHIP})
    faultcast("check", "--all", "--update-baseline", cwd=repo.path)
    shutil.copy(repo.path / ".faultcast/baseline.jsonl", folder)
    corpus = Path(faultcast_models.__file__).with_name("corpus.toml").read_text()
    (folder / "corpus.toml").write_text("".join(corpus.splitlines(keepends=True)[:8]))


def record_models(folder, scratch):
    """The examples, and three of them as the workbench stores and exports them."""
    examples = Path(faultcast_models.__file__).parents[2] / "examples"
    for kind, names in MODELS.items():
        (folder / kind).mkdir()
        for name in names:
            shutil.copy(examples / kind / name, folder / kind)
    with Server(scratch / "workbench.db") as server, sync_playwright() as driver:
        bench = Workbench(driver.chromium.launch(executable_path=find_chromium()).new_page(), server, [])
        for kind, name in DRAWN.items():
            bench.import_file(name, (folder / kind / name).read_bytes())
            bench.wait_until_solved()
            write_json(folder / kind / "exported.json", bench.exported())
        server.solve("network", json.loads((folder / "network/backbone.json").read_text()))
        routes = surface.routes(server)
    with sqlite3.connect(scratch / "workbench.db") as database:
        database.execute("VACUUM INTO ?", [str(folder / "workbench.db")])
    files = [path for kind in MODELS for path in sorted((folder / kind).iterdir())]
    solved = {
        f"{p.parent.name}/{p.name}": surface.as_json(["solve", p.parent.name, p], folder) for p in files
    }
    (folder / "solved.json").write_text(json.dumps(solved) + "\n")
    return routes


def main(commit):
    folder = Path(__file__).resolve().parent / "fixtures" / commit
    folder.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        os.environ["FAULTCAST_CACHE"] = str(scratch / "cache")
        repo, troubled = shop(scratch / "shop"), troubled_project(scratch / "troubled")
        known = {"python": surface.python_names(), "flags": surface.flags()}
        known["json"] = surface.json_keys(repo, troubled)
        record_repository(folder, scratch, repo, troubled)
        write_json(folder / "surface.json", known | {"routes": record_models(folder, scratch)})


if __name__ == "__main__":
    main(sys.argv[1])
