"""Short ways to write Open-PSA, and SCRAM's answers to it."""

import shutil
import subprocess
from xml.etree import ElementTree

import pytest

needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
TIME = "<system-mission-time/>"


def tag(element, *children, **attributes):
    """A number becomes a <float>, and a bare word an <event>."""
    inside = "".join(
        f'<float value="{child!r}"/>'
        if not isinstance(child, str)
        else child
        if child.startswith("<")
        else f'<event name="{child}"/>'
        for child in children
    )
    listed = "".join(f' {key.replace("_", "-")}="{value}"' for key, value in attributes.items())
    return f"<{element}{listed}>{inside}</{element}>"


def basic(*names):
    return [tag("basic-event", name=name) for name in names]


def model(top, *more, data=(), **events):
    defined = [tag("define-basic-event", value, name=name) for name, value in events.items()]
    tree = tag("define-fault-tree", tag("define-gate", top, name="top"), name="tree")
    return tag("opsa-mef", tree, *more, tag("model-data", *defined, *data))


def scram_report(text, folder, *options):
    (folder / "model.xml").write_text(text, encoding="utf-8")
    command = ["scram", "--probability", "true", "--ccf", "true", *map(str, options), folder / "model.xml"]
    done = subprocess.run(command, capture_output=True)
    assert done.returncode == 0, done.stderr
    return ElementTree.fromstring(done.stdout)


def scram_top(text, folder, *options, top="top"):
    """The probability and the number of cut sets."""
    found = scram_report(text, folder, *options).find(f".//sum-of-products[@name='{top}']")
    return pytest.approx(float(found.get("probability")), rel=1e-5), int(found.get("products"))
