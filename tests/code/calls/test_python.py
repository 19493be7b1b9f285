import json
import subprocess
import sys
from textwrap import dedent

import pytest

from tests.code.calls.graphs import Graph, edges

SHOP = {
    "src/shop/__init__.py": "from .cart import *\nfrom .prices import gross as price\n",
    "src/shop/prices.py": """
        import functools

        def logged(function):
            return function

        @logged
        def tax(amount):
            return amount // 5

        def gross(amount):
            return amount + tax(amount)

        def apply(rule, amount):
            return rule(amount)

        def halve(amount):
            return amount // 2

        RULES = {"sale": halve, "none": int}
    """,
    "src/shop/cart.py": """
        from . import prices

        class Item:
            def __init__(self, cost):
                self.cost = cost

            @property
            def price(self):
                return prices.gross(self.cost)

            def label(self):
                return self.kind()

            def kind(self):
                return "item"

        class Gift(Item):
            def __init__(self):
                super().__init__(0)

            def kind(self):
                return "gift"

        class Lock:
            def __enter__(self):
                return self

            def __exit__(self, *error):
                pass

            def check(self):
                pass

        class Cart:
            def __init__(self):
                self.items: "list[Item]" = []
                self.lock = Lock()

            @classmethod
            def of(cls, *items) -> "Cart":
                cart = cls()
                cart.items.extend(items)
                return cart

            def total(self):
                with self.lock as held:
                    held.check()
                    amount = 0
                    for item in self.items:
                        item.label()
                        amount += item.price
                return prices.apply(prices.RULES["sale"], amount)
    """,
    "run.py": """
        import shop
        from shop import Cart, Gift

        def main():
            Cart.of(shop.Item(10), Gift()).total()
            shop.price(3)

        if __name__ == "__main__":
            main()
    """,
}

RECORDER = """
import inspect, json, os, runpy, sys
calls = set()
def name(code):
    stem = os.path.basename(code.co_filename)[:-3]
    return stem if code.co_name == "<module>" else f"{stem}:{code.co_qualname}"
def record(frame, event, _):
    codes = frame.f_back and (frame.f_back.f_code, frame.f_code)
    ours = codes and all(code.co_filename.startswith(os.getcwd()) for code in codes)
    if event == "call" and ours and frame.f_code.co_flags & inspect.CO_OPTIMIZED:
        calls.add(" -> ".join(map(name, codes)))
sys.path.insert(0, os.path.abspath("src"))
sys.setprofile(record)
runpy.run_path(os.path.abspath("run.py"), run_name="__main__")
sys.setprofile(None)
print(json.dumps(sorted(calls)))
"""


def test_the_graph_is_what_the_interpreter_runs(tmp_path):
    for path, text in SHOP.items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(dedent(text))
    ran = subprocess.run([sys.executable, "-c", RECORDER], cwd=tmp_path, capture_output=True, check=True)
    assert len(json.loads(ran.stdout)) > 15
    assert Graph(SHOP).edges == set(json.loads(ran.stdout))


def test_a_shared_name_joins_nothing():
    graph = Graph(
        {
            "a.py": "def save(): pass\nclass Store:\n    def get(self): pass\n",
            "b.py": "import json\ndef use(thing):\n    thing.get()\n    save()\n    json.loads('')\n",
            "tools/json.py": "def loads(text): pass\n",
        }
    )
    assert graph.edges == set()
    assert (graph.whole.call_sites, graph.whole.resolved_sites, graph.whole.external_sites) == (3, 0, 2)


def test_a_parameter_hides_a_function():
    assert Graph({"a.py": "def run(): pass\ndef use(run):\n    run()\n"}).edges == set()


def test_namespace_packages_and_neighbouring_scripts():
    graph = Graph(
        {
            "one/src/corp/billing/pay.py": "def pay(): pass\n",
            "two/src/corp/mail/send.py": "from corp.billing import pay\ndef send(): pay.pay()\n",
            "tools/a/helper.py": "def here(): pass\n",
            "tools/b/helper.py": "def here(): pass\ndef only_there(): pass\n",
            "tools/a/job.py": "import helper\nhelper.here()\nhelper.only_there()\n",
        }
    )
    assert graph.edges == edges("send:send -> pay:pay\njob -> helper:here")
    assert len(graph.whole.calls) == 2


def test_a_package_scanned_from_inside():
    graph = Graph({"__init__.py": "pass", "a.py": "def f(): pass", "b.py": "from shop.a import f\nf()"})
    assert graph.edges == {"b -> a:f"}


