"""The hint broken-call. In each file, «old¦new» is the edit, and BREAKS ends a line that must be named."""

import random
import re

import pytest

from faultcast.code.check.run import CheckOptions, check_change
from faultcast.code.hints.breaks import finding
from faultcast.code.source.interfaces.signatures import Arguments
from faultcast.code.source.languages.python.interface import PythonReader
from faultcast.code.source.walker import walker_for
from tests.code.check.samples import staged
from tests.support import Repo

PYTHON = {
    "src/shop/__init__.py": "from shop.prices import total\nfrom . import prices\n",
    "src/shop/prices.py": """
def total(items«¦, tax»):
    return sum(items)

def «rounded¦round_to»(value):
    return value

def label(text, «width¦size»=1):
    return text

@registered
def wrapped(a«¦, b»):
    pass

def twice():
    return rounded(1)  # BREAKS
""",
    "src/shop/old.py": "«def legacy():\n    pass\n¦»",
    "src/shop/cart.py": """
import shop.prices
from . import prices as p
from .prices import label, wrapped
from .prices import rounded  # BREAKS
from .old import legacy  # BREAKS
from elsewhere import total
try:
    from .prices import rounded as maybe
except ImportError:
    pass

def run(items, given):
    shop.prices.total(items)  # BREAKS
    shop.total(items)  # BREAKS
    p.total(items)  # BREAKS
    p.total(*items)
    p.total()
    total(items)
    given.total(items)
    rounded(1)
    wrapped(1)
    label("a", 2)
    label("a", width=2)  # BREAKS

def shadowed(p):
    return p.total(1), [label("a", width=2) for label in p]
""",
    "src/shop/base.py": """
class Base:
    def __init__(self«¦, name»):
        self.save()  # BREAKS
    def save(self«¦, force»):
        self.step()
        self.late()
    def «hook¦on_save»(self):
        pass
    «def step(self): pass¦»
    «def late(self): pass¦»
    def load(self, key«¦, default=None»):
        self.late = print
""",
    "tests/test_base.py": """
from shop.base import Base

class Child(Base):
    def __init__(self):
        super().__init__()  # BREAKS
        Base.save(self)  # BREAKS
        Base.save(self, True)
    def hook(self):  # BREAKS
        pass
    def step(self):
        pass
    def load(self, key):  # BREAKS
        pass

class Loose(Base):
    def load(self, *args, **options):
        pass

class Mixed(Unknown, Base):
    def run(self):
        self.save()

def test_it(typed: Base):
    made = Base()  # BREAKS
    made.save()  # BREAKS
    typed.save()  # BREAKS
    with pytest.raises(TypeError):
        Base()
""",
}
JAVASCRIPT = {
    "lib/a.js": """
export function «gone¦fresh»() {}
export function more(a«¦, b») {}
export class Base {
  «close¦shut»() {}
  «open¦start»() {}
  static «make¦create»() {}
  run() {
    this.close() // BREAKS
    this.open?.()
    items.forEach(function () { this.close() })
  }
}
""",
    "lib/b.js": """
import { gone } from './a.js' // BREAKS
import { more, Base } from './a'
import * as a from './a.js'
import './old.js' // BREAKS
export { gone as again } from './a.js' // BREAKS
more(1)
a.gone() // BREAKS
Base.make() // BREAKS
const base = new Base()
base.close() // BREAKS
function shadowed(a, { Base }) { a.gone(); Base.make() }
class Child extends Base {
  open() {} // BREAKS
}
""",
    "lib/old.js": "«console.log(1)\n¦»",
    "lib/c.js": "function one() {}\nmodule.exports = {\n  «one,¦»\n  two() {},\n}\n",
    "lib/open.js": "«exports.one = 1¦»\nObject.assign(exports, others)\n",
    "lib/d.js": """
const { one, two } = require('./c') // BREAKS
const c = require('./c')
one()
c.one() // BREAKS
require('./open').one()
""",
    "lib/typed.ts": "import { gone } from './a'\n",
}
RUBY = {
    "lib/shop/cart.rb": """
module Shop
  class Cart
    def initialize(«¦owner»); end
    def add(item, «count¦amount»: 1); end
    def tag(«name: 1¦options»); end
    def «total¦sum»; end
    «def to_s; end¦»
    «def size; end¦alias_method :size, :sum»
    def self.load(path«¦, mode»); end
    def show
      total # BREAKS
      to_s + size
      tag(name: 1)
      self.add(1, count: 2)
      self.tag # BREAKS
    end
    def local(total) = total
  end
  «class Old; end¦»
end
""",
    "lib/shop/till.rb": """
module Shop
  class Till < Cart
    def initialize
      super() # BREAKS
    end
    def add(item, count: 1); end # BREAKS
    def ring(other)
      Cart.load('a') # BREAKS
      cart = Shop::Cart.new # BREAKS
      cart.total # BREAKS
      other.total
      Other::Cart.load('a')
      Old.new # BREAKS
    end
  end
end
""",
}
PHP = {
    "src/Cart.php": """<?php
namespace Shop;
interface Priced { public function price(«¦$tax = 0»); }
class Cart {
    public function __construct(«¦$owner») {}
    public function add($item«, $count¦») {}
    public static function «load¦open»($path) {}
    public function «Total¦total»() {}
    public function tag($«name¦label») {}
}
function helper($a«¦, $b») {}
«class Old {}¦»
""",
    "src/Till.php": """<?php
namespace App;
use Shop\\{Cart as Basket, Priced};
use function Shop\\helper;
class Till extends Basket implements Priced {
    public function __construct(private Basket $kept) {
        parent::__construct(); // BREAKS
    }
    public function price() {} // BREAKS
    public function ring(Basket $typed, $other) {
        $this->add(1, 2);
        $this->Total();
        $typed->tag(name: 1); // BREAKS
        $this->kept->tag(name: 1); // BREAKS
        $other->tag(name: 1);
        Basket::load('a'); // BREAKS
        new Basket; // BREAKS
        new Cart;
        helper(1); // BREAKS
        return new \\Shop\\Old(); // BREAKS
    }
}
""",
}
LIBRARY = {
    "pyproject.toml": "[project]\nname = 'shop'\n[tool.faultcast.check]\nenable = ['broken-call']\n",
    "README.md": "Override `Meta.get_fields`.\n",
    "shop/__init__.py": "from .core import «gone, ¦»Cart\nfrom .«core¦other» import moved\n«import os¦»\n",
    "shop/other.py": "x = 1\n«¦def moved(): pass»\n",
    "shop/core.py": """
«def gone(): pass¦»
«def moved(): pass¦»
«def helper(): pass¦»
class Cart:
    def add(self, item«, count=1¦»): pass
    «def _own(self): pass¦»

    «def old(self): warn(DeprecationWarning)¦»
""",
    "shop/meta.py": """
class Meta:
    def build(self):
        return self.get_fields(«kind=dict¦»)
    def get_fields(self, kind«¦=dict»): pass
""",
}


