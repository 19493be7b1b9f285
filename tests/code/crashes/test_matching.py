"""From stack traces to today's functions."""

import base64
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from faultcast.cache import Cache
from faultcast.code.crashes.counting import find_crashes
from faultcast.code.project.files import Project
from faultcast.code.stacks.paths import FramePathIndex
from faultcast.code.stacks.source_maps import SourceMap
from faultcast.errors import FaultcastError
from tests.support import Repo

HERE = Path(__file__).parent
RECORDED = HERE / "recorded"
EXPECTED = {
    "c/cart.cpp": {
        "Cart.price_of": (1, "heap-use-after-free"),
        "add_tax": (2, "undefined-behavior"),
        "keep_receipt": (1, "memory-leak"),
    },
    "dotnet/Cart.cs": {
        "Cart.PriceOf": (2, "System.FormatException"),
        "Cart.Split": (3, "System.DivideByZeroException"),
    },
    "go/cart/cart.go": {"Cart.PriceOf": (1, "index out of range"), "Pay.(anonymous)": (1, "panic")},
    "java/com/example/shop/Cart.java": {
        "Cart.priceOf": (1, "java.lang.NumberFormatException"),
        "Cart.split": (1, "java.lang.ArithmeticException"),
    },
    "java/com/example/shop/Main.java": {"Main.main": (1, "com.example.shop.Main$Declined")},
    "node/cart.js": {"Cart.priceOf": (4, "TypeError"), "split": (1, "RangeError")},
    "node/main.js": {"anonymous.(setTimeout callback)": (1, "RangeError")},
    "php/Cart.php": {"Cart.split": (2, "DivisionByZeroError"), "Cart.pay": (1, "DomainException")},
    "python/main.py": {"library": (1, "json.decoder.JSONDecodeError"), "segfault": (1, "Segmentation fault")},
    "python/shop/cart.py": {"Cart.price_of": (8, "KeyError"), "split": (5, "ZeroDivisionError")},
    "ruby/cart.rb": {"Cart.split": (2, "ZeroDivisionError")},
    "rust/src/cart.rs": {"Cart.price_of": (3, "panic")},
    "typescript/basket.ts": {"priceOf": (1, "TypeError")},
}


def found(folder, *logs):
    with Project(folder) as project:
        return find_crashes(project, logs, Cache.open(True))


def table(crashes):
    by_path = {}
    for own in crashes.functions:
        by_path.setdefault(own.path, {})[own.function] = (own.count, *own.types)
    return by_path


def names(crashes):
    return [f"{own.path}::{own.function}" for own in crashes.functions]


def shop_files():
    files = (path for path in (HERE / "shop").rglob("*") if path.is_file() and path.suffix != ".pyc")
    return {path.relative_to(HERE / "shop").as_posix(): path.read_text() for path in files}


def test_each_real_crash_is_found_in_its_function_and_again_after_every_line_has_moved(tmp_path):
    repo, logs = Repo(tmp_path / "repo"), sorted(RECORDED.glob("*.log"))
    repo.commit("Open the shop", shop_files())
    crashes = found(repo.path, *logs)
    assert (table(crashes), crashes.unmatched, crashes.notices) == (EXPECTED, 0, [])
    overload = next(own for own in crashes.functions if own.path.endswith("java") and "price" in own.function)
    assert (overload.line, [caller.split("::")[1] for caller in overload.callers]) == (
        10,
        ["Cart.total", "Main.chained", "Main.main"],
    )

    # Four lines further down, the overload that did not crash stands where the other stood.
    moved = {path: text.replace("\n", "\n" * 5, 1) for path, text in shop_files().items()}
    repo.commit("Make room", moved)
    # A frame with only a line, and no neighbour in its file, tells nothing of its version.
    logs = [
        log
        for log in logs
        if log.stem not in ("rust-backtrace-0", "sanitizer-overflow", "node-anonymous", "php-monolog")
    ]
    again = {(own.path, own.function, own.line - 4) for own in found(repo.path, *logs).functions}
    assert again == {
        (own.path, own.function, own.line) for own in crashes.functions if own.path != "node/main.js"
    }


CART = """\
class Cart:
    def total(self, items):
        prices = [item["price"] for item in items]
        return sum(prices)


class Order:
    def total(self, items):
        count = len(items)
        return 100 / count


def receipt(items):
    lines = [str(item) for item in items]
    heading = lines[0].upper()
    return heading + " and more"
"""
MAIN = "import sys\nfrom shop import cart\n\n\ndef run():\n    eval(sys.argv[1])\n\n\nrun()\n"


@pytest.fixture
def shop(repo, tmp_path):
    """A repository, and a function that crashes its first version on another machine."""
    files = {"shop/cart.py": CART, "main.py": MAIN}
    repo.commit("Open the shop", files)
    shutil.copytree(repo.path, tmp_path / "server", ignore=shutil.ignore_patterns(".git"))

    def crash(call):
        run = subprocess.run(
            [sys.executable, "-S", "main.py", call], cwd=tmp_path / "server", capture_output=True
        )
        (tmp_path / "app.log").write_bytes(run.stderr)
        return tmp_path / "app.log"

    return repo, crash


def test_a_function_is_followed_through_a_new_name_a_move_and_edits_not_yet_committed(shop):
    repo, crash = shop
    log, renamed = crash("cart.receipt([])"), CART.replace("def receipt", "def summary")
    repo.commit("Rename", {"shop/cart.py": renamed})
    assert names(found(repo.path, log)) == ["shop/cart.py::summary"]
    repo.commit("Move the file", {"shop/cart.py": None, "store/basket.py": "import os\n\n" + renamed})
    assert names(found(repo.path, log)) == ["store/basket.py::summary"]
    classes, function = renamed.split("def summary")
    repo.commit("Move the function", {"store/basket.py": classes, "store/paper.py": "def summary" + function})
    (repo.path / "store/paper.py").write_text("import os\n\n\ndef slip" + function)
    assert [(own.path, own.function, own.line) for own in found(repo.path, log).functions] == [
        ("store/paper.py", "slip", 4)
    ]


