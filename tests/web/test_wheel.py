import json
import os
import subprocess
import sys
import zipfile

from hatchling.builders.wheel import WheelBuilder

from tests.support import ROOT

LIST_EXAMPLES = """
from faultcast.web import examples
print(examples.__file__)
print(examples.read_examples(print).decode())
"""


def test_the_wheel_holds_the_pages_and_finds_its_examples(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    site = tmp_path / "site"
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    environment = os.environ | {"PYTHONPATH": str(site)}
    output = subprocess.check_output([sys.executable, "-c", LIST_EXAMPLES], cwd=tmp_path, env=environment)
    origin, _, listing = output.partition(b"\n")
    assert origin.decode().startswith(str(site))
    kinds = {example["kind"] for example in json.loads(listing)}
    assert kinds == {"blocks", "network", "markov", "tree", "growth"}

    def assets(root):
        folder = root / "faultcast/web/static"
        return {path.relative_to(folder) for path in folder.rglob("*.*")}

    assert assets(site) == assets(ROOT / "analyzer")