ENABLED = {"faultcast.toml": '[check]\nenable = ["broken-call"]\n'}


def hints_of(path, files):
    before, after = (
        {name: re.sub(r"(?s)«(.*?)¦(.*?)»", side, text) or None for name, text in files.items()}
        for side in (r"\1", r"\2")
    )
    repo = Repo(path)
    repo.commit("Start", before)
    repo.write(after)
    result = check_change(repo.path, CheckOptions(work_tree=True, reliability=False))
    return [hint for hint in result.hints if hint.kind == "broken-call"]


@pytest.mark.parametrize(
    "files", [PYTHON, JAVASCRIPT, RUBY, PHP], ids=["python", "javascript", "ruby", "php"]
)
def test_only_what_is_broken_for_certain_is_named(tmp_path, files):
    hints = hints_of(tmp_path, files | (ENABLED if files is RUBY else {}))
    lines = ((path, *each) for path, text in files.items() for each in enumerate(text.split("\n"), 1))
    assert {(h.path, h.line) for h in hints} == {(path, n) for path, n, line in lines if "BREAKS" in line}
    assert all("«" in files[h.cause.path].split("\n")[h.cause.line - 1] for h in hints)


def test_a_hint_says_what_does_not_fit_and_is_accepted_at_its_cause(tmp_path):
    files = {
        "a.py": "def f(a«¦, b»): pass\n\ndef g(«¦b»): pass  # faultcast: ignore[broken-call] next commit\n",
        "b.py": "from a import f, g\ndef run():\n    f(1)\n    g()\n",
    }
    [hint] = hints_of(tmp_path, files)
    assert (hint.message, hint.function) == ("This call of `f` no longer fits: it lacks `b`", "run")