def test_a_deleted_function_is_blamed_neither_on_its_caller_nor_on_what_stands_in_its_place(shop):
    repo, crash = shop
    log = crash("cart.receipt([])")
    repo.commit("Drop receipts", {"shop/cart.py": CART.partition("def receipt")[0]})
    repo.commit(
        "Add tax", {"shop/cart.py": CART.partition("def receipt")[0] + "def tax():\n" + "    a()\n" * 5}
    )
    crashes = found(repo.path, log)
    assert (crashes.functions, crashes.unmatched) == ([], 1)
    assert "1 of 1 stack traces matched no function" in crashes.notices[0]
    assert "ends in receipt in cart.py" in crashes.notices[0]


def test_of_two_methods_of_one_name_the_version_that_ran_decides(shop):
    repo, crash = shop
    log = crash("cart.Order().total([])")
    repo.commit("Explain", {"shop/cart.py": "# A note.\n" * 6 + CART}, days=200)
    assert names(found(repo.path, log)) == ["shop/cart.py::Order.total"]
    # Without the text of its lines, the trace fits today's other method too, and only its date tells.
    frames = "".join(line for line in log.read_text().splitlines(True) if not line.startswith("    "))
    log.write_text("2020-03-01 10:00:00 ERROR failed\n" + frames)
    assert names(found(repo.path, log)) == ["shop/cart.py::Order.total"]


def test_only_the_named_folder_counts_and_a_file_named_twice_counts_once(shop):
    repo, crash = shop
    log = crash("1 / 0")
    assert table(found(repo.path, log, log)) == {"main.py": {"run": (1, "ZeroDivisionError")}}
    assert found(repo.path / "shop", log).notices == ["1 of 1 stack traces end outside shop."]
    with pytest.raises(FaultcastError, match="does not exist"):
        found(repo.path, "absent.log")


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("C:\\build\\shop\\cart.py", "src/shop/cart.py"),
        ("/venv/lib/python3.12/site-packages/shop/cart.py", "src/shop/cart.py"),
        ("/venv/lib/python3.12/site-packages/other/cart.py", None),
        ("/usr/lib/python3.12/random.py", None),
        ("/usr/lib/node_modules/mall/lib/index.js", "lib/index.js"),
        ("/app/node_modules/express/lib/index.js", None),
        ("/go/pkg/mod/github.com/me/mall/v2@v2.1.0/web/server.go", "web/server.go"),
        ("/go/pkg/mod/github.com/you/other@v1.0.0/web/server.go", None),
        ("/root/.cargo/git/checkouts/other-0123456789abcdef/1a2b3c4/lib/index.js", None),
        ("/app/vendor/github.com/you/other/web/server.go", None),
        ("C:\\Python312\\Lib\\random.py", None),
        ("com/mall/util/Text.java", "java/com/mall/util/Text.java"),
        ("org/apache/util/Text.java", None),
    ],
)
def test_the_projects_files_are_told_from_other_peoples(file, expected):
    paths = ["src/shop/cart.py", "random.py", "lib/index.js", "web/server.go", "java/com/mall/util/Text.java"]
    assert FramePathIndex(paths, "mall").find(file).paths == ([expected] if expected else [])


@pytest.mark.parametrize("kept", ["beside the script", "inline", "damaged", "nowhere"])
def test_a_source_map_in_the_projects_ignored_build_folder(repo, tmp_path, kept):
    basket = shop_files()["typescript/basket.ts"]
    # The map holds the source of its build, so it does not matter that the function has moved since.
    repo.commit("Open", {"typescript/basket.ts": "\n" * 9 + basket, ".gitignore": "dist\n"})
    log = shutil.copy(RECORDED / "node-bundled.log", tmp_path)
    (dist := repo.path / "typescript/dist").mkdir()
    text = (RECORDED / "bundle.js.map").read_bytes()
    if kept == "inline":
        (dist / "bundle.js").write_bytes(
            b"\n//# sourceMappingURL=data:application/json;base64," + base64.b64encode(text)
        )
    elif kept != "nowhere":
        (dist / "bundle.js.map").write_bytes(text[:99] if kept == "damaged" else text)
    crashes = found(repo.path, log)
    assert names(crashes) == ([] if kept in ("damaged", "nowhere") else ["typescript/basket.ts::priceOf"])
    assert any("damaged" in notice for notice in crashes.notices) == (kept == "damaged")


@pytest.mark.skipif(not shutil.which("node"), reason="needs node")
def test_every_place_in_a_bundle_is_mapped_as_node_maps_it():
    script = """const map = new (require("module").SourceMap)(JSON.parse(fs.readFileSync(process.argv[1])));
    const entries = Array.from({length: 190}, (_, column) => map.findEntry(0, column));
    console.log(JSON.stringify(entries.map((entry) => [entry.originalSource, entry.originalLine + 1])))"""
    expected = json.loads(subprocess.check_output(["node", "-e", script, RECORDED / "bundle.js.map"]))
    text = (RECORDED / "bundle.js.map").read_text()
    sections = {"version": 3, "sections": [{"offset": {"line": 2, "column": 5}, "map": json.loads(text)}]}
    for content, line, shift in ((text, 1, 1), (json.dumps(sections), 3, 6)):
        ours = SourceMap(content.encode(), "")
        assert [list(ours.original(line, column + shift)[:2]) for column in range(190)] == expected