def test_diamond_inheritance_follows_pythons_order():
    source = """
        class A:
            def f(self): pass
        class B(A): pass
        class C(A):
            def f(self): pass
        class D(B, C): pass
        D().f()
    """
    assert Graph({"m.py": source}).edges == {"m -> m:C.f"}


def test_functions_handed_to_other_libraries_are_reached():
    source = """
        import threading
        def work(): pass
        def start():
            def key(row): pass
            def never(): pass
            threading.Thread(target=work).start()
            return sorted([], key=key)
    """
    assert Graph({"m.py": source}).edges == edges("m:start -> m:work, m:start.key")


def test_a_decorator_does_not_mix_up_the_functions_it_returns():
    source = """
        def same(f): return f
        @same
        def a(): pass
        @same
        def b(): pass
        def use(): a()
    """
    graph = Graph({"m.py": source})
    assert graph.edges - graph.guessed == edges("m -> m:same\nm:use -> m:a")
    assert graph.guessed == {"m -> m:b"}  # Nothing calls it, so the decorator may register it.


def test_weights_follow_conditions_loops_and_error_paths():
    source = """
        def plain(): pass
        def sometimes(): pass
        def often(): pass
        def rarely(): pass
        def use(rows):
            plain()
            plain()
            if rows:
                sometimes()
            try:
                for row in rows:
                    often()
            except OSError:
                rarely()
    """
    weights = {edge.rpartition(":")[2]: weight for edge, weight in Graph({"m.py": source}).weights.items()}
    assert weights == {"plain": 2, "sometimes": 0.5, "often": 3, "rarely": 0.05}


@pytest.mark.parametrize(
    "manifest",
    [
        {"pyproject.toml": '[project.scripts]\nshop = "shop.cli:start"\n'},
        {"pyproject.toml": b'\xef\xbb\xbf[tool.poetry.scripts]\r\nshop = "shop.cli:start"\r\n'},
        {
            "setup.cfg": "[options.entry_points]\nconsole_scripts =\n  shop = shop.cli:start\n".encode(
                "utf-16"
            )
        },
        {"setup.py": "setup(entry_points={'console_scripts': ['shop=shop.cli:start']})"},
    ],
)
def test_entry_points(manifest):
    source = """
        def start(): pass
        @app.route("/")
        def index(): pass
        @mock.patch("a.b")
        def patched(): pass
        def _hidden(): pass
    """
    graph = Graph({"src/shop/cli.py": source, "src/shop/__main__.py": "print()", **manifest})
    assert graph.entries == {"cli:start", "cli:index", "__main__"}
    assert graph.public == {"cli:start", "cli:index", "cli:patched"}


def test_descriptors_and_operators():
    source = """
        class Setting:
            def __get__(self, instance, owner): pass
        class Money:
            debug = Setting()
            def __add__(self, other): pass
            def __sub__(self, other): pass
        def use(money: Money):
            return money.debug, money + 1
    """
    assert Graph({"m.py": source}).edges == edges("m:use -> m:Setting.__get__, m:Money.__add__")


def test_a_pluggy_hook_runs_its_marked_implementations():
    graph = Graph(
        {
            "host.py": "def run(manager):\n    manager.hook.started()\n",
            "one.py": "@hookimpl\ndef started(): pass\n",
            "two.py": "class Plugin:\n    @host.hookimpl(trylast=True)\n    def started(self): pass\n",
            "decoy.py": "def started(): pass\n",
        }
    )
    assert graph.weights == {"host:run -> one:started": 1, "host:run -> two:Plugin.started": 1}


def test_a_visitor_reaches_the_methods_that_it_picks_by_name():
    graph = Graph(
        {
            "m.py": """
                import ast
                class Walker:
                    def walk(self, node): getattr(self, f"on_{node.kind}")(node)
                    def leave(self, node): getattr(self, "after_" + node.kind)(node)
                class Printer(Walker):
                    def on_name(self, node): pass
                    def after_name(self, node): pass
                class Unrelated:
                    def on_name(self, node): pass
                    def visit(self, node): pass
                    def visit_Call(self, node): pass
                class Names(ast.NodeVisitor):
                    def visit_Name(self, node): pass
                def main(tree):
                    Names().visit(tree)
                    Unrelated().visit(tree)
            """
        }
    )
    assert graph.edges == edges("""
        m:Walker.walk -> m:Printer.on_name
        m:Walker.leave -> m:Printer.after_name
        m:main -> m:Names.visit_Name, m:Unrelated.visit
    """)