def test_a_file_that_moves_leaves_imports_behind_on_both_sides(tmp_path):
    text = "import { b } from './b.js'\n" + "".join(f"export const a{n} = b({n})\n" for n in range(9))
    repo = Repo(tmp_path)
    repo.commit("Start", {"a.js": text, "b.js": "export function b() {}\n", "c.js": "import './a.js'\n"})
    repo.write({"a.js": None, "sub/a.js": text})
    hints = check_change(repo.path, CheckOptions(work_tree=True, reliability=False)).hints
    assert {(hint.path, hint.message) for hint in hints if hint.kind == "broken-call"} == {
        ("c.js", "Imports `./a.js`, which is gone"),
        ("sub/a.js", "Imports `./b.js`, which is gone"),
    }


def test_a_class_of_ruby_outlives_the_file_that_reopened_it(tmp_path):
    files = {
        "patch.rb": "«class TCPServer\n  def x; end\nend\nclass Net::HTTP\nend\nclass Own\nend\n¦»",
        "run.rb": "TCPServer.new(80)\nNet::HTTP.new(host)\nOwn.new\n",
    }
    assert [hint.message for hint in hints_of(tmp_path, files | ENABLED)] == ["Calls `Own`, which is gone"]


@pytest.mark.parametrize(
    "files",
    [
        {"patch.rb": "«class Parser\nend\n¦»", "run.rb": "Parser.new\n"},
        {"copy.php": "«<?php\nclass Parser {}\n¦»", "run.php": "<?php\nnew Parser();\n"},
    ],
)
def test_a_missing_class_that_may_be_a_librarys_is_named_only_on_request(tmp_path, files):
    assert hints_of(tmp_path / "default", files) == []
    (hint,) = hints_of(tmp_path / "enabled", files | ENABLED)
    assert hint.message == "Calls `Parser`, which is gone"


def test_a_package_keeps_a_compiled_module_that_it_no_longer_imports(tmp_path):
    files = {
        "loop/__init__.py": "«from loop import core\nfrom time import sleep\n¦»size = 1\n",
        "loop/core.pyx": "def start(): pass\n",
        "run.py": "import loop\n\nprint(loop.core, loop.sleep)\n",
    }
    assert [hint.message for hint in hints_of(tmp_path, files)] == ["Uses `sleep`, which is gone"]


def test_a_stray_init_file_above_a_package_breaks_no_import(repo):
    till = "from shop.prices import total\n\ntotal(1)\n"
    repo.commit("Start", {"src/shop/__init__.py": "", "src/shop/prices.py": "def total(a): ...\n"})
    repo.commit("Sell", {"src/shop/till.py": till})
    assert staged(repo, {"src/__init__.py": "", "src/shop/prices.py": "def total(a, b=1): ...\n"}).hints == []


def test_a_method_that_the_base_still_calls_was_not_renamed(tmp_path):
    base = "class Server:\n    def «handle¦wrap»(self, client):\n        return {}\n"
    own = {"own.py": "from server import Server\n\nclass Own(Server):\n    def handle(self, client): ...\n"}
    assert len(hints_of(tmp_path / "renamed", own | {"server.py": base.format("client")})) == 1
    assert hints_of(tmp_path / "kept", own | {"server.py": base.format("«client¦self.handle(client)»")}) == []


