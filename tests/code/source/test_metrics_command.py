import csv
import io
import os
import sys

import lizard
import pytest
from radon.complexity import cc_visit
from radon.metrics import h_visit, mi_visit

from tests.code.source.measuring import complexities, measured, only
from tests.support import faultcast, faultcast_json

CODE = "def f(a):\n  # why\n  assert a\n  try:\n    return a + 1 if a else 2\n  finally:\n    g()\n"


def test_json_lists_every_file_and_is_the_same_from_the_cache(tmp_path, cache_folder):
    for name, content in {
        "tests/test_a.py": CODE,
        "b.go": "\0\1\2",
        "node_modules/c.js": "",
        "d.txt": "",
    }.items():
        (tmp_path / "p" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "p" / name).write_text(content)
    result = faultcast_json("metrics", ".", "tests", "d.txt", cwd=tmp_path / "p")
    (function,) = result["functions"]
    assert (function["path"], function["name"], function["end_line"]) == ("tests/test_a.py", "f", 7)
    assert function["metrics"]["cyclomatic"] == result["modules"][0]["metrics"]["cyclomatic"] == 2
    assert [entry["path"] for entry in result["skipped"]] == ["b.go", "d.txt", "node_modules"]
    assert faultcast_json("metrics", ".", "d.txt", cwd=tmp_path / "p") == result


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's file names")
def test_links_pipes_and_odd_names(tmp_path):
    names = sorted(["größe.py", "-a 'b'.py", os.fsdecode(b"\xff.py"), "\x1b[2J.py"])
    for name in names:
        (tmp_path / name).write_text(CODE)
    (tmp_path / "loop").symlink_to(tmp_path)
    (tmp_path / "link.py").symlink_to("größe.py")
    os.mkfifo(tmp_path / "pipe.py")
    result = faultcast_json("metrics", ".", cwd=tmp_path)
    assert [function["path"] for function in result["functions"]] == names
    assert [entry["path"] for entry in result["skipped"]] == ["link.py", "loop", "pipe.py"]
    assert "\x1b" not in faultcast("metrics", ".", cwd=tmp_path).stdout


def test_text_on_a_console_that_lacks_the_characters(tmp_path):
    (tmp_path / "a.py").write_text("def 数(): pass\n" + CODE, encoding="utf-8")
    shown = faultcast("metrics", "a.py", cwd=tmp_path, env={"PYTHONIOENCODING": "cp1252"}).stdout
    assert "a.py:1  \\u6570" in shown
    assert "2 functions in 1 file" in shown
    assert "a.py:1 " not in faultcast("metrics", "a.py", "--top", 1, cwd=tmp_path).stdout


def test_csv_holds_no_formula_and_reports_what_it_left_out(tmp_path):
    (tmp_path / "=1+1.py").write_text(CODE)
    (tmp_path / "bad.py").write_text("def (")
    done = faultcast("metrics", ".", "--format", "csv", cwd=tmp_path)
    (row,) = csv.DictReader(io.StringIO(done.stdout))
    assert (row["path"], row["cyclomatic"]) == ("'=1+1.py", "2")
    assert "bad.py: cannot be parsed" in done.stderr


def test_a_missing_path_is_bad_input(tmp_path):
    assert "nowhere does not exist" in faultcast("metrics", "nowhere", cwd=tmp_path, expect=2).stderr


def test_the_lizard_engine_gives_lizards_numbers():
    analyzer = lizard.FileAnalyzer(lizard.get_extensions(["halstead"]))
    (theirs,) = analyzer.analyze_source_code("a.py", CODE).function_list
    ours = only("a.py", CODE, engine="lizard").metrics
    assert (ours.cyclomatic, ours.loc) == (theirs.cyclomatic_complexity, theirs.nloc)
    assert ours.halstead_effort == pytest.approx(theirs.halstead_effort, abs=0.01)


def test_the_radon_engine_gives_radons_numbers():
    file = measured("a.py", CODE, engine="radon")
    metrics = file.functions[0].metrics
    assert metrics.cyclomatic == cc_visit(CODE)[0].complexity == 3
    assert metrics.halstead_volume == pytest.approx(h_visit(CODE).total.volume, abs=0.001)
    assert file.metrics.maintainability == pytest.approx(mi_visit(CODE, multi=True), abs=0.001)
    method = 'class K:\n    def m(self):\n        return """\nat the margin"""\n'
    assert complexities("a.py", method, engine="radon") == [("K.m", 1)]