def test_a_module_that_is_now_made_from_a_template_is_not_gone(repo):
    users = {"app/__init__.py": "", "app/run.py": "from .models import Model\nfrom .views import View\n"}
    repo.commit("Start", users | {"app/models.py": "class Model: ...\n", "app/views.py": "class View: ...\n"})
    files = {"app/models.py": None, "app/views.py": None, "app/models/__init__.py_tmpl": "{{ model }}\n"}
    hints = [hint.message for hint in staged(repo, files).hints if hint.kind == "broken-call"]
    assert hints == ["Imports `.views`, which is gone"]


def test_a_library_is_told_what_it_takes_from_its_users(tmp_path):
    assert {hint.path: hint.message for hint in hints_of(tmp_path, LIBRARY)} == {
        "shop/__init__.py": "Drops `gone` from the public interface",
        "shop/core.py": "Drops the parameter `count` of `Cart.add` from the public interface",
        "shop/meta.py": "No longer passes `kind` to the public `Meta.get_fields`, "
        "which breaks users' overrides that require it",
    }


def test_what_a_library_drops_is_told_only_on_request(tmp_path):
    hints = hints_of(tmp_path, LIBRARY | {"pyproject.toml": "[project]\nname = 'shop'\n"})
    assert [hint.path for hint in hints] == ["shop/meta.py"]


def test_a_name_is_public_only_if_the_library_plainly_offers_it(tmp_path):
    files = {
        "pyproject.toml": LIBRARY["pyproject.toml"],
        "docs/api.rst": ".. module:: shop.tax\n.. autofunction:: rate\n\n    from setuptools import setup\n",
        "shop/__init__.py": "from .cart import Cart\n",
        "shop/tax.py": "x = 1\n«def rate(): pass\ndef setup(): pass¦»\n",
        "shop/other.py": "x = 1\n«def rate(): pass¦»\n",
        "shop/cart.py": "class Cart:\n    def add(self, «count=1¦**options»): pass\n\n"
        "    «def sync(self):\n        'For internal use.'¦»\n\n"
        "    «def total(self): pass¦»\n«¦Cart.__dict__['total']»\n",
        "php/composer.json": '{"name": "shop/shop"}',
        "php/README.md": "Make a `Till`.\n",
        "php/Till.php": "<?php\nclass Till {\n«  public function open() {}¦»\n}\n",
        "php/Drawer.php": "<?php\nclass Drawer {\n«  public function shut() {}¦»\n}\n",
    }
    assert {hint.path: hint.message for hint in hints_of(tmp_path, files)} == {
        "shop/tax.py": "Drops `rate` from the public interface",
        "php/Till.php": "Drops `Till.open` from the public interface",
    }


def test_a_change_that_keeps_every_head_is_not_searched(tmp_path, monkeypatch):
    monkeypatch.delattr(finding, "find_breaks")
    files = {
        "a.py": "def f(\n    a,\n):\n    return «1¦2»\n«¦def g(): pass\n»",
        "a.js": "export function f(a) {\n  if («a¦!a») {\n    g(«1¦2»)\n  }\n}\n",
        "a.rb": "def f(a)\n  g(«1¦2»)\nend\n",
        "a.php": "<?php\nfunction f($a) {\n  g(«1¦2»);\n}\n",
    }
    assert hints_of(tmp_path, files) == []


def test_a_call_fits_where_python_says_so():
    chance, parser = random.Random(0), walker_for("python").parser
    words, tried = ["a", "b", "/", "c=1", "*", "*rest", "d", "e=1", "**more"], 0
    while tried < 500:
        source = f"def f({', '.join(word for word in words if chance.random() < 0.5)}): pass"
        try:
            exec(source, scope := {})
        except SyntaxError:
            continue
        tried += 1
        reader = PythonReader("a.py", parser.parse(source.encode()).root_node, source.encode())
        count, names = chance.randrange(4), tuple(chance.sample("abcdez", chance.randrange(3)))
        try:
            fits = scope["f"](*range(count), **dict.fromkeys(names)) is None
        except TypeError:
            fits = False
        assert (reader.own.members["f"].signature.misfit(Arguments(count, names)) is None) == fits, source
